using CoGNeRe.Planning.Graphs;

namespace CoGNeRe.Solvers.Search;

/// <summary>
/// Orders a component for sweeps, by a search backwards from its ways out that takes the lowest W first. Each state then comes
/// after one that it leads to, even where free actions make W flat, so one sweep carries a value from end to end.
/// </summary>
internal sealed class GoalwardOrder(LowerBound values)
{
    private readonly StateSpace space = values.Space;
    private readonly StateIndex nodes = new(values.Space);
    private readonly SparseRows steps = new(values.Space.Budget), arrivals = new(values.Space.Budget);
    private readonly PriorityQueue<int, (double Value, int Depth)> queue = new();
    private bool[] isQueued = [];

    /// <summary>Sorts the states, and returns the most steps that the search took to reach one.</summary>
    public int Sort(Span<StateId> states)
    {
        nodes.Reset(states);
        space.Budget.Grow(ref isQueued, nodes.Count);
        steps.Clear();
        for (int node = 0; node < nodes.Count; node++)
        {
            if (isQueued[node] = AddSteps(nodes[node]))
                queue.Enqueue(node, (values[nodes[node]], 0));
        }
        arrivals.Reverse(steps);
        int count = 0, deepest = 0;
        while (queue.TryDequeue(out int node, out var key))
        {
            space.Budget.CheckEvery(count);
            (states[count++], deepest) = (nodes[node], Math.Max(deepest, key.Depth));
            foreach (int source in arrivals.Columns(node))
            {
                if (!isQueued[source])
                    queue.Enqueue(source, (values[nodes[source]], key.Depth + 1));
                isQueued[source] = true;
            }
        }
        for (int node = 0; node < nodes.Count; node++)
        {
            if (!isQueued[node])
                states[count++] = nodes[node];
        }
        return deepest;
    }

    /// <summary>Notes a state's steps within the component, and returns whether it has a way out that beats giving up.</summary>
    private bool AddSteps(StateId state)
    {
        bool leadsOut = false;
        space.Budget.CheckEvery(steps.RowCount);
        foreach (var choice in space.Choices(state))
        {
            foreach (var outcome in space.Outcomes(choice))
            {
                if (nodes.TryFind(outcome.Target, out int node))
                    steps.Add(node, 0);
                else
                    leadsOut |= values[outcome.Target] < values.Costs.Penalty;
            }
        }
        steps.EndRow();
        return leadsOut;
    }
}
