namespace CoGNeRe.Solvers.Algorithms.Thesis.Pricing;

/// <summary>Turns state values that rest on an LP's tolerances into a lower bound that does not.</summary>
internal static class CheckedBound
{
    /// <summary>The share of the numbers' size that a sum over outcomes may be off by.</summary>
    private const double Rounding = 1e-12;

    /// <summary>
    /// Values are admissible if no Bellman backup lowers them. An excess of a hair in a loop may be collected a million
    /// times, so where a backup does lower one, all are scaled down until none does.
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
                double fall = 0, size = Math.Abs(bound) + Math.Abs(value);
                for (int arc = first; arc < end; arc++)
                {
                    double next = valueOf(graph[arc].Target);
                    fall += graph[arc].Probability * (value - next);
                    size += graph[arc].Probability * Math.Abs(next);
                }
                if (fall > graph[first].Cost + (Rounding * size))
                    scale = Math.Min(scale, graph[first].Cost / fall);
            }
        }
        return scale * bound;
    }
}
