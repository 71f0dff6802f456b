using CoGNeRe.Api.Sites;
using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Planning.Kinds.Maps.Network;
using CoGNeRe.Planning.Kinds.Maps.Places;

namespace CoGNeRe.Api.Dashboard;

/// <summary>The map that a job plans on, and its mission if it has just one. Both are null for a job without a map.</summary>
internal sealed record JobFloor(FloorNetwork? Network, FloorMission? Mission)
{
    public static JobFloor Of(Problem problem) => problem switch
    {
        MapProblem map => new(FloorNetwork.Of(map.Moves), FloorMission.Of(map.Mission)),
        FleetProblem fleet => new(FloorNetwork.Of(fleet.Moves), null),
        _ => new(null, null),
    };
}

/// <summary>A map in the form that a stored site has, so that the page draws both alike.</summary>
internal sealed record FloorNetwork(IEnumerable<SiteNode> Nodes, IEnumerable<SiteEdge> Edges, IEnumerable<SitePassage> Passages)
{
    /// <summary>The edges have the figures that are planned on, with all that a site had learned.</summary>
    public static FloorNetwork Of(MoveTable table) => new(
        table.Graph.Nodes.Select(node => new SiteNode(node.Name, node.X, node.Y, node.Level, node.IsNamed)),
        Enumerable.Range(0, table.Count).Where(move => table[move].Barrier != MoveBarrier.Loop).Select(move =>
            SiteEdge.Of(table, move) with
            {
                Seconds = table[move].Seconds,
                RetryProbability = table[move].Retry,
                FailureProbability = table[move].Failure,
            }),
        table.Passages.Select(passage => SitePassage.Of(table, passage)));
}

/// <summary>Here and in all pictures, a node is its position in the network's list.</summary>
internal sealed record FloorMission(
    Spot[] Starts, IReadOnlyList<int> Goals, IEnumerable<FloorStop> Stops, IEnumerable<int> Chargers)
{
    public static FloorMission Of(Mission mission) => new(
        [Spot.StartOf(mission)], mission.Goals, mission.Stops.Select(stop => new FloorStop(stop.Name, stop.Nodes)),
        mission.Battery?.Chargers ?? []);
}

internal sealed record FloorStop(string Name, int[] Nodes);

/// <summary>A node, or the point that share of the way from it toward another.</summary>
internal sealed record Spot(int Node, int? Toward = null, double Share = 0)
{
    public static Spot StartOf(Mission mission) => At(mission.Places, mission.Start.Place) ?? new(mission.StartNode);

    /// <summary>Null for a stranded robot.</summary>
    public static Spot? At(PlaceGraph places, int place) => place == PlaceGraph.Nowhere ? null
        : place == places.PosePlace && places.StartPoint is var (move, share)
            ? new(places.Moves[move].From, places.Moves[move].To, share)
            : new(places.NodeOf(place));
}
