namespace CoGNeRe.Solvers.Heuristics;

/// <summary>
/// For a problem whose states are all known: the distance to a goal when the agent picks each outcome, but still pays
/// for the tries that leave it where it was. One backward Dijkstra search finds them all.
/// </summary>
internal sealed class GraphDistance : IHeuristic
{
    private readonly double[] distances;

    public GraphDistance(StateSpace space, CostModel costs)
    {
        var budget = space.Budget;
        var (starts, arrivals) = ChoicesInto(space);
        distances = budget.Allocate<double>(space.StateCount);
        var queue = new PriorityQueue<int, double>();
        for (int state = 0; state < distances.Length; state++)
        {
            distances[state] = space.IsGoal(new(state)) ? 0 : double.PositiveInfinity;
            if (distances[state] == 0)
                queue.Enqueue(state, 0);
        }
        for (long step = 0; queue.TryDequeue(out int state, out double distance); budget.CheckEvery(step++))
        {
            if (distance > distances[state])
                continue;
            foreach (var choice in arrivals.AsSpan(starts[state]..starts[state + 1]))
            {
                var source = space.Source(choice);
                if (distances[source] <= distance)
                    continue;
                double through = Math.Min(distance + (costs.Of(space, choice) / space.LeaveProbability(choice)), double.MaxValue);
                if (through < distances[source])
                    queue.Enqueue(source, distances[source] = through);
            }
        }
        budget.Release(starts);
        budget.Release(arrivals);
    }

    public long WorkPerCall => 2;

    public double Of(StateId state) => distances[state];

    /// <summary>For each state, the choices that may lead there, by counting sort.</summary>
    private static (int[] Starts, ChoiceId[] Choices) ChoicesInto(StateSpace space)
    {
        var starts = space.Budget.Allocate<int>(space.StateCount + 2L);
        for (int state = 0; state < space.StateCount; state++)
        {
            foreach (var choice in space.Choices(new(state)))
            {
                foreach (var outcome in space.Outcomes(choice))
                    starts[outcome.Target + 2]++;
            }
        }
        for (int i = 1; i < starts.Length; i++)
            starts[i] += starts[i - 1];
        var choices = space.Budget.Allocate<ChoiceId>(starts[^1]);
        foreach (var choice in new ChoiceRange(0, space.ChoiceCount))
        {
            foreach (var outcome in space.Outcomes(choice))
                choices[starts[outcome.Target + 1]++] = choice;
        }
        return (starts, choices);
    }
}
