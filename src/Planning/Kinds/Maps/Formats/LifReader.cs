using CoGNeRe.Planning.Input.Trees;
using CoGNeRe.Planning.Kinds.Maps.Graph;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Kinds.Maps.Formats;

/// <summary>
/// Reads a Layout Interchange Format file (VDMA, for VDA 5050) for one vehicle type. The specification's own examples
/// quote numbers and leave out required lists, so only what planning needs is required here.
/// </summary>
internal sealed class LifReader : IMapFormat
{
    private const string NodeProperties = "vehicleTypeNodeProperties";
    private const string EdgeProperties = "vehicleTypeEdgeProperties";

    public string Name => "lif";

    public string Description => "a LIF file";

    public IReadOnlyList<string> TellingKeys => ["layouts"];

    public IReadOnlyList<string> SelectionFields => ["vehicleType", "loaded"];

    public void Read(DocumentNode root, MapSelection selection, MapGraph graph)
    {
        var layouts = root.ItemsOf("layouts");
        string? vehicle = ChooseVehicleType(layouts, selection, graph.Warnings);
        var floors = new List<string?>();
        foreach (var layout in layouts)
        {
            string level = layout.OptionalName("layoutId") ?? "";
            foreach (var node in layout.ItemsOf("nodes"))
            {
                var (x, y) = MapGraph.Point(node.Required("nodePosition", "node"));
                bool usable = vehicle is null || PropertiesFor(vehicle, node, NodeProperties) is not null;
                var read = new MapNode(node.Required("nodeId", "node").Name("'nodeId'"), x, y, level);
                string? closed = usable ? null : "it has no entry for this vehicle type";
                graph.AddNode(read with { MapId = node.OptionalName("mapId"), ClosedBecause = closed }, node);
                floors.Add(layout.OptionalName("layoutLevelId"));
            }
        }

        var badCurves = new List<DocumentNode>();
        foreach (var edge in layouts.SelectMany(layout => layout.ItemsOf("edges")))
        {
            var read = ReadEdge(edge, vehicle, selection.Loaded, graph, badCurves);
            bool changesFloor = floors[read.From] is { } below && floors[read.To] is { } above && below != above;
            graph.AddEdge(changesFloor ? read with { Rise = Rise.Transition } : read, edge);
        }
        if (badCurves is [var first, ..])
        {
            string others = badCurves.Count > 1 ? $" So are {badCurves.Count - 1} more." : "";
            graph.Warnings.Add(first.Fault(
                $"This trajectory is not a valid NURBS, so its edge is measured in a straight line.{others}").Message);
        }
        AddAliases(layouts, graph);
    }

    /// <summary>Null if the file names no vehicle type at all, which leaves everything open.</summary>
    private static string? ChooseVehicleType(IReadOnlyList<DocumentNode> layouts, MapSelection selection, List<string> warnings)
    {
        var types = layouts
            .SelectMany(layout => layout.ItemsOf("nodes").SelectMany(node => node.ItemsOf(NodeProperties))
                .Concat(layout.ItemsOf("edges").SelectMany(edge => edge.ItemsOf(EdgeProperties))))
            .Select(TypeOf)
            .Distinct()
            .ToList();
        warnings.AddRange(Lookalikes.Warnings("vehicle types", types, type => types[type] == selection.VehicleType));
        string listed = types.Count == 0 ? "none" : string.Join(", ", types.Take(20).Select(Quote));
        return selection.VehicleType switch
        {
            null when types.Count > 1 =>
                throw new InputException(
                    $"{selection.Path}.vehicleType: is needed, because this LIF file has several: {listed}."),
            null => types.FirstOrDefault(),
            var given when types.Contains(given) => given,
            var given => throw new InputException(
                $"{selection.Path}.vehicleType: Unknown vehicle type {Quote(given)}.{Suggest(given, types)} This LIF file has " +
                $"{listed}."),
        };
    }

    private static string TypeOf(DocumentNode properties) =>
        properties.Required("vehicleTypeId", "property").Name("'vehicleTypeId'");

    private static DocumentNode? PropertiesFor(string vehicle, DocumentNode owner, string key) =>
        owner.ItemsOf(key).Where(properties => TypeOf(properties) == vehicle).Cast<DocumentNode?>().FirstOrDefault();

    private static MapEdge ReadEdge(
        DocumentNode edge, string? vehicle, bool? loaded, MapGraph graph, List<DocumentNode> badCurves)
    {
        int from = graph.NodeNamedBy(edge.Required("startNodeId", "edge"));
        int to = graph.NodeNamedBy(edge.Required("endNodeId", "edge"));
        var straight = new MapEdge(from, to, graph.Distance(from, to)) { Id = edge.OptionalName("edgeId") };
        if (vehicle is null)
            return straight;
        if (PropertiesFor(vehicle, edge, EdgeProperties) is not { } properties)
            return straight with { ClosedBecause = "it has no entry for this vehicle type" };
        if (!Admits(properties["loadRestriction"], loaded))
            return straight with { ClosedBecause = "its load restriction excludes this vehicle" };

        double? curved = null;
        if (properties["trajectory"] is { } trajectory && (curved = Nurbs.Length(trajectory)) is null)
            badCurves.Add(trajectory);
        double? limit = properties["maxSpeed"]?.Number("'maxSpeed'", NumberRange.Amount);
        // LIF says "no limit" by leaving the field out, so a limit of 0 forbids the edge.
        double length = Math.Max(straight.Length, curved ?? 0);
        string? closed = limit is 0 ? "its speed limit is 0" : null;
        return straight with { Length = length, SpeedLimit = limit ?? 0, ClosedBecause = closed };
    }

    private static bool Admits(DocumentNode? restriction, bool? loaded)
    {
        bool whenLoaded = restriction?["loaded"]?.Boolean("'loaded'") ?? true;
        bool whenEmpty = restriction?["unloaded"]?.Boolean("'unloaded'") ?? true;
        return loaded is null ? whenLoaded || whenEmpty : loaded.Value ? whenLoaded : whenEmpty;
    }

    /// <summary>A name means a node's id, else a station's id, else a station's or node's name for people.</summary>
    private static void AddAliases(IReadOnlyList<DocumentNode> layouts, MapGraph graph)
    {
        var stations = layouts.SelectMany(layout => layout.ItemsOf("stations")).ToList();
        var ids = stations.Select(station => station.OptionalName("stationId")).ToHashSet();
        foreach (var station in stations)
        {
            foreach (int node in station.ItemsOf("interactionNodeIds").Select(graph.NodeNamedBy))
            {
                graph.AddAlias(station.Required("stationId", "station").Name("'stationId'"), node);
                AddLabel(station["stationName"], node);
            }
        }
        foreach (var (index, node) in layouts.SelectMany(layout => layout.ItemsOf("nodes")).Index())
            AddLabel(node["nodeName"], index);

        void AddLabel(DocumentNode? label, int node)
        {
            if (label?.Text is { Length: > 0 } name && !ids.Contains(name))
                graph.AddAlias(name, node);
        }
    }
}
