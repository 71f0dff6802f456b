using CoGNeRe.Planning.Input.Trees;
using CoGNeRe.Planning.Kinds.Maps.Graph;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Kinds.Maps.Formats;

/// <summary>Reads an Open-RMF nav graph, as <c>parse_graph</c> of rmf_fleet_adapter defines it.</summary>
internal sealed class RmfNavGraphReader : IMapFormat
{
    public string Name => "rmfNavGraph";

    public string Description => "an Open-RMF nav graph";

    public IReadOnlyList<string> TellingKeys => ["levels"];

    /// <summary>The index by which a lane, a door or a measurement refers to one of its level's vertices.</summary>
    public static int VertexIndex(DocumentNode index, string level, int count)
    {
        double value = index.Number("A vertex index", NumberRange.Coordinate);
        return double.IsInteger(value) && value >= 0 && value < count
            ? (int)value
            : throw index.Fault(
                $"This names vertex {NumberRange.Show(value)}, but level {Quote(level)} has {count} vertices, from 0.");
    }

    public static (DocumentNode First, DocumentNode Second, DocumentNode? Options) Split(
        DocumentNode triple, string what, string shape) =>
        triple.Items(what) switch
        {
            [var first, var second] => (first, second, null),
            [var first, var second, { Kind: ValueKind.Object or ValueKind.Null } options] => (first, second, options),
            _ => throw triple.Fault($"{what} must be {shape}."),
        };

    public void Read(DocumentNode root, MapSelection selection, MapGraph graph)
    {
        var builder = new RmfGraphBuilder(graph);
        foreach (var (name, level) in root.Required("levels", "nav graph").Fields("'levels'"))
        {
            if (level.Kind is ValueKind.Scalar or ValueKind.List)
                throw level.Fault($"The level {Quote(name)} must be an object with 'vertices' and 'lanes'.");
            builder.BeginLevel(name, level);
            foreach (var vertex in level.ItemsOf("vertices"))
            {
                var (x, y, options) = Split(vertex, "A vertex", "[x, y, {options}]");
                builder.AddVertex(options?.OptionalName("name"), MapGraph.Point(x, y), options?.OptionalName("lift"), vertex);
                builder.WarnOfOptions(key => options?[key]);
            }
            foreach (var lane in level.ItemsOf("lanes"))
                ReadLane(lane, name, builder, graph);
        }
        builder.AddRides(root);
    }

    private static void ReadLane(DocumentNode lane, string level, RmfGraphBuilder builder, MapGraph graph)
    {
        var (start, end, options) = Split(lane, "A lane", "[from, to, {options}]");
        var (first, count) = (builder.FirstOfLevel, graph.Nodes.Count - builder.FirstOfLevel);
        var (from, to) = (first + VertexIndex(start, level, count), first + VertexIndex(end, level, count));
        double limit = options?.OptionalNumber("speed_limit", RmfGraphBuilder.SpeedLimits) ?? 0;
        string[] doors = options?.OptionalName("door_name") is { } door ? [door] : [];
        graph.AddEdge(new(from, to, graph.Distance(from, to)) { SpeedLimit = limit, Doors = doors }, lane);
        builder.WarnOfOptions(key => options?[key]);
    }
}
