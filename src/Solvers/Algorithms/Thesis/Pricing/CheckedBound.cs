namespace CoGNeRe.Solvers.Algorithms.Thesis.Pricing;

/// <summary>Turns state values that rest on an LP's tolerances into a lower bound that does not.</summary>
internal static class CheckedBound
{
    /// <summary>
    /// The share of its terms that a sum over outcomes may be off by. It must not be a share of the values themselves, which a
    /// free loop could collect without end.
    /// </summary>
    private const double Rounding = 2e-14;

    /// <summary>
    /// Values are admissible if no Bellman backup lowers them. Where a backup does lower one, however little, all are
    /// scaled down until none does. If that backup's action is free, only 0 is left.
    /// </summary>
    /// <param name="graph">The problem.</param>
    /// <param name="states">Every reachable state. Goals may be left out.</param>
    /// <param name="valueOf">At most 0 at a goal, and at most the penalty elsewhere.</param>
    /// <returns>A lower bound on the optimal cost from the initial state.</returns>
    public static double Of(Determinisation graph, ReadOnlySpan<StateId> states, Func<StateId, double> valueOf)
    {
        double bound = valueOf(graph.Space.Initial), scale = 1;
        foreach (var state in states)
        {
            graph.Space.Budget.Check();
            double value = valueOf(state);
            foreach (var choice in graph.Space.Choices(state))
            {
                var (first, end) = graph.Of(choice);
                double fall = 0, size = 0;
                for (int arc = first; arc < end; arc++)
                {
                    double next = valueOf(graph[arc].Target);
                    fall += graph[arc].Probability * (value - next);
                    size += graph[arc].Probability * Math.Abs(value - next);
                }
                if (fall > graph[first].Cost + (Rounding * size))
                    scale = Math.Min(scale, graph[first].Cost / fall);
            }
        }
        return scale * bound;
    }
}
