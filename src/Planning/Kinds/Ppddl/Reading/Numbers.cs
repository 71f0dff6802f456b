using System.Globalization;

namespace CoGNeRe.Planning.Kinds.Ppddl.Reading;

/// <summary>Reads numbers as PPDDL files write them: <c>3</c>, <c>.8</c>, <c>1e-10</c> or <c>2/5</c>.</summary>
internal static class Numbers
{
    /// <summary>Probabilities may add up to this much over 1, as 0.6666667 and 0.3333334 do, and are then scaled.</summary>
    private const decimal RoundingExcess = 1e-6m;

    /// <summary>Less missing probability than this is the last digit of a printed double, and no outcome.</summary>
    private const decimal RoundingShortfall = 1e-15m;

    public static bool LooksNumeric(Expr item) =>
        item.Word is [>= '0' and <= '9', ..] or ['-' or '+' or '.', (>= '0' and <= '9') or '.', ..];

    public static double Read(Expr item)
    {
        var (numerator, denominator) = Split(item.Word);
        if (double.TryParse(numerator, NumberStyles.Float, CultureInfo.InvariantCulture, out double above)
            && double.TryParse(denominator, NumberStyles.Float, CultureInfo.InvariantCulture, out double below)
            && double.IsFinite(above / below))
        {
            return above / below;
        }
        throw item.Expected(numerator.Contains(',')
            ? "a number with a decimal point, not a comma"
            : "a number such as 0.25 or 1/4");
    }

    /// <summary>
    /// The probabilities of a <c>probabilistic</c> effect, and last the chance that nothing happens. That is worked out in
    /// decimal, where 1 − 0.9999999999 keeps all its digits and 0.7 + 0.2 + 0.1 leaves nothing.
    /// </summary>
    public static double[] ReadDistribution(Expr[] items, Expr effect)
    {
        double[] probabilities = new double[items.Length + 1];
        decimal sum = 0;
        for (int i = 0; i < items.Length; i++)
        {
            if (items[i].IsList)
                throw items[i].Expected("a probability, written as a number, before each effect");
            probabilities[i] = Read(items[i]);
            if (probabilities[i] is < 0 or > 1 + (double)RoundingExcess)
                throw items[i].Fault($"the probability {items[i].Quoted} is not between 0 and 1.");
            sum += Exactly(items[i]) ?? (decimal)probabilities[i];
        }
        if (sum > 1 + RoundingExcess)
        {
            throw effect.Fault(
                string.Create(CultureInfo.InvariantCulture, $"the probabilities add up to {sum:G9}, which is more than 1."));
        }

        if (1 - sum >= RoundingShortfall)
            probabilities[^1] = (double)(1 - sum);
        return sum > 1 ? Array.ConvertAll(probabilities, probability => probability / (double)sum) : probabilities;
    }

    private static decimal? Exactly(Expr item)
    {
        var (numerator, denominator) = Split(item.Word);
        return decimal.TryParse(numerator, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal above)
            && decimal.TryParse(denominator, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal below)
            && below >= 1 ? above / below : null;
    }

    private static (string Numerator, string Denominator) Split(string? word) =>
        word?.Split('/', 2) is [var above, var below] ? (above, below) : (word ?? "", "1");
}
