using CoGNeRe.Planning.Graphs;

namespace CoGNeRe.Solvers.Search.SubMdps;

/// <summary>
/// Settles ties on the graph. A plateau is a set of neighbouring nodes whose values are equal to within rounding, so that
/// reduced costs say nothing there. Merging each plateau into one node lets the agent move within it for free, which can only
/// lower the optimum. The merged problem has no such ties, so its optimum can be certified, and that bounds the real one.
/// </summary>
/// <remarks>
/// The bound is tight unless rare events, or small costs that add up, keep the agent from moving about a plateau at will.
/// </remarks>
internal static class PlateauRelaxation
{
    /// <summary>Writes a proved lower bound for each node of a problem whose values are those of a good policy.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="bounds">Gets the bounds.</param>
    /// <param name="depth">How often the merged problem may itself be merged, should solving it make new plateaus.</param>
    public static void Certify(SubMdp problem, Span<double> bounds, int depth = 3)
    {
        var budget = problem.Space.Budget;
        int[] groupOf = FindPlateaus(problem, out int count);
        var merged = new SubMdp(problem.Space);
        merged.LoadMerged(problem, Lists.Group(count, groupOf.Length, node => groupOf[node], budget), groupOf);
        var iteration = new PolicyIteration(merged);
        iteration.Improve();
        var mergedBounds = budget.Allocate<double>(count);
        iteration.Certify(mergedBounds);
        if (depth > 1 && count < problem.NodeCount && merged.Shortfall(mergedBounds) > Tolerances.MergedTies)
            Certify(merged, mergedBounds, depth - 1);
        for (int node = 0; node < bounds.Length; node++)
            bounds[node] = Math.Max(bounds[node], mergedBounds[groupOf[node]]);
    }

    /// <summary>Numbers the plateaus in the order of their first nodes, and returns each node's.</summary>
    private static int[] FindPlateaus(SubMdp problem, out int count)
    {
        var values = problem.Values;
        int[] parent = [.. Enumerable.Range(0, problem.NodeCount)];
        for (int node = 0; node < parent.Length; node++)
        {
            problem.Space.Budget.CheckEvery(node);
            foreach (int option in problem.OptionsOf(node))
            {
                foreach (int target in problem.Steps.Columns(option))
                {
                    if (Math.Abs(values[target] - values[node]) <= Tolerances.BackupRounding * values[node])
                        Join(Root(node), Root(target));
                }
            }
        }
        int[] groupOf = new int[parent.Length];
        count = 0;
        for (int node = 0; node < parent.Length; node++)
            groupOf[node] = Root(node) == node ? count++ : groupOf[Root(node)];
        return groupOf;

        void Join(int a, int b) => parent[Math.Max(a, b)] = Math.Min(a, b);

        int Root(int node)
        {
            while (parent[node] != node)
                node = parent[node] = parent[parent[node]];
            return node;
        }
    }
}
