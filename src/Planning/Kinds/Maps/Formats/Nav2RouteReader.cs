using CoGNeRe.Planning.Input.Trees;
using CoGNeRe.Planning.Kinds.Maps.Graph;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Kinds.Maps.Formats;

/// <summary>
/// Reads the GeoJSON graph of Nav2's route server. As there, a point is a node, a line is a directed edge, and an edge is as long
/// as its nodes are apart, whatever line is drawn for it.
/// </summary>
internal sealed class Nav2RouteReader : IMapFormat
{
    private static readonly NumberRange PerCent = new(0, 100, "a percentage from 0 to 100");

    public string Name => "nav2Route";

    public string Description => "a Nav2 route graph";

    public IReadOnlyList<string> TellingKeys => ["features"];

    public void Read(DocumentNode root, MapSelection selection, MapGraph graph)
    {
        var features = root.ItemsOf("features").ToLookup(feature => feature["geometry"]?["type"]?.Text switch
        {
            "LineString" or "MultiLineString" => "Line",
            var other => other,
        });
        if (!features.Contains("Point"))
            throw root.Fault("This GeoJSON has no points, so it is no Nav2 route graph. That has a point for each node.");
        bool hasSeveralFrames = features["Point"].Select(FrameOf).Distinct().Skip(1).Any();
        foreach (var point in features["Point"])
        {
            var properties = point.Required("properties", "point");
            if (point.Required("geometry", "point").ItemsOf("coordinates") is not [var x, var y, ..])
                throw point.Fault("A point's 'coordinates' must be [x, y].");
            var (east, north) = MapGraph.Point(x, y);
            string id = properties.Required("id", "node of a Nav2 route graph").Id();
            graph.AddNode(new(id, east, north, hasSeveralFrames ? FrameOf(point) : "") { MapId = FrameOf(point) }, point);
            WarnOfUnevaluated(properties, graph);
        }
        foreach (var line in features["Line"])
            ReadEdge(line.Required("properties", "line"), graph);
    }

    private static string FrameOf(DocumentNode point) => point["properties"]?.OptionalName("frame") ?? "map";

    private static void ReadEdge(DocumentNode properties, MapGraph graph)
    {
        var (from, to) = (End("startid"), End("endid"));
        if (graph.Nodes[from].MapId != graph.Nodes[to].MapId)
            graph.Warn(properties, "This edge joins two frames, which are taken to coincide. Give its 'seconds' in 'edges'.");
        var metadata = properties["metadata"];
        double? taken = metadata?.OptionalNumber("abs_time_taken", NumberRange.Amount);
        var edge = new MapEdge(from, to, graph.Distance(from, to))
        {
            Id = properties["id"]?.Id(),
            SpeedLimit = metadata?.OptionalNumber("abs_speed_limit", NumberRange.Amount) ?? 0,
            SpeedShare = metadata?["speed_limit"] is { } limit ? ShareOf(limit, graph) : 1,
            StatedSeconds = taken > 0 ? taken : null,
        };
        graph.AddEdge(edge, properties);
        WarnOfUnevaluated(properties, graph);

        int End(string key)
        {
            var reference = properties.Required(key, "edge of a Nav2 route graph");
            return graph.NodeNamed(reference.Id(), reference);
        }
    }

    /// <summary>Nav2 documents a percentage, but its own sample graph has 0.85, and no robot is meant to crawl at 1%.</summary>
    private static double ShareOf(DocumentNode limit, MapGraph graph)
    {
        double value = limit.Number("'speed_limit'", PerCent);
        if (value > 1)
            return value / 100;
        graph.Warn(limit, value == 0
            ? "A 'speed_limit' of 0 is taken as no limit."
            : "'speed_limit' is a percentage, but a value of at most 1 is taken as a fraction: 0.85 means 85%.");
        return value == 0 ? 1 : value;
    }

    private static void WarnOfUnevaluated(DocumentNode properties, MapGraph graph)
    {
        if (properties["cost"] is { } cost && cost.Number("'cost'", NumberRange.Coordinate) > 0)
            graph.Warn(cost, "This 'cost' is not applied, since it is not in seconds. Give 'seconds' in 'edges'.");
        if (properties["metadata"]?["penalty"] is { } penalty && penalty.Number("'penalty'", NumberRange.Coordinate) != 0)
            graph.Warn(penalty, "This 'penalty' is not applied, since it is not in seconds. Give 'seconds' in 'edges'.");
        var operations = properties["operations"] is { Kind: ValueKind.List } list
            ? list.Items("'operations'")
            : properties.FieldsOf("operations").Select(named => named.Value);
        foreach (var operation in operations)
            graph.Warn(operation, $"The operation {Quote(operation["type"]?.Text ?? "")} is taken to need no time.");
    }
}
