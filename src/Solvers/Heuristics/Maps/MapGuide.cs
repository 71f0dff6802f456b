using CoGNeRe.Planning.Kinds.Maps;
using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Solvers.Maps.Routing;

namespace CoGNeRe.Solvers.Heuristics.Maps;

/// <summary>
/// Steers greedy search along the safest route that may be open, with the stops in a good order and charging on the way.
/// </summary>
internal sealed class MapGuide(MapSpace space) : IGuide
{
    private readonly RoutePlanner planner = new(space.Mission, RoutePlanner.SafetyFirst(space.Mission), space.Budget);
    private readonly ByBlockedPassages<Feasibility> feasibility =
        new(space, blocked => new(space.Mission, blocked, space.Budget));
    private MapAction next;

    public long WorkPerCall => 100;

    public double Of(StateId state)
    {
        var at = space.SituationOf(state);
        next = default;
        if (space.IsGoal(state))
            return 0;
        var heading = planner.From(at);
        if (double.IsFinite(heading.Value))
        {
            next = heading.FirstAction(space.Mission, at);
            return heading.Value;
        }
        // Another order of the stops, or another mix of routes, may still get there.
        return at.IsStranded || feasibility.At(state).IsHopeless(at) ? double.PositiveInfinity : 2 * planner.Costs.Penalty;
    }

    public bool IsHelpful(int action) => action == next.Number;
}
