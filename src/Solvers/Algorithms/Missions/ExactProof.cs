using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Solvers.Maps.Routing;
using CoGNeRe.Solvers.Search;

namespace CoGNeRe.Solvers.Algorithms.Missions;

/// <summary>
/// One attempt to prove a mission by exact searches, under the request's objective. Where safety comes first, one search at a
/// very high penalty D gives the policy, and shows that a policy of risk r costs at least its value less D·r. A second search,
/// for the least risk alone, shows that none is safer.
/// </summary>
internal sealed class ExactProof
{
    /// <summary>
    /// The penalties, as multiples of the mission's least time. At the high one, a chance of a millionth, which is the gap for
    /// <c>optimal</c>, is worth the whole mission. The low one is for where rounding at the high one has left a gap in the cost.
    /// </summary>
    private const double HighPenalty = 1e6, LowPenalty = 1e3;

    private readonly SolveContext context;
    private readonly Mission mission;
    private readonly Func<CostModel, Budget, IExactSearch> create;

    /// <summary>What the searches' memory is charged to, so that it can be given back.</summary>
    private readonly Budget budget;

    /// <summary>The costs of the present search, and of those that may follow.</summary>
    private readonly Queue<CostModel> waiting;
    private IExactSearch? search;

    public ExactProof(SolveContext context, Mission mission, Func<CostModel, Budget, IExactSearch> create)
    {
        (this.context, this.mission, this.create, budget) =
            (context, mission, create, new(context.Budget, CancellationToken.None));
        double scale = PutsSafetyFirst ? TimeScale() : 0;
        waiting = new(PutsSafetyFirst ? [new(HighPenalty * scale), CostModel.Risk, new(LowPenalty * scale)] : [context.Costs()]);
        search = create(waiting.Peek(), budget);
    }

    public bool IsOver => search is null;

    /// <summary>Whether it ended for lack of memory.</summary>
    public bool HasFailed { get; private set; }

    private bool PutsSafetyFirst => context.Request.Objective != Objective.FinitePenalty;

    /// <summary>Goes on for about so much work.</summary>
    public void Advance(long work)
    {
        long before = budget.Work.Now;
        try
        {
            while (search?.TrySolve(work) is { } value)
                Conclude(search, value);
        }
        catch (Exception stop) when (stop is BudgetException { What: Exhausted.Memory } or InsufficientExecutionStackException)
        {
            (search, HasFailed) = (null, true);
            budget.Release(budget.ChargedBytes);
        }
        context.Budget.Work.Add(budget.Work.Now - before);
    }

    private double TimeScale()
    {
        var byTime = RouteSearch.ByTime(mission.Places, budget);
        double farthest = mission.Stops.Select(stop => stop.Nodes).Append([.. mission.Goals])
            .Select(
                nodes => byTime.Values(mission.Places.PlacesAt(nodes).Select(place => (place, 0.0)), _ => 0)[mission.Start.Place])
            .Where(double.IsFinite).DefaultIfEmpty().Max();
        double longestWait =
            mission.Passages.Select(passage => passage.CheckSeconds + (passage.ClearSeconds ?? 0)).DefaultIfEmpty().Max();
        return 1 + farthest + longestWait + mission.Stops.Sum(stop => stop.Seconds);
    }

    private void Conclude(IExactSearch solved, double value)
    {
        var (incumbent, costs) = (context.Incumbent, waiting.Dequeue());
        double bound = value * (1 - Tolerances.BackupRounding);
        if (PutsSafetyFirst)
            incumbent.LowerProbabilityBound(1 - (costs == CostModel.Risk ? bound : solved.LeastRisk));
        else
            incumbent.RaiseCostBound(bound);
        bool goesOn = costs == CostModel.Risk || Offer(solved);
        if (PutsSafetyFirst && costs != CostModel.Risk && incumbent.Figures is { } best)
            incumbent.RaiseCostBound(bound - (costs.Penalty * best.Risk), best.Risk);
        budget.Release(budget.ChargedBytes);
        search = goesOn && !incumbent.IsSettled && waiting.TryPeek(out var next) ? create(next, budget) : null;
    }

    private bool Offer(IExactSearch solved)
    {
        context.Stats.CountIteration();
        if (solved.Policy(context) is not { } policy)
            return false;
        context.Incumbent.Offer(policy);
        return true;
    }
}
