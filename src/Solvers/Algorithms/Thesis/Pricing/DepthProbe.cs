namespace CoGNeRe.Solvers.Algorithms.Thesis.Pricing;

/// <summary>
/// Finds the plans and cycles that mend a pivot where one of its actions goes astray (thesis 5.4.5): skips and self-cycles
/// at outside length 0, undo and fix actions at 1, and longer detours beyond.
/// </summary>
internal sealed class DepthProbe(Determinisation graph, int outsideLength)
{
    /// <summary>For each outcome that the pivot does not take, the shortest detour to each state where it can rejoin.</summary>
    public List<Column> Around(Column pivot)
    {
        var arcs = pivot.Arcs;
        var positions = new Dictionary<StateId, int>();
        for (int i = 0; i < arcs.Length; i++)
            positions[graph[arcs[i]].Source] = i;
        positions.TryAdd(pivot.End(graph), arcs.Length);

        List<Column> columns = [];
        for (int i = 0; i < arcs.Length; i++)
        {
            var (first, end) = graph.Of(graph[arcs[i]].Choice);
            for (int astray = first; astray < end; astray++)
            {
                if (astray == arcs[i])
                    continue;
                foreach (int[] detour in Detours(astray, positions))
                {
                    if (Splice(pivot, i, detour, positions) is { } column)
                        columns.Add(column);
                }
            }
        }
        return columns;
    }

    private Column? Splice(Column pivot, int left, int[] detour, Dictionary<StateId, int> positions)
    {
        var arcs = pivot.Arcs;
        if (!positions.TryGetValue(graph[detour[^1]].Target, out int rejoined))
            return pivot.Ending == Ending.Cycle ? null : new([.. arcs[..left], .. detour], Ending.Goal);
        return rejoined <= left
            ? new([.. arcs[rejoined..left], .. detour], Ending.Cycle)
            : new([.. arcs[..left], .. detour, .. arcs[rejoined..]], pivot.Ending);
    }

    /// <summary>Breadth first from one stray outcome, through states outside the pivot, to the pivot or to a goal.</summary>
    private IEnumerable<int[]> Detours(int astray, Dictionary<StateId, int> pivot)
    {
        var reachedBy = new Dictionary<StateId, int> { [graph[astray].Target] = astray };
        var queue = new Queue<(StateId State, int Outside)>([(graph[astray].Target, 0)]);
        while (queue.TryDequeue(out var next))
        {
            graph.Space.Budget.Check();
            if (pivot.ContainsKey(next.State) || graph.Space.IsGoal(next.State))
            {
                var detour = new int[next.Outside + 1];
                detour[^1] = reachedBy[next.State];
                for (int i = next.Outside; i > 0; i--)
                    detour[i - 1] = reachedBy[graph[detour[i]].Source];
                yield return detour;
            }
            else if (next.Outside < outsideLength)
            {
                var (first, end) = graph.From(next.State);
                for (int arc = first; arc < end; arc++)
                {
                    if (reachedBy.TryAdd(graph[arc].Target, arc))
                        queue.Enqueue((graph[arc].Target, next.Outside + 1));
                }
            }
        }
    }
}
