namespace CoGNeRe.Solvers.Algorithms.Thesis.Pricing;

/// <summary>
/// Steadies the duals, by in-out separation (Ben-Ameur and Neto, 2007). The master is highly degenerate: on choices
/// without flow its duals swing as far as the penalty, and pricing on them returns long plans that only chase those swings.
/// So pricing first tries a point part of the way from a centre, where no column is negative, to the master's duals. A
/// column that is negative there is negative for the master too. The last try is always on the master's own duals.
/// </summary>
internal sealed class Smoothing(Determinisation graph)
{
    private const double FirstStep = 1.0 / 64, ShortestStep = 1.0 / (1 << 16);

    /// <summary>At first no tolls and a convexity dual of 0, where every reduced cost is a plain cost.</summary>
    private readonly Prices centre = new(graph);
    private double step = FirstStep;

    /// <summary>The prices to search under.</summary>
    public Prices Trial { get; } = new(graph);

    /// <summary>Sets <see cref="Trial"/>, and returns whether it is the master's own prices. A ray is never smoothed.</summary>
    public bool Aim(Prices master)
    {
        double share = master.IsRay ? 1 : step;
        Trial.Reset(double.Lerp(centre.Convexity, master.Convexity, share), master.IsRay);
        Trial.GiveUp = master.GiveUp;
        foreach (int arc in master.Tolled)
            Trial.SetToll(arc, double.Lerp(centre.Toll(arc), master.Toll(arc), share));
        return share == 1;
    }

    /// <summary>Moves the centre to the trial prices, which have no negative cycle and this cheapest plan.</summary>
    public void Recentre(double cheapestPlan)
    {
        centre.Reset(cheapestPlan, isRay: false);
        foreach (int arc in Trial.Tolled)
            centre.SetToll(arc, Trial.Toll(arc));
    }

    /// <summary>The best columns are found just past the edge of where there are none, so the step keeps close to that.</summary>
    public void Adapt(bool foundAny) => step = Math.Clamp(foundAny ? step / 2 : step * 4, ShortestStep, 1);
}
