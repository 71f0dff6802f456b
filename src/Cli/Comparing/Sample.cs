namespace CoGNeRe.Cli.Comparing;

/// <summary>The times of those runs that got as far as some event.</summary>
/// <param name="Count">How many runs did.</param>
/// <param name="Mean">Their mean time, or null if there were none.</param>
/// <param name="HalfWidth">Half the width of the mean's 95% confidence interval, or null with fewer than two runs.</param>
/// <param name="Max">Their longest time, or null if there were none.</param>
internal sealed record Sample(int Count, double? Mean, double? HalfWidth, double? Max)
{
    /// <summary>The 97.5th percentile of Student's t, from 1 degree of freedom up.</summary>
    private static readonly double[] SmallSampleT = [12.7062, 4.3027, 3.1824, 2.7764, 2.5706, 2.4469, 2.3646, 2.3060, 2.2622];

    public static Sample Of(IEnumerable<double?> timesOrNever)
    {
        double[] times = [.. timesOrNever.OfType<double>()];
        if (times.Length == 0)
            return new(0, null, null, null);
        double mean = times.Average();
        int freedom = times.Length - 1;
        double squares = times.Sum(time => (time - mean) * (time - mean));
        return new(
            times.Length, mean, freedom == 0 ? null : T(freedom) * Math.Sqrt(squares / freedom / times.Length), times.Max());
    }

    /// <summary>Past the table, Fisher's expansion about the normal percentile is right to three decimals.</summary>
    private static double T(int freedom) => freedom <= SmallSampleT.Length
        ? SmallSampleT[freedom - 1]
        : 1.959964 + ((2.372272 + ((2.822499 + (2.555850 / freedom)) / freedom)) / freedom);
}
