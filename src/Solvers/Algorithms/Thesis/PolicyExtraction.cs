using CoGNeRe.Solvers.Algorithms.Thesis.Pricing;

namespace CoGNeRe.Solvers.Algorithms.Thesis;

/// <summary>
/// Reads a policy from the columns that carry flow (thesis 5.3.5). Taking any action with flow could close a free loop,
/// so each column is cast backwards from a place that is already decided, and never overrules an earlier one. From every
/// decided state there is then a way to a goal or to giving up.
/// </summary>
internal static class PolicyExtraction
{
    /// <param name="graph">The arcs.</param>
    /// <param name="support">The columns with flow, the busiest first.</param>
    /// <param name="all">Every column. Those without flow fill in where the policy would be undefined.</param>
    /// <param name="policy">Where the result goes.</param>
    public static void Extract(Determinisation graph, List<Column> support, IEnumerable<Column?> all, PolicyTable policy)
    {
        policy.Clear();
        // A cycle may touch the plans only through other cycles, so it waits for its turn.
        List<Column> waiting = [.. support.OrderBy(column => column.Ending)];
        while (waiting.RemoveAll(column => TryCast(graph, column, policy)) > 0)
            graph.Space.Budget.Check();
        foreach (var column in all)
        {
            if (column is { Ending: not Ending.GiveUp })
                TryCast(graph, column, policy);
        }
    }

    private static bool TryCast(Determinisation graph, Column column, PolicyTable policy)
    {
        var arcs = column.Arcs;
        int last = arcs.Length - 1;
        while (column.Ending == Ending.Cycle && policy[graph[arcs[last]].Target] == Decision.Undefined)
        {
            if (--last < 0)
                return false;
        }
        if (column.Ending == Ending.GiveUp)
            Decide(policy, column.End(graph), Decision.GiveUp);
        for (int back = 0; back < arcs.Length; back++)
        {
            ref readonly var arc = ref graph[arcs[back <= last ? last - back : last - back + arcs.Length]];
            Decide(policy, arc.Source, arc.Choice);
        }
        return true;
    }

    private static void Decide(PolicyTable policy, StateId state, Decision decision)
    {
        if (policy[state] == Decision.Undefined)
            policy[state] = decision;
    }
}
