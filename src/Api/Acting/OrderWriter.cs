using System.Globalization;
using System.Text.Json;
using CoGNeRe.Planning.Kinds.Maps.Graph;
using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Planning.Kinds.Maps.Places;

namespace CoGNeRe.Api.Acting;

/// <summary>
/// Writes an answer as a VDA 5050 order. The robot's node and the route are the base, which is released, and the horizon is not.
/// The order holds driving only: a vehicle rejects an order with an action that it does not know, and checks, waits and stops
/// have no standard one. The first node's description names the answer's action.
/// </summary>
internal sealed class OrderWriter(Mission mission, OrderHeader header, string jobId)
{
    private readonly string version = header.Version ?? "2.1.0";

    /// <summary>Version 3 renames some fields, and its edges no longer name their nodes.</summary>
    private bool IsThird => version.StartsWith('3');

    /// <exception cref="InputException">The robot is stranded, so there is no node to start the order from.</exception>
    public void Write(Utf8JsonWriter json, Advice advice)
    {
        var at = mission.Find(advice.Rule.State);
        if (at.IsStranded)
            throw new InputException("state.node: An order starts at the robot's node, and a stranded robot has none.");
        var (route, topology) = (advice.Route ?? [], mission.Places.Moves.Topology);
        List<RouteStep> steps = [.. route, .. advice.Horizon ?? []];
        List<MapNode> nodes = [NodeAt(at.Place), .. steps.Select(step => mission.Graph.Nodes[topology.NodeNamed(step.Node)])];

        json.WriteStartObject();
        WriteHeader(json);
        json.WriteStartArray("nodes");
        string doing = advice.Source == AdviceSource.Goal ? "goal" : advice.Action ?? "giveUp";
        for (int i = 0; i < nodes.Count; i++)
            WriteNode(json, nodes[i], 2 * i, isReleased: i <= route.Count, i == 0 ? doing : null);
        json.WriteEndArray();
        json.WriteStartArray("edges");
        for (int i = 0; i < steps.Count; i++)
            WriteEdge(json, nodes[i], nodes[i + 1], steps[i].Edge, (2 * i) + 1, isReleased: i < route.Count);
        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void EndWithoutActions(Utf8JsonWriter json)
    {
        json.WriteStartArray("actions");
        json.WriteEndArray();
        json.WriteEndObject();
    }

    private MapNode NodeAt(int place)
    {
        var (places, nodes) = (mission.Places, mission.Graph.Nodes);
        if (place != places.PosePlace || places.StartPoint is not var (move, share))
            return nodes[places.NodeOf(place)];
        var (one, other) = (nodes[places.Moves[move].From], nodes[places.Moves[move].To]);
        return one with
        {
            Name = PlaceGraph.PoseName,
            X = double.Lerp(one.X, other.X, share),
            Y = double.Lerp(one.Y, other.Y, share)
        };
    }

    private void WriteHeader(Utf8JsonWriter json)
    {
        json.WriteNumber("headerId", header.HeaderId ?? 0);
        json.WriteString(
            "timestamp", header.Timestamp ?? DateTime.UtcNow.ToString("yyyy-MM-ddTHH:mm:ss.fffZ", CultureInfo.InvariantCulture));
        json.WriteString("version", version);
        json.WriteString("manufacturer", header.Manufacturer);
        json.WriteString("serialNumber", header.SerialNumber);
        json.WriteString("orderId", header.OrderId ?? jobId);
        json.WriteNumber("orderUpdateId", header.OrderUpdateId ?? 0);
    }

    private void Begin(Utf8JsonWriter json, string idField, string id, int position, bool isReleased)
    {
        json.WriteStartObject();
        json.WriteString(idField, id);
        json.WriteNumber("sequenceId", (header.SequenceId ?? 0) + position);
        json.WriteBoolean("released", isReleased);
    }

    private void WriteNode(Utf8JsonWriter json, MapNode node, int position, bool isReleased, string? description)
    {
        Begin(json, "nodeId", node.Name, position, isReleased);
        if (description is not null)
            json.WriteString(IsThird ? "nodeDescriptor" : "nodeDescription", description);
        json.WriteStartObject("nodePosition");
        json.WriteNumber("x", node.X);
        json.WriteNumber("y", node.Y);
        json.WriteString("mapId", node.MapId ?? (node.Level == "" ? "map" : node.Level));
        json.WriteEndObject();
        EndWithoutActions(json);
    }

    private void WriteEdge(Utf8JsonWriter json, MapNode from, MapNode to, string? id, int position, bool isReleased)
    {
        Begin(json, "edgeId", id ?? $"{from.Name}-{to.Name}", position, isReleased);
        if (!IsThird)
        {
            json.WriteString("startNodeId", from.Name);
            json.WriteString("endNodeId", to.Name);
        }
        var places = mission.Places;
        int move = places.Moves.Topology.Find(from.Name, to.Name) is >= 0 and var whole
            ? whole
            : places[places.ArcTo(places.PosePlace, places.Moves.Topology.NodeNamed(to.Name))].Move;
        if (mission.Graph.Edges[places.Moves[move].Edge].SpeedLimit is > 0 and < double.PositiveInfinity and var limit)
            json.WriteNumber(IsThird ? "maximumSpeed" : "maxSpeed", limit);
        EndWithoutActions(json);
    }
}
