using CoGNeRe.Planning.Input.Trees;
using CoGNeRe.Planning.Kinds.Maps.Graph;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Kinds.Maps.Formats;

/// <summary>Reads an Open-RMF nav graph, as <c>parse_graph</c> of rmf_fleet_adapter defines it.</summary>
internal sealed class NavGraphReader : IMapFormat
{
    /// <summary>Every two stops of a lift are joined, so without a limit a small file could fill the memory.</summary>
    private const int MostLiftRides = 500_000;

    private static readonly NumberRange SpeedLimits = new(double.MinValue, double.MaxValue, "a finite number");

    public string Name => "rmfNavGraph";

    public string Description => "an Open-RMF nav graph";

    public IReadOnlyList<string> TellingKeys => ["levels"];

    public void Read(DocumentNode root, MapSelection selection, MapGraph graph)
    {
        var levels = root.Required("levels", "nav graph").Fields("'levels'").ToList();
        if (levels.Any(level => IsEditorLevel(level.Value)))
        {
            throw root.Fault(
                "This is an Open-RMF building file (*.building.yaml), the traffic editor's format, and not a nav graph. Export " +
                "one with 'ros2 run rmf_building_map_tools building_map_generator nav NAME.building.yaml OUTPUT_DIR', and " +
                "send the fleet's graph, such as OUTPUT_DIR/0.yaml.");
        }

        var stopsOfLift = new Dictionary<string, List<int>>();
        foreach (var (name, level) in levels)
        {
            int first = graph.Nodes.Count;
            if (level.Kind is ValueKind.Scalar or ValueKind.List)
                throw level.Fault($"The level {Quote(name)} must be an object with 'vertices' and 'lanes'.");
            foreach (var vertex in level.ItemsOf("vertices"))
                ReadVertex(vertex, level.CheckedName(name), graph.Nodes.Count - first, graph, stopsOfLift);
            foreach (var lane in level.ItemsOf("lanes"))
                ReadLane(lane, name, first, graph);
        }
        if (stopsOfLift.Values.Sum(stops => (long)stops.Count * (stops.Count - 1)) > MostLiftRides)
            throw root.Fault($"The lifts offer more than {MostLiftRides} rides between their stops, which is the limit.");
        foreach (var (lift, stops) in stopsOfLift)
        {
            foreach (int from in stops)
            {
                foreach (int to in stops.Where(to => graph.Nodes[to].Level != graph.Nodes[from].Level))
                    graph.AddEdge(new(from, to, Length: 0) { Rise = Rise.Lift, Lift = lift }, root);
            }
        }
    }

    /// <summary>The editor keeps drawings and walls, and its vertices are [x, y, z, name] in pixels.</summary>
    private static bool IsEditorLevel(DocumentNode level) =>
        (level["drawing"] ?? level["walls"] ?? level["measurements"] ?? level["floors"]) is not null
        || (level.ItemsOf("vertices") is [{ Kind: ValueKind.List } vertex, ..]
            && vertex.Items("A vertex") is [_, _, { Kind: ValueKind.Scalar }, _, ..]);

    private static void ReadVertex(
        DocumentNode vertex, string level, int index, MapGraph graph, Dictionary<string, List<int>> stopsOfLift)
    {
        var (x, y, options) = Split(vertex, "A vertex", "[x, y, {options}]");
        string byIndex = $"{level}:{index}";
        string? name = options?.OptionalName("name");
        var (east, north) = (x.Number("A vertex's x", NumberRange.Coordinate), y.Number("A vertex's y", NumberRange.Coordinate));
        int node = graph.AddNode(new(name ?? byIndex, east, north, level) { IsNamed = name is not null }, vertex);
        if (name is not null)
            graph.AddAlias(byIndex, node);
        if (options?.OptionalName("lift") is not { } lift)
            return;
        if (!stopsOfLift.TryGetValue(lift, out var stops))
            stopsOfLift[lift] = stops = [];
        stops.Add(node);
    }

    private static void ReadLane(DocumentNode lane, string level, int first, MapGraph graph)
    {
        var (start, end, options) = Split(lane, "A lane", "[from, to, {options}]");
        var (from, to) = (Vertex(start), Vertex(end));
        double limit = options?["speed_limit"]?.Number("'speed_limit'", SpeedLimits) ?? 0;
        string[] doors = options?.OptionalName("door_name") is { } door ? [door] : [];
        graph.AddEdge(new(from, to, graph.Distance(from, to)) { SpeedLimit = limit, Doors = doors }, lane);

        int Vertex(DocumentNode index)
        {
            int count = graph.Nodes.Count - first;
            double value = index.Number("A lane's vertex index", NumberRange.Coordinate);
            return double.IsInteger(value) && value >= 0 && value < count
                ? first + (int)value
                : throw index.Fault(
                    $"This lane names vertex {NumberRange.Show(value)}, but level {Quote(level)} has {count} vertices, from 0.");
        }
    }

    private static (DocumentNode First, DocumentNode Second, DocumentNode? Options) Split(
        DocumentNode triple, string what, string shape) =>
        triple.Items(what) switch
        {
            [var first, var second] => (first, second, null),
            [var first, var second, { Kind: ValueKind.Object or ValueKind.Null } options] => (first, second, options),
            _ => throw triple.Fault($"{what} must be {shape}."),
        };
}
