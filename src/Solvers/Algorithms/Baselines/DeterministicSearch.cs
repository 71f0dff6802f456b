namespace CoGNeRe.Solvers.Algorithms.Baselines;

/// <summary>What a replanner asks of its deterministic planner.</summary>
/// <param name="Start">Where the plan starts. It is no goal.</param>
/// <param name="MostLikelyOnly">Whether each action has only its likeliest outcome, rather than any.</param>
/// <param name="ArtificialGoals">States that count as goals beside the real ones.</param>
internal readonly record struct PlanQuery(StateId Start, bool MostLikelyOnly = false, HashSet<StateId>? ArtificialGoals = null);

/// <summary>
/// What the replanners' planners share: the two determinisations, a search tree, and the dead ends found so far.
/// </summary>
internal abstract class DeterministicSearch(StateSpace space, long workPerState)
{
    /// <summary>What a state of the largest tree so far is charged for its place in a planner's queue.</summary>
    private const int QueueBytes = 48;

    /// <summary>The most-likely determinisation may have no plan, and proving that is worth no more states.</summary>
    private const int LargestMostLikelySearch = 20_000;

    private Node[] nodes = [];
    private StateId[] seen = [];
    private int seenCount;

    protected StateSpace Space { get; } = space;

    /// <summary>The states in the current search tree.</summary>
    protected ReadOnlySpan<StateId> Seen => seen.AsSpan(0, seenCount);

    /// <summary>The likeliest outcome, and of equally likely ones the first.</summary>
    public static int Likeliest(ReadOnlySpan<Outcome> outcomes)
    {
        int likeliest = 0;
        for (int i = 1; i < outcomes.Length; i++)
            likeliest = outcomes[i].Probability > outcomes[likeliest].Probability ? i : likeliest;
        return likeliest;
    }

    /// <summary>A plan, or null if none was found. On all outcomes, null proves that no goal can be reached.</summary>
    public List<PlanStep>? Plan(PlanQuery query)
    {
        var plan = IsDeadEnd(query.Start) ? null : Search(query);
        if (plan is null && !query.MostLikelyOnly && !IsDeadEnd(query.Start))
        {
            foreach (var state in Seen)
                nodes[state].IsDeadEnd = true;
        }
        return plan;
    }

    /// <summary>On failure, the search tree must be left holding only states from which no plan exists.</summary>
    protected abstract List<PlanStep>? Search(PlanQuery query);

    protected bool IsNotWorthGoingOn(in PlanQuery query) =>
        query.MostLikelyOnly && seenCount > LargestMostLikelySearch && !Space.IsFullyExpanded;

    protected bool IsDeadEnd(StateId state) => state < nodes.Length && nodes[state].IsDeadEnd;

    protected bool IsSeen(StateId state) => state < nodes.Length && nodes[state].IsSeen;

    protected bool Ends(in PlanQuery query, StateId state) =>
        Space.IsGoal(state) || query.ArtificialGoals?.Contains(state) == true;

    protected ReadOnlySpan<Outcome> Outcomes(in PlanQuery query, ChoiceId choice)
    {
        var outcomes = Space.Outcomes(choice);
        return query.MostLikelyOnly ? outcomes.Slice(Likeliest(outcomes), 1) : outcomes;
    }

    protected void StartTree(StateId root)
    {
        foreach (var state in Seen)
            nodes[state].IsSeen = false;
        seenCount = 0;
        Reach(root, default);
    }

    /// <summary>Puts a state in the tree, or moves it there.</summary>
    protected void Reach(StateId state, ChoiceId by)
    {
        if (!IsSeen(state))
        {
            Space.Budget.Grow(ref nodes, Space.StateCount);
            int capacity = seen.Length;
            Space.Budget.Grow(ref seen, seenCount + 1L);
            if (seen.Length > capacity)
                Space.Budget.Charge((long)QueueBytes * (seen.Length - capacity));
            seen[seenCount++] = state;
            Space.Budget.Work.Add(workPerState);
        }
        nodes[state] = nodes[state] with { ReachedBy = by, IsSeen = true };
    }

    /// <summary>The steps from the tree's root to one of its states.</summary>
    protected List<PlanStep> PathTo(StateId state)
    {
        List<PlanStep> path = [];
        for (; state != seen[0]; state = Space.Source(nodes[state].ReachedBy))
            path.Add(new(nodes[state].ReachedBy, state));
        path.Reverse();
        return path;
    }

    private record struct Node(ChoiceId ReachedBy, bool IsSeen, bool IsDeadEnd);
}
