namespace CoGNeRe.Support;

/// <summary>Comparisons of figures, relative to the larger of 1 and the expected value unless they say otherwise.</summary>
internal static class Close
{
    public static void To(double expected, double? actual, string what, double tolerance = 1e-6, double floor = 1)
    {
        if (!(Math.Abs(expected - (actual ?? double.NaN)) <= tolerance * Math.Max(floor, Math.Abs(expected))))
            throw new InvalidOperationException(FormattableString.Invariant($"{what}: expected {expected:R}, found {actual:R}."));
    }

    public static void OrBelow(double limit, double? actual, string what, double tolerance = 1e-9)
    {
        if (!(actual <= limit + (tolerance * Math.Max(1, Math.Abs(limit)))))
        {
            throw new InvalidOperationException(
                FormattableString.Invariant($"{what}: expected at most {limit:R}, found {actual:R}."));
        }
    }
}
