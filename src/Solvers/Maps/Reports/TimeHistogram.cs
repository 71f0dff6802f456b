namespace CoGNeRe.Solvers.Maps.Reports;

/// <summary>Runs that have taken about the same time: their probability, and the mean and the variance of that time.</summary>
internal readonly record struct TimeCluster(double Probability, double Seconds, double Variance)
{
    public TimeCluster After(double seconds, double probability) => new(Probability * probability, Seconds + seconds, Variance);
}

/// <summary>
/// Merges runs whose times differ by less than 0.8%. Merging keeps the mean and the variance, so that errors do not add up over
/// the hundreds of moves of a route, as they would if each time were rounded to its bucket.
/// </summary>
/// <param name="typicalSeconds">Times from a thousandth of this to 16,000 times this are told apart.</param>
internal sealed class TimeHistogram(double typicalSeconds)
{
    /// <summary>A bucket is a double's exponent and this many bits of its mantissa.</summary>
    private const int MantissaBits = 7, Octaves = 24;

    private readonly (double Mass, double Sum, double Squares)[] buckets = new (double, double, double)[Octaves << MantissaBits];
    private readonly List<int> used = [];
    private readonly long lowest = BucketOf(typicalSeconds / 1024);

    /// <summary>The least time by which a share of the runs is over. Each cluster is spread evenly over its variance.</summary>
    public static double Quantile(List<TimeCluster> clusters, double share)
    {
        // The small deduction lets a share that is met exactly, as 0.9 is by 0.7 + 0.2, count as met.
        double wanted = (share - 1e-9) * clusters.Sum(cluster => cluster.Probability);
        double low = 0, high = clusters.Max(cluster => cluster.Seconds + Math.Sqrt(3 * cluster.Variance));
        while (high - low > 1e-9 * high && high > double.Epsilon)
        {
            double middle = (low + high) / 2, mass = 0;
            foreach (var (probability, seconds, variance) in clusters)
            {
                double reach = Math.Sqrt(3 * variance);
                mass += probability * (middle >= seconds
                    + reach ? 1 : middle <= seconds - reach ? 0 : (middle - seconds + reach) / (2 * reach));
            }
            (low, high) = mass >= wanted ? (low, middle) : (middle, high);
        }
        return high;
    }

    public void Add(in TimeCluster cluster)
    {
        var (probability, seconds, variance) = cluster;
        int index = (int)Math.Clamp(BucketOf(seconds) - lowest, 0, buckets.Length - 1);
        ref var bucket = ref buckets[index];
        if (bucket.Mass == 0)
            used.Add(index);
        bucket = (bucket.Mass + probability, bucket.Sum + (probability * seconds), bucket.Squares
            + (probability * ((seconds * seconds) + variance)));
    }

    /// <summary>
    /// Replaces the contents of a list by what has been added, less clusters lighter than a floor, and starts afresh.
    /// </summary>
    public void MoveTo(List<TimeCluster> clusters, double leastProbability)
    {
        clusters.Clear();
        foreach (int index in used)
        {
            var (mass, sum, squares) = buckets[index];
            buckets[index] = default;
            if (mass > leastProbability)
                clusters.Add(new(mass, sum / mass, Math.Max(0, (squares / mass) - (sum / mass * (sum / mass)))));
        }
        used.Clear();
    }

    private static long BucketOf(double seconds) => BitConverter.DoubleToInt64Bits(seconds) >> (52 - MantissaBits);
}
