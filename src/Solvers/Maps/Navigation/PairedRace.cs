namespace CoGNeRe.Solvers.Maps.Navigation;

/// <summary>
/// Finds the least of several mean costs from samples that all the runners share. Differences within a sample vary far less than
/// the costs do, so it compares by those.
/// </summary>
internal sealed class PairedRace(int count)
{
    private readonly double[] sums = new double[count];
    private readonly double[,] squaredDifferences = new double[count, count];

    /// <summary>Those that are still in the race, in their first order.</summary>
    public List<int> Runners { get; } = [.. Enumerable.Range(0, count)];

    public int Samples { get; private set; }

    /// <summary>The runner with the least mean, and of equal ones the first.</summary>
    public int Leader => Runners.MinBy(runner => sums[runner]);

    /// <summary>Adds a sample, in which only the costs of <see cref="Runners"/> are read.</summary>
    public void Add(ReadOnlySpan<double> costs)
    {
        Samples++;
        foreach (int runner in Runners)
        {
            sums[runner] += costs[runner];
            foreach (int other in Runners)
                squaredDifferences[runner, other] += (costs[runner] - costs[other]) * (costs[runner] - costs[other]);
        }
    }

    /// <summary>Drops those that, by so many standard errors, do not beat the leader by more than a share of its cost.</summary>
    public void DropLosers(double standardErrors, double negligibleShare)
    {
        int leader = Leader;
        Runners.RemoveAll(runner =>
        {
            double behind = (sums[runner] - sums[leader]) / Samples;
            double variance = Math.Max(0, (squaredDifferences[runner, leader] / Samples) - (behind * behind));
            return runner != leader
                && (standardErrors * Math.Sqrt(variance / Samples)) - behind <= negligibleShare * sums[leader] / Samples;
        });
    }
}
