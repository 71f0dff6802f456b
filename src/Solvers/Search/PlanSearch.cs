using System.Runtime.InteropServices;
using CoGNeRe.Solvers.Heuristics;
using CoGNeRe.Solvers.Heuristics.Catalog;

namespace CoGNeRe.Solvers.Search;

internal enum SearchEnd
{
    Found,

    /// <summary>No goal can be reached from any of the starts.</summary>
    Exhausted,

    OutOfWork,
}

/// <summary>
/// Best-first search on the all-outcomes determinisation, for a plan to a goal or to a state that already has a route
/// to one. An arc costs its action's cost times the expected number of tries. The guided search is greedy and lazy: a
/// state is estimated only when it is taken from the queue, and helpful actions have a queue of their own (Richter and
/// Helmert, 2009). The unguided one is Dijkstra's, for a way back to what is known.
/// </summary>
internal sealed class PlanSearch(StateSpace space)
{
    /// <summary>The extra turns that the helpful queue gets whenever the estimate falls, as in Fast Downward.</summary>
    private const int Boost = 1000;

    /// <summary>What queueing an arc adds to the <see cref="WorkClock"/>, and the memory that it takes.</summary>
    private const long WorkPerArc = 60, BytesPerArc = 20;

    /// <summary>Costs are kept as floats, so they are capped well below where a sum would overflow.</summary>
    private const double LargestCost = 1e30;

    private readonly PriorityQueue<Arc, (float Key, float Tie)> all = new(), helpful = new();
    private readonly List<PlanStep> plan = [];
    private readonly List<StateId> visited = [];
    private Node[] nodes = [];
    private bool[] isHelpful = [];
    private int searchNumber;
    private long arcsSeen, chargedArcs;

    // The search under way.
    private PolicyTable? routes;
    private bool guided;
    private float lowest;
    private int credit;

    /// <summary>The arc to take next, whatever the queues hold.</summary>
    private Arc? ahead;

    /// <summary>Whether to follow the guide's relaxed plans. That as a rule finds a plan far sooner, but a longer one.</summary>
    public bool LooksAhead { get; init; }

    /// <summary>The plan last found. It is empty if a start was a goal.</summary>
    public ReadOnlySpan<PlanStep> Plan => CollectionsMarshal.AsSpan(plan);

    public IGuide Guide => field ??= HeuristicCatalog.Guide(space);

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
        space.Budget.Work.AddHeuristic(Guide.WorkPerCall);
        double estimate = Guide.Of(state);
        if (double.IsFinite(estimate))
        {
            estimate = Math.Min(estimate, LargestCost);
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
    /// <param name="work">The work after which to stop.</param>
    public SearchEnd Find(ReadOnlySpan<StateId> starts, PolicyTable? routes, bool guided, long work)
    {
        (this.routes, this.guided, lowest, credit, ahead) = (routes, guided, float.PositiveInfinity, 0, null);
        searchNumber++;
        all.Clear();
        helpful.Clear();
        visited.Clear();
        foreach (var start in starts)
            all.Enqueue(new(new(-1), start, 0), default);
        return Resume(work);
    }

    /// <summary>Goes on with a search that ran out of work.</summary>
    public SearchEnd Resume(long work)
    {
        var end = Search(space.Budget.Work.Allow(work));
        if (end == SearchEnd.Exhausted)
        {
            foreach (var state in visited)
                (nodes[state].Estimate, nodes[state].IsEstimated) = (float.PositiveInfinity, true);
        }
        return end;
    }

    private SearchEnd Search(Allowance allowance)
    {
        for (; all.Count > 0 || ahead is not null; space.Budget.CheckEvery(visited.Count))
        {
            var (via, state, cost) = ahead ??= Dequeue();
            space.Budget.Grow(ref nodes, space.StateCount);
            if (allowance.IsSpent && !IsTarget(state))
                return SearchEnd.OutOfWork;
            ahead = null;
            if (nodes[state].Expanded == searchNumber || IsDeadEnd(state))
                continue;
            Reach(state, via);
            nodes[state].Expanded = searchNumber;
            if (IsTarget(state))
                return Trace(state);
            visited.Add(state);
            bool looksAhead = LooksAhead && guided && !nodes[state].IsEstimated;
            float estimate = guided ? EstimateOf(state) : 0;
            if (estimate < lowest)
                (lowest, credit) = (estimate, credit + Boost);
            if (!float.IsFinite(estimate))
                continue;
            QueueSuccessors(state, cost, estimate);
            ahead = looksAhead ? LookAhead(state, cost) : null;
        }
        return SearchEnd.Exhausted;
    }

    private Arc Dequeue()
    {
        bool isHelpfulTurn = credit > 0 && helpful.Count > 0;
        credit += isHelpfulTurn ? -1 : credit > 0 ? 0 : 1;
        return (isHelpfulTurn ? helpful : all).Dequeue();
    }

    private void Reach(StateId state, ChoiceId via)
    {
        if (nodes[state].Reached != searchNumber)
            (nodes[state].Reached, nodes[state].Via) = (searchNumber, via);
    }

    /// <summary>
    /// The end of the guide's look ahead, to be taken next. The states on the way get their place in the tree, and are expanded
    /// only if the search comes to them as usual.
    /// </summary>
    private Arc? LookAhead(StateId state, float cost)
    {
        Arc? end = null;
        foreach (var (choice, target) in Guide.LookAhead(state))
        {
            space.Budget.Grow(ref nodes, space.StateCount);
            Reach(target, choice);
            end = new(choice, target, cost += (float)space.Cost(choice));
            if (IsTarget(target))
                break;
        }
        return end;
    }

    private bool IsTarget(StateId state) => space.IsGoal(state) || (routes is not null && routes[state].IsChoice);

    private void QueueSuccessors(StateId state, float cost, float estimate)
    {
        var choices = space.Choices(state);
        space.Budget.Grow(ref nodes, space.StateCount);
        foreach (var choice in choices)
        {
            foreach (var (target, probability) in space.Outcomes(choice))
            {
                space.Budget.Work.Add(WorkPerArc);
                space.Budget.CheckEvery(++arcsSeen);
                if (nodes[target].Expanded == searchNumber)
                    continue;
                // The small extra makes short and likely plans win where actions are free.
                double step = (space.Cost(choice) + 1e-6) / probability;
                var arc = new Arc(choice, target, (float)Math.Min(cost + step, LargestCost));
                if (estimate == 0 && !IsCheapestSoFar(arc))
                    continue;
                // On a plateau of the guide, the whole path's cost as the tie-break would search it breadth first.
                var priority = IsTarget(target) || estimate == 0 ? (0, arc.Cost) : (estimate, arc.Cost - cost);
                all.Enqueue(arc, priority);
                if (guided && (isHelpful[choice] || IsTarget(target)))
                    helpful.Enqueue(arc, priority);
            }
        }
        long arcs = all.Capacity + (long)helpful.Capacity;
        if (arcs > chargedArcs)
        {
            space.Budget.Charge(BytesPerArc * (arcs - chargedArcs));
            chargedArcs = arcs;
        }
    }

    /// <summary>Where arcs are taken cheapest first, a dearer one to the same state would only fill the queue.</summary>
    private bool IsCheapestSoFar(Arc arc)
    {
        ref var node = ref nodes[arc.Target];
        if (node.Queued == searchNumber && node.Cost <= arc.Cost)
            return false;
        (node.Queued, node.Cost) = (searchNumber, arc.Cost);
        return true;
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

    /// <summary>The first three fields hold the number of the last search in which that happened to the state.</summary>
    private record struct Node(int Queued, int Reached, int Expanded, float Cost, ChoiceId Via, float Estimate, bool IsEstimated);
}
