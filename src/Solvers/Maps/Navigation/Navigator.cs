using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Solvers.Maps.Routing;

namespace CoGNeRe.Solvers.Maps.Navigation;

/// <summary>
/// Says what to do in any situation of a mission, at once and without a table of rules. Its quick answer is the first step of the
/// best route under the <see cref="PassagePrices"/>, and its careful one comes from a <see cref="LookAhead"/>. Where safety comes
/// first, it gives up only when no way can be open. It belongs to one thread.
/// </summary>
internal sealed class Navigator
{
    /// <summary>Up to this many passages, heuristics solve them all outright, and general search is the better planner.</summary>
    public const int FewPassages = 10;

    /// <summary>The errands that are remembered may have this many steps together, at some 100 bytes each.</summary>
    private const int MostRemembered = 200_000;

    private readonly RoutePlanner planner;
    private readonly RouteSearch search;
    private readonly double[] prices;
    private readonly bool mayGiveUp;
    private readonly bool takesFreeChecks;

    /// <summary>
    /// The steps of the errands chosen so far. A robot that asks again on its way is kept on its errand, where a fresh race might
    /// send it back and forth between two that are nearly equal.
    /// </summary>
    private readonly Dictionary<Situation, MapAction> errands = [];
    private LookAhead? lookAhead;

    /// <summary>The last quick answer's heading, and the situation in which it still holds if all goes well.</summary>
    private (Situation Next, Heading Heading)? following;

    public Navigator(Mission mission, PlanningRequest request, Budget budget)
    {
        (Mission, takesFreeChecks) = (mission, mission.Passages.Count > FewPassages);
        mayGiveUp = request.Objective == Objective.FinitePenalty && request.Constraints?.MinGoalProbability is null;
        var costs = mayGiveUp ? new(request.Options.DeadEndPenalty) : RoutePlanner.SafetyFirst(mission);
        search = new(mission.Places, costs, budget);
        prices = takesFreeChecks
            ? PassagePrices.Of(mission, budget)
            : [.. mission.Passages.Select(
                passage => passage.CheckSeconds + (passage.BlockedProbability * passage.ClearSeconds ?? 0))];
        planner = new(mission, costs, budget, prices);
    }

    public Mission Mission { get; }

    public Budget Budget => search.Budget;

    /// <summary>Whether <see cref="Decide"/> searches. Rollouts know nothing of a battery.</summary>
    public bool LooksAhead => takesFreeChecks && Mission.Battery is null;

    /// <summary>Whether a request is one for the navigator, rather than for general search.</summary>
    public static bool Serves(PlanningRequest request) =>
        request.Problem is MapProblem { Passages.Count: > FewPassages } && new Ranking(request).Constraints is null;

    /// <summary>The careful answer in a situation that is no goal. Null if it finds no way although there may be one.</summary>
    public MapAction? Decide(in Situation at)
    {
        if (!LooksAhead)
            return DecideQuickly(at);
        if (errands.TryGetValue(at, out var known))
            return known;
        var heading = Plan(at);
        if (!IsWorthFollowing(heading))
            return GiveUpIfRight(at, heading);
        lookAhead ??= new(Mission, search, prices);
        if (lookAhead.Choose(at, [.. planner.TargetsFrom(at)]) is not var (arcs, atEnd))
            return heading.FirstAction(Mission, at);
        if (errands.Count > MostRemembered)
            errands.Clear();
        var here = at;
        // An errand that meets an earlier one joins it, so the remembered steps never form a loop.
        foreach (int arc in arcs)
        {
            if (!errands.TryAdd(here, Mission.MoveAlong(arc)))
                return errands[at];
            here = Mission.After(arc, here);
        }
        errands.TryAdd(here, atEnd ?? heading.AtEnd);
        return errands[at];
    }

    /// <summary>As <see cref="Decide"/>, without a search.</summary>
    public MapAction? DecideQuickly(in Situation at)
    {
        foreach (int passage in takesFreeChecks && !at.IsStranded ? Mission.Places.PassagesAt(at.Place) : [])
        {
            if (at.Known.IsUnknown(passage) && Mission.Passages[passage].CheckSeconds == 0)
                return new(ActionKind.Check, passage);
        }
        var heading = following is var (next, kept) && next == at ? kept : Plan(at);
        if (!IsWorthFollowing(heading))
            return GiveUpIfRight(at, heading);
        var action = heading.FirstAction(Mission, at);
        // A route stays the best when a passage on it turns out to be open.
        following = Mission.Battery is not null || action.Kind == ActionKind.Serve
            ? null
            : (Mission.AfterSuccess(action, at), heading);
        return action;
    }

    /// <summary>Whether the mission can be finished from a situation without a battery's risk or an unknown passage.</summary>
    public bool HasSureWay(in Situation at)
    {
        var all = Enumerable.Range(0, Mission.Passages.Count);
        var worst = at with { Known = Knowledge.Of(Mission.Passages.Count, at.Known.Open, all.Except(at.Known.Open)) };
        return Mission.Battery is null && IsWorthFollowing(Plan(worst));
    }

    private Heading Plan(in Situation at)
    {
        long before = planner.Work;
        var heading = planner.From(at);
        Budget.Work.Add(planner.Work - before);
        return heading;
    }

    private bool IsWorthFollowing(Heading heading) =>
        heading.Value < (mayGiveUp ? search.Costs.Penalty : double.PositiveInfinity);

    private MapAction? GiveUpIfRight(in Situation at, Heading heading) =>
        double.IsFinite(heading.Value) || at.IsStranded
            || (Mission.Battery is null && ulong.PopCount(Mission.AllStops & ~at.Done) < 2)
        || new Feasibility(Mission, at.Known.BlockedWithin(Mission.ForGood), new(Budget.Unlimited, CancellationToken.None))
        .IsHopeless(at)
            ? new MapAction(ActionKind.GiveUp)
            : null;
}
