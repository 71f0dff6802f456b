using CoGNeRe.Planning.Kinds.Maps;
using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Solvers.Maps.Routing;

namespace CoGNeRe.Solvers.Heuristics.Maps;

/// <summary>
/// The heuristics for maps. Each stage takes the largest of its own heuristic and those that it does not replace.
/// </summary>
internal sealed class MapHeuristics : IHeuristicSource
{
    /// <summary>Where a stage takes this little, searching under a weaker one first only wastes time.</summary>
    private const long SlightWork = 50_000_000;

    /// <summary>
    /// The same for the battery's stage, if the mission cannot be done without charging. A heuristic that knows nothing of
    /// charging is then so far off that no search gets anywhere under it.
    /// </summary>
    private const long ChargingWork = 5_000_000_000;

    /// <summary>A mission whose likeliest course takes more than this share of the charge may well have to charge.</summary>
    private const double TightShare = 0.8;

    IEnumerable<HeuristicStage> IHeuristicSource.Stages(StateSpace space, CostModel costs) =>
        space is MapSpace map ? Admissible(map, costs) : [];

    IGuide? IHeuristicSource.Guide(StateSpace space) => space is MapSpace map ? new MapGuide(map) : null;

    private static IEnumerable<HeuristicStage> Admissible(MapSpace space, CostModel costs)
    {
        var (mission, search) = (space.Mission, new RouteSearch(space.Mission.Places, costs, space.Budget));
        var selection = new PortSelection(mission, space.Budget);
        var largest = new Largest(new OptimisticHeuristic(space, search, selection.FewStops), null, null);
        var stages = new List<(long Work, bool IsUrgent, Func<Largest, Largest> Add)>();
        foreach (var (work, isWhole, choose) in selection.Stages())
        {
            stages.Add((work, isWhole && work <= SlightWork, before => before with
            {
                Optimistic = isWhole && mission.Battery is null ? null : before.Optimistic,
                Ports = new PortHeuristic(space, choose(search)),
            }));
        }
        foreach (bool tracksPassages in mission.Battery is null ? [] : new[] { false, mission.Passages.Count > 0 }.Distinct())
        {
            if (BatteryHeuristic.BuildWork(mission, tracksPassages) is not { } sweeping)
                continue;
            bool isUrgent = sweeping <= SlightWork
                || (!tracksPassages && sweeping <= ChargingWork && MayHaveToCharge(mission, selection, space.Budget));
            stages.Add((sweeping, isUrgent, before => before with
            {
                Battery = new BatteryHeuristic(space, costs, tracksPassages, space.Budget),
            }));
        }
        yield return new(
            0, () => largest = stages.Where(stage => stage.IsUrgent).Aggregate(largest, (sum, stage) => stage.Add(sum)));
        foreach (var (work, _, add) in stages.Where(stage => !stage.IsUrgent).OrderBy(stage => stage.Work))
            yield return new(work, () => largest = add(largest));
    }

    private static bool MayHaveToCharge(Mission mission, PortSelection selection, Budget budget)
    {
        var (battery, start) = (mission.Battery!, mission.Start);
        var search = RouteSearch.ByEnergy(mission.Places, battery, budget);
        return !start.IsStranded && TightShare * (start.Level - battery.Reserve)
            < new PortRelaxation(mission, search, [], selection.FewStops, start.Known.BlockedWithin(mission.ForGood))
                .ValueOf(start);
    }

    private sealed class PortHeuristic(MapSpace space, PortRelaxation relaxation) : IHeuristic
    {
        public double Of(StateId state) =>
            space.SituationOf(state) is { IsStranded: false } at ? relaxation.ValueOf(at) : double.PositiveInfinity;
    }

    private sealed record Largest(IHeuristic? Optimistic, IHeuristic? Ports, IHeuristic? Battery) : IHeuristic
    {
        public long WorkPerCall => (Optimistic?.WorkPerCall ?? 0) + (Ports?.WorkPerCall ?? 0) + (Battery?.WorkPerCall ?? 0);

        public double Of(StateId state) =>
            Math.Max(Optimistic?.Of(state) ?? 0, Math.Max(Ports?.Of(state) ?? 0, Battery?.Of(state) ?? 0));
    }
}
