using CoGNeRe.Planning.Kinds.Maps.Network;
using CoGNeRe.Planning.Kinds.Maps.Places;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Kinds.Maps.Missions;

/// <summary>
/// Says why a mission cannot be done. For each leg that the robot has to drive, it finds the way with the fewest obstacles if
/// the robot could ignore them, and names those.
/// </summary>
internal sealed class Obstacles(Mission mission, Budget budget)
{
    private const int MostNamed = 3;

    private readonly PlaceGraph places = mission.Places;
    private readonly MoveTable moves = mission.Places.Moves;

    public IEnumerable<string> Explain()
    {
        if (mission.Start.IsStranded)
            return ["No goal can be reached: the robot is stranded."];
        var found = Legs().Select(leg => Explain(leg.From, leg.To)).OfType<string>().Take(1).ToList();
        return found.Count > 0 ? found : [mission.Battery is { } battery ? BlameBattery(battery) : BlameOrder()];
    }

    private static string BlameOrder() =>
        "No goal can be reached: each stop can be, but one-way lanes, turn restrictions or closures allow no round of them all.";

    private string BlameBattery(Battery battery)
    {
        string Show(int level) => NumberRange.Show(battery.AmountOf(level));
        string chargers = battery.Chargers.Count == 0 ? "there is no charger" : "charging does not make up for it";
        return $"No goal can be reached: the battery is in the way. Every route takes it from its level of " +
            $"{Show(mission.Start.Level)} (capacity {Show(battery.Capacity)}) to below the reserve of " +
            $"{Show(battery.Reserve)}, and {chargers}.";
    }

    private IEnumerable<(End From, End To)> Legs()
    {
        var start = new End($"the start {Quote(places.NameOf(mission.Start.Place))}", [mission.Start.Place]);
        var goal = new End(
            mission.Goals is [var only] ? $"the goal {Quote(NameOf(only))}" : "any goal", places.PlacesAt(mission.Goals));
        var stops = mission.Stops.Index().Where(stop => ((mission.Start.Done >> stop.Index) & 1) == 0)
            .Select(stop => (stop.Index, stop.Item.After, End: new End($"the stop {Quote(stop.Item.Name)}", Arrivals(stop.Item))))
            .ToList();
        var legs = stops.Select(stop => (start, stop.End));
        if (mission.Goals.Count > 0)
            legs = legs.Append((start, goal)).Concat(stops.Select(stop => (stop.End, goal)));
        return legs.Concat(stops.SelectMany(
            later => stops.Where(stop => ((later.After >> stop.Index) & 1) != 0), (later, stop) => (stop.End, later.End)));
    }

    /// <summary>
    /// The places where a stop can be served. Under turn restrictions, only the start is free to leave by any edge.
    /// </summary>
    private int[] Arrivals(Stop stop) => [.. places.PlacesAt(stop.Nodes).Where(place =>
        !mission.Graph.RestrictsTurns || place == mission.Start.Place || places.NodeBefore(place) != PlaceGraph.Nowhere)];

    /// <summary>Null if nothing is in the way.</summary>
    private string? Explain(End from, End to)
    {
        var targets = to.Places.ToHashSet();
        var settled = new Dictionary<int, Step>();
        var queue = new PriorityQueue<Step, int>(from.Places.Select(place => (new Step(PlaceGraph.Nowhere, place, null), 0)));
        while (queue.TryDequeue(out var step, out int obstacles))
        {
            if (!settled.TryAdd(step.To, step))
                continue;
            budget.CheckEvery(settled.Count);
            if (targets.Contains(step.To))
                return obstacles == 0 ? null : $"There is no way from {from.Name} to {to.Name}: {NameAll(step, settled)}.";
            foreach (var next in StepsFrom(step.To))
                queue.Enqueue(next, obstacles + (next.Obstacle is null ? 0 : 1));
        }
        return $"There is no way from {from.Name} to {to.Name}: no lane or lift of the map joins them.";
    }

    private static string NameAll(Step last, Dictionary<int, Step> settled)
    {
        var obstacles = new List<Func<string>>();
        for (var step = last; step.From != PlaceGraph.Nowhere; step = settled[step.From])
        {
            if (step.Obstacle is { } obstacle)
                obstacles.Insert(0, obstacle);
        }
        string more = obstacles.Count > MostNamed ? $"; and {obstacles.Count - MostNamed} more" : "";
        return string.Join("; ", obstacles.Take(MostNamed).Select(name => name()).Distinct()) + more;
    }

    private IEnumerable<Step> StepsFrom(int place)
    {
        for (var (arc, end) = places.From(place); arc < end; arc++)
            yield return new(place, places[arc].To, ObstacleOn(places[arc]));
        int node = places.NodeOf(place);
        if (node == PlaceGraph.Nowhere)
            yield break;
        for (var (index, end) = moves.From(node); index < end; index++)
        {
            int move = index;
            if (places.ArcTo(place, moves[move].To) == PlaceGraph.Nowhere)
                yield return new(place, places.PlaceAfter(move), () => WhyBarred(move, place));
        }
        foreach (int move in moves.Into(node).ToArray().Where(move => moves.Find(node, moves[move].From) == Topology.None))
        {
            foreach (int behind in places.PlacesAt([moves[move].From]))
                yield return new(place, behind, () => $"{EdgeName(move)} is a one-way lane");
        }
    }

    private Func<string>? ObstacleOn(Arc arc)
    {
        if (arc.Arrival == 0)
            return () => $"a move along {EdgeName(arc.Move)} never arrives";
        foreach (int index in places.PassagesOf(arc))
        {
            var (passage, known) = (mission.Passages[index], mission.Start.Known);
            if (passage.ClearSeconds is null
                && (known.IsBlocked(index) || (known.IsUnknown(index) && passage.BlockedProbability == 1)))
            {
                return () => $"the passage {Quote(passage.Name)} is blocked";
            }
        }
        return null;
    }

    private string WhyBarred(int move, int place) => moves[move].Barrier switch
    {
        MoveBarrier.Vehicle => $"{EdgeName(move)} is closed because {mission.Graph.Edges[moves[move].Edge].ClosedBecause}",
        MoveBarrier.Setting => $"{EdgeName(move)} is closed in 'edges'",
        MoveBarrier.Closure => $"{EdgeName(move)} is closed by a closure of the site",
        _ => $"the map allows no rotation at {Quote(places.NameOf(place))} for the turn from " +
            $"{Quote(NameOf(places.NodeBefore(place)))} to {Quote(NameOf(moves[move].To))}",
    };

    private string EdgeName(int move) => $"the edge from {Quote(NameOf(moves[move].From))} to {Quote(NameOf(moves[move].To))}";

    private string NameOf(int node) => mission.Graph.Nodes[node].Name;

    /// <summary>One end of a leg.</summary>
    private sealed record End(string Name, int[] Places);

    /// <summary>A way from one place to another, and what stands in it, if anything.</summary>
    private readonly record struct Step(int From, int To, Func<string>? Obstacle);
}
