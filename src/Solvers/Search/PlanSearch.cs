using System.Runtime.InteropServices;
using CoGNeRe.Solvers.Estimates;

namespace CoGNeRe.Solvers.Search;

internal enum SearchEnd
{
    Found,

    /// <summary>No goal can be reached from any of the starts.</summary>
    Exhausted,

    OutOfEffort,
}

/// <summary>One step of a plan: a choice, and the outcome that the plan counts on.</summary>
internal readonly record struct PlanStep(ChoiceId Choice, StateId Target);

/// <summary>
/// Best-first search on the all-outcomes determinisation, for a plan to a goal or to a state that already has a route
/// to one. An arc costs its action's cost times the expected number of tries. The guided search is greedy and lazy: a
/// state is estimated only when it is taken from the queue, and helpful actions have a queue of their own (Richter and
/// Helmert, 2009). The unguided one is Dijkstra's, for a way back to what is known.
/// </summary>
internal sealed class PlanSearch(StateSpace space)
{
    /// <summary>The extra turns that the helpful queue gets whenever the estimate falls.</summary>
    private const int Boost = 1000;
    private const long EffortPerArc = 60;

    private readonly PriorityQueue<Arc, (float Key, float Tie)> all = new(), helpful = new();
    private readonly List<PlanStep> plan = [];
    private readonly List<StateId> visited = [];
    private Node[] nodes = [];
    private bool[] isHelpful = [];
    private int searchNumber;
    private long ownEffort, chargedArcs;

    /// <summary>The plan last found. It is empty if a start was a goal.</summary>
    public ReadOnlySpan<PlanStep> Plan => CollectionsMarshal.AsSpan(plan);

    /// <summary>Roughly how many nanoseconds all searches have taken, their expansions included.</summary>
    public long Effort { get; private set; }

    /// <summary>The part of all effort that has gone into the guide.</summary>
    public long EstimateEffort { get; private set; }

    public IGuide Guide => field ??= Estimators.Guide(space);

    private long Clock => ownEffort + EstimateEffort + space.Effort;

    /// <summary>Whether the guide takes a choice for progress. Its state has been given to <see cref="EstimateOf"/>.</summary>
    public bool IsHelpful(ChoiceId choice) => isHelpful[choice];

    /// <summary>Whether a search has shown that no goal can be reached from a state.</summary>
    public bool IsDeadEnd(StateId state) => state < nodes.Length && float.IsPositiveInfinity(nodes[state].Estimate);

    /// <summary>
    /// The guide's estimate, kept. A state is expanded for it, since that is when its helpful choices are noted.
    /// </summary>
    public float EstimateOf(StateId state)
    {
        space.Budget.Grow(ref nodes, space.StateCount);
        if (nodes[state].IsEstimated)
            return nodes[state].Estimate;
        space.Budget.Check();
        EstimateEffort += Guide.Effort;
        double estimate = Guide.Of(state);
        if (double.IsFinite(estimate))
        {
            estimate = Math.Min(estimate, 1e30);
            var choices = space.Choices(state);
            space.Budget.Grow(ref isHelpful, space.ChoiceCount);
            foreach (var choice in choices)
                isHelpful[choice] = Guide.IsHelpful(space.Action(choice));
        }
        nodes[state].IsEstimated = true;
        return nodes[state].Estimate = (float)estimate;
    }

    /// <param name="starts">Where the plan may begin.</param>
    /// <param name="routes">The search ends at any state for which this has a choice.</param>
    /// <param name="guided">Greedy for the guide, or else cheapest first.</param>
    /// <param name="allowance">The effort after which to stop.</param>
    public SearchEnd Find(ReadOnlySpan<StateId> starts, PolicyTable? routes, bool guided, long allowance)
    {
        long before = Clock;
        var end = Search(starts, routes, guided, before + Math.Min(allowance, long.MaxValue / 2));
        Effort += Clock - before;
        if (end == SearchEnd.Exhausted)
        {
            foreach (var state in visited)
                (nodes[state].Estimate, nodes[state].IsEstimated) = (float.PositiveInfinity, true);
        }
        return end;
    }

    private SearchEnd Search(ReadOnlySpan<StateId> starts, PolicyTable? routes, bool guided, long limit)
    {
        searchNumber++;
        all.Clear();
        helpful.Clear();
        visited.Clear();
        foreach (var start in starts)
            all.Enqueue(new(new(-1), start, 0), default);
        float lowest = float.PositiveInfinity;
        for (int credit = 0; all.Count > 0; space.Budget.CheckEvery(visited.Count))
        {
            bool isHelpfulTurn = credit > 0 && helpful.Count > 0;
            credit += isHelpfulTurn ? -1 : credit > 0 ? 0 : 1;
            var (via, state, cost) = (isHelpfulTurn ? helpful : all).Dequeue();
            space.Budget.Grow(ref nodes, space.StateCount);
            if (nodes[state].Search == searchNumber || IsDeadEnd(state))
                continue;
            (nodes[state].Search, nodes[state].Via) = (searchNumber, via);
            if (IsTarget(state, routes))
                return Trace(state);
            if (Clock > limit)
                return SearchEnd.OutOfEffort;
            visited.Add(state);
            float estimate = guided ? EstimateOf(state) : 0;
            if (estimate < lowest)
                (lowest, credit) = (estimate, credit + Boost);
            if (float.IsFinite(estimate))
                QueueSuccessors(state, cost, estimate, routes, guided);
        }
        return SearchEnd.Exhausted;
    }

    private bool IsTarget(StateId state, PolicyTable? routes) =>
        space.IsGoal(state) || (routes is not null && routes[state].IsChoice);

    private void QueueSuccessors(StateId state, float cost, float estimate, PolicyTable? routes, bool guided)
    {
        var choices = space.Choices(state);
        space.Budget.Grow(ref nodes, space.StateCount);
        foreach (var choice in choices)
        {
            foreach (var (target, probability) in space.Outcomes(choice))
            {
                space.Budget.CheckEvery((ownEffort += EffortPerArc) / EffortPerArc);
                if (nodes[target].Search == searchNumber)
                    continue;
                // The small extra makes short and likely plans win where actions are free.
                var arc = new Arc(choice, target, (float)Math.Min(cost + ((space.Cost(choice) + 1e-6) / probability), 1e30));
                // On a plateau of the guide, the whole path's cost as the tie-break would search it breadth first.
                var priority = IsTarget(target, routes) || estimate == 0 ? (0, arc.Cost) : (estimate, arc.Cost - cost);
                all.Enqueue(arc, priority);
                if (guided && (isHelpful[choice] || IsTarget(target, routes)))
                    helpful.Enqueue(arc, priority);
            }
        }
        long arcs = all.Capacity + (long)helpful.Capacity;
        if (arcs > chargedArcs)
        {
            space.Budget.Charge(20 * (arcs - chargedArcs));
            chargedArcs = arcs;
        }
    }

    private SearchEnd Trace(StateId end)
    {
        plan.Clear();
        for (var state = end; nodes[state].Via >= 0; state = space.Source(nodes[state].Via))
            plan.Add(new(nodes[state].Via, state));
        plan.Reverse();
        return SearchEnd.Found;
    }

    private readonly record struct Arc(ChoiceId Via, StateId Target, float Cost);

    private record struct Node(int Search, ChoiceId Via, float Estimate, bool IsEstimated);
}
