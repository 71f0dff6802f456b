namespace CoGNeRe.Cli.Comparing;

/// <summary>Maps values to pixels, linearly or by logarithm, between round ends.</summary>
internal sealed record Axis(IReadOnlyList<double> Ticks, bool IsLogarithmic, double FromPixel, double ToPixel)
{
    private static readonly double[] RoundSteps = [1, 2, 5, 10];

    /// <summary>From 0, in about five round steps.</summary>
    public static Axis Linear(double max, double fromPixel, double toPixel)
    {
        double rough = (max > 0 ? max : 1) / 5, magnitude = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        double step = magnitude * RoundSteps.First(round => round * magnitude >= rough * (1 - 1e-9));
        int steps = (int)Math.Ceiling((5 * rough / step) - 1e-9);
        return new([.. Enumerable.Range(0, steps + 1).Select(i => i * step)], false, fromPixel, toPixel);
    }

    /// <summary>In whole decades. <paramref name="min"/> is positive.</summary>
    public static Axis Logarithmic(double min, double max, double fromPixel, double toPixel)
    {
        int first = (int)Math.Floor(Math.Log10(min)), last = Math.Max(first + 1, (int)Math.Ceiling(Math.Log10(max)));
        return new([.. Enumerable.Range(first, last - first + 1).Select(power => Math.Pow(10, power))], true, fromPixel, toPixel);
    }

    public double Pixel(double value)
    {
        double share = IsLogarithmic ? Math.Log(value / Ticks[0]) / Math.Log(Ticks[^1] / Ticks[0]) : value / Ticks[^1];
        return Math.Round(FromPixel + (Math.Clamp(share, 0, 1) * (ToPixel - FromPixel)), 1);
    }
}
