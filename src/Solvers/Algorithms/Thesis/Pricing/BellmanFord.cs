namespace CoGNeRe.Solvers.Algorithms.Thesis.Pricing;

/// <summary>
/// Bellman-Ford with cycle extraction (thesis 5.4.1 and 5.4.2), in O(states × arcs) relaxations. A pass scans only the
/// states that the pass before improved, and the reachable space is discovered on the way.
/// </summary>
internal static class BellmanFord
{
    /// <summary>
    /// Carries on from the problem's labels. It stops before they are final if it has found a negative cycle, as there is
    /// then no cheapest plan to wait for; with <paramref name="stopEarly"/>, also if it has found a negative plan.
    /// </summary>
    /// <returns>Whether the labels are final.</returns>
    public static bool Run(PricingProblem problem, bool stopEarly)
    {
        var labels = problem.Labels;
        List<StateId> pass = [], nextPass = [];
        foreach (var state in labels.Reached)
        {
            if (labels.IsOpen(state))
                pass.Add(state);
        }

        // Without a negative cycle no label improves after as many passes as there are states, and those seen so far will do.
        for (int passes = 0; pass.Count > 0 && passes <= labels.Reached.Length; passes++)
        {
            foreach (var state in pass)
            {
                if (problem.IsOutOfScans || ((stopEarly || problem.HasFoundCycle) && problem.HasEnough))
                    return false;
                if (labels.IsOpen(state))
                    nextPass.AddRange(problem.Scan(state));
            }
            (pass, nextPass) = (nextPass, pass);
            nextPass.Clear();
        }
        return pass.Count == 0;
    }
}
