namespace CoGNeRe.Solvers.Search;

/// <summary>
/// Finds the part of the space that is most likely to matter: Dijkstra's search from the initial state, where an arc
/// costs its choice's reduced cost under W. Choices that tie with the greedy one come first, so it sees across the
/// plateaus on which a greedy pass goes round in circles.
/// </summary>
internal sealed class ReducedCostExpansion(LowerBound values)
{
    private readonly StateSpace space = values.Space;
    private readonly StateIndex region = new(values.Space);
    private readonly PriorityQueue<StateId, double> queue = new();
    private readonly Queue<StateId> ties = new();
    private double[] slack = [];

    /// <summary>
    /// Every state that can be reached through states backed up before, and through up to <paramref name="newStates"/> others.
    /// </summary>
    public ReadOnlySpan<StateId> Region(int newStates)
    {
        region.Clear();
        Array.Fill(slack, double.PositiveInfinity);
        Reach(space.Initial, 0, 0);
        while (ties.TryDequeue(out var state) || queue.TryDequeue(out state, out _))
        {
            if (region.Contains(state) || values[state] >= values.Costs.Penalty)
                continue;
            if (values.Greedy[state] == Decision.Undefined && newStates-- <= 0)
                continue;
            space.Budget.CheckEvery(region.Add(state));
            values.Backup(state);
            foreach (var choice in space.Choices(state))
            {
                double value = values.ValueOf(choice, values.Costs.Penalty);
                if (value >= values.Costs.Penalty)
                    continue;
                double reduced = value > values[state] * (1 + Tolerances.ValueTie) ? value - values[state] : 0;
                foreach (var outcome in space.Outcomes(choice))
                    Reach(outcome.Target, slack[state], reduced);
            }
        }
        return region.Members;
    }

    private void Reach(StateId state, double from, double reduced)
    {
        space.Budget.Grow(ref slack, space.StateCount, double.PositiveInfinity);
        if (space.IsGoal(state) || from + reduced >= slack[state])
            return;
        slack[state] = from + reduced;
        if (reduced == 0)
            ties.Enqueue(state);
        else
            queue.Enqueue(state, slack[state]);
    }
}
