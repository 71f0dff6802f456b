namespace CoGNeRe.Solvers.Algorithms.Thesis.Pricing;

/// <summary>A* that reopens states and reports the negative cycles that it meets (thesis 5.4.3).</summary>
internal static class AStar
{
    /// <summary>Carries on from the problem's labels until it has enough columns, or no open state promises one.</summary>
    /// <returns>The least label plus estimate of any state left open.</returns>
    public static double Run(PricingProblem problem, Func<StateId, double> estimate)
    {
        var labels = problem.Labels;
        var open = new PriorityQueue<StateId, double>();
        foreach (var state in labels.Reached)
        {
            if (labels.IsOpen(state))
                open.Enqueue(state, labels[state] + estimate(state));
        }
        while (open.TryDequeue(out var state, out double promise))
        {
            if (!labels.IsOpen(state))
                continue;
            if (promise >= problem.Threshold || problem.HasEnough || problem.IsOutOfScans)
                return promise;
            foreach (var improved in problem.Scan(state))
                open.Enqueue(improved, labels[improved] + estimate(improved));
        }
        return double.PositiveInfinity;
    }

    /// <summary>
    /// The zero heuristic for negative costs: no plan can do better than the most negative arc of every choice.
    /// </summary>
    public static double ZeroHeuristic(Determinisation graph, Prices prices) =>
        prices.Tolled.GroupBy(arc => graph[arc].Choice, prices.Of).Sum(choice => Math.Min(choice.Min(), 0));
}
