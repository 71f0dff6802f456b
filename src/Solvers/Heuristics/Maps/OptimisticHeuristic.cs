using CoGNeRe.Planning.Kinds.Maps;
using CoGNeRe.Solvers.Maps.Routing;

namespace CoGNeRe.Solvers.Heuristics.Maps;

/// <summary>
/// The value of a map state if every passage were open that is not known to be blocked for good, and the battery never ran low.
/// It searches the map anew for each set of blocked passages, and is exact on a map without passages, stops or battery.
/// </summary>
internal sealed class OptimisticHeuristic(MapSpace space, RouteSearch search, ulong trackedStops) : IHeuristic
{
    private readonly ByBlockedPassages<PortRelaxation> relaxations =
        new(space, blocked => new(space.Mission, search, [], trackedStops, blocked));

    private readonly ByBlockedPassages<Feasibility> feasibility =
        new(space, blocked => new(space.Mission, blocked, space.Budget));
    private readonly bool testsFeasibility = space.Mission.Battery is not null || trackedStops != space.Mission.AllStops;

    public long WorkPerCall => 50;

    public double Of(StateId state)
    {
        var at = space.SituationOf(state);
        return at.IsStranded || (testsFeasibility && feasibility.At(state).IsHopeless(at))
            ? double.PositiveInfinity
            : relaxations.At(state).ValueOf(at);
    }
}
