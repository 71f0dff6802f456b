namespace CoGNeRe.Solvers.Algorithms.Thesis.Pricing;

/// <summary>
/// The costs of one pricing problem: c − Aᵀy spread over the arcs. An arc's price is its cost plus a toll, which is what
/// its regrouping rows contribute and 0 while it has none. On a dual ray there are only the tolls.
/// </summary>
internal sealed class Prices(Determinisation graph)
{
    private readonly List<int> tolled = [];
    private double[] tolls = [];
    private double costWeight = 1;

    /// <summary>The convexity row's dual: a plan is worth adding if its price is below this.</summary>
    public double Convexity { get; private set; }

    /// <summary>The price of ending a plan by giving up. Infinite while plans must reach a goal.</summary>
    public double GiveUp { get; set; }

    public bool IsRay => costWeight == 0;

    /// <summary>The arcs that have regrouping rows. All others have no toll.</summary>
    public IReadOnlyList<int> Tolled => tolled;

    /// <summary>
    /// Starts a new pricing problem with no tolls. On a ray, plans may not give up until <see cref="GiveUp"/> is set.
    /// </summary>
    public void Reset(double convexity, bool isRay)
    {
        foreach (int arc in tolled)
            tolls[arc] = 0;
        tolled.Clear();
        Convexity = convexity;
        costWeight = isRay ? 0 : 1;
        GiveUp = isRay ? double.PositiveInfinity : graph.Costs.Penalty;
    }

    public void SetToll(int arc, double toll)
    {
        graph.Space.Budget.Grow(ref tolls, arc + 1L);
        tolls[arc] = toll;
        tolled.Add(arc);
    }

    public double Toll(int arc) => arc < tolls.Length ? tolls[arc] : 0;

    public double Of(int arc) => (costWeight * graph[arc].Cost) + Toll(arc);

    public double ReducedCost(Column column)
    {
        double total = column.Ending switch
        {
            Ending.Goal => -Convexity,
            Ending.GiveUp => GiveUp - Convexity,
            _ => 0,
        };
        foreach (int arc in column.Arcs)
            total += Of(arc);
        return total;
    }
}
