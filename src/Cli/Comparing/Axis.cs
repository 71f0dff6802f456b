namespace CoGNeRe.Cli.Comparing;

/// <summary>Maps values to pixels, linearly or by logarithm, between round ends.</summary>
internal sealed record Axis(IReadOnlyList<double> Ticks, bool IsLogarithmic, double FromPixel, double ToPixel)
{
    private static readonly double[] RoundSteps = [1, 2, 5, 10];

    /// <summary>In about five round steps. Values that are all but equal get an axis from 0.</summary>
    public static Axis Linear(double min, double max, double fromPixel, double toPixel)
    {
        const double Rounding = 1e-9;
        if (max - min <= 1e-3 * max)
            (min, max) = (0, max > 0 ? max : 1);
        double rough = (max - min) / 5, magnitude = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        double step = magnitude * RoundSteps.First(round => round * magnitude >= rough * (1 - Rounding));
        int first = (int)Math.Floor((min / step) + Rounding), last = (int)Math.Ceiling((max / step) - Rounding);
        return new([.. Enumerable.Range(first, last - first + 1).Select(i => i * step)], false, fromPixel, toPixel);
    }

    /// <summary>In whole decades. <paramref name="min"/> is positive.</summary>
    public static Axis Logarithmic(double min, double max, double fromPixel, double toPixel)
    {
        int first = (int)Math.Floor(Math.Log10(min)), last = Math.Max(first + 1, (int)Math.Ceiling(Math.Log10(max)));
        return new([.. Enumerable.Range(first, last - first + 1).Select(power => Math.Pow(10, power))], true, fromPixel, toPixel);
    }

    public double Pixel(double value)
    {
        var (low, high) = (Ticks[0], Ticks[^1]);
        double share = IsLogarithmic ? Math.Log(value / low) / Math.Log(high / low) : (value - low) / (high - low);
        return Math.Round(FromPixel + (Math.Clamp(share, 0, 1) * (ToPixel - FromPixel)), 1);
    }
}
