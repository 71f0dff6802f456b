using System.Globalization;
using CoGNeRe.Planning.Input.Trees;
using CoGNeRe.Planning.Kinds.Maps.Graph;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Kinds.Maps.Formats;

/// <summary>
/// Reads one nav graph out of the Open-RMF traffic editor's <c>*.building.yaml</c>. Its vertices are numbered as
/// rmf_building_map_tools numbers them on export, so that LEVEL:INDEX means the same in both files.
/// </summary>
internal sealed class RmfBuildingReader : IMapFormat
{
    /// <summary>The metres between a cabin and its shaft. A vertex anywhere in the shaft is in the lift.</summary>
    private const double ShaftGap = 0.05;

    public string Name => "rmfBuilding";

    public string Description => "an Open-RMF building file";

    public IReadOnlyList<string> TellingKeys => ["levels"];

    public IReadOnlyList<string> SelectionFields => ["graph"];

    /// <summary>Unlike a nav graph's, its vertices are [x, y, z, name].</summary>
    public bool Recognises(DocumentNode root) => root["levels"] is { Kind: ValueKind.Object } levels
        && levels.Fields("'levels'").Any(level => level.Value.ItemsOf("vertices") is [{ Kind: ValueKind.List } vertex, ..]
            && vertex.Items("A vertex") is [_, _, { Kind: ValueKind.Scalar }, _, ..]);

    public void Read(DocumentNode root, MapSelection selection, MapGraph graph)
    {
        var levels = new OrderedDictionary<string, RmfBuildingLevel>(
            root.FieldsOf("levels")
                .Select(level => KeyValuePair.Create(level.Key, new RmfBuildingLevel(level.Key, level.Value))));
        int chosen = ChooseGraph(root, levels.Values, selection, graph);
        var reference = LevelNamedBy(root, "reference_level_name") ?? levels.GetAt(0).Value;
        var frames = levels.Values.ToDictionary(level => level, level => RmfBuildingFrames.Of(root, level, reference, graph));
        var shafts = RmfGraphBuilder.Fixtures(root.FieldsOf("lifts"), "lifts", root).ConvertAll(ReadShaft);
        var builder = new RmfGraphBuilder(graph);
        foreach (var level in levels.Values)
            ReadLevel(level, chosen, frames[level], shafts, builder, graph);
        builder.AddRides(root);

        RmfBuildingLevel? LevelNamedBy(DocumentNode owner, string key) => owner.OptionalName(key) is not { } name
            ? null
            : levels.GetValueOrDefault(name)
                ?? throw owner.Required(key, "building").Fault($"There is no level {Quote(name)}.{Suggest(name, levels.Keys)}");

        Shaft ReadShaft((string Name, DocumentNode Content) lift)
        {
            var (name, content) = lift;
            return new(
                content.CheckedName(name),
                frames[LevelNamedBy(content, "reference_floor_name") ?? reference](MapGraph.Point(content)),
                content.OptionalNumber("yaw", NumberRange.Coordinate) ?? 0,
                content.RequiredNumber("width", "lift", NumberRange.Amount),
                content.RequiredNumber("depth", "lift", NumberRange.Amount),
                LevelNamedBy(content, "lowest_floor")?.Elevation ?? double.NegativeInfinity,
                LevelNamedBy(content, "highest_floor")?.Elevation ?? double.PositiveInfinity,
                [.. content.FieldsOf("level_doors").Select(served => served.Key)]);
        }
    }

    private static int GraphOf(RmfBuildingLevel.Line lane) =>
        (int)(lane["graph_idx"]?.Number("'graph_idx'", NumberRange.Amount) ?? 0);

    /// <summary>A graph goes by its number, or by the name that the file's <c>graphs</c> give it.</summary>
    private static int ChooseGraph(
        DocumentNode root, IEnumerable<RmfBuildingLevel> levels, MapSelection selection, MapGraph graph)
    {
        string[] numbers =
        [
            .. levels.SelectMany(level => level.Lanes).Select(GraphOf).Distinct().Order()
                .Select(number => number.ToString(CultureInfo.InvariantCulture)),
        ];
        if (numbers is [])
            throw root.Fault("This building file has no lanes. Draw them in the traffic editor.");
        string? given = selection.Graph is null || numbers.Contains(selection.Graph)
            ? selection.Graph
            : root.FieldsOf("graphs").FirstOrDefault(named => named.Value["name"]?.Text == selection.Graph).Key
                ?? selection.Graph;
        graph.Graphs = MapChoice.OneOf(numbers, given, "graph", "graph", selection);
        return int.Parse(graph.Graphs.Chosen ?? numbers[0], CultureInfo.InvariantCulture);
    }

    private static void ReadLevel(
        RmfBuildingLevel level, int chosen, LevelFrame frame, List<Shaft> shafts, RmfGraphBuilder builder, MapGraph graph)
    {
        builder.BeginLevel(level.Name, level.Content);
        var doors = RmfGraphBuilder.Fixtures(level.LinesOf("doors"), "doors", level.Content).ConvertAll(door => new DoorLine(
            door["name"] is { Text: not "" } name ? name.Name("A door's name") : $"{level.Name}:door:{door.Start}-{door.End}",
            level.Vertices[door.Start].Position,
            level.Vertices[door.End].Position));
        var nodeOfVertex = new Dictionary<int, int>();
        foreach (var lane in level.Lanes.Where(lane => GraphOf(lane) == chosen))
        {
            var (from, to) = (NodeOf(lane.Start), NodeOf(lane.End));
            var edge = new MapEdge(from, to, graph.Distance(from, to))
            {
                SpeedLimit = lane["speed_limit"]?.Number("'speed_limit'", RmfGraphBuilder.SpeedLimits) ?? 0,
                Doors = RmfGraphBuilder.DoorsCrossed(
                    doors, level.Vertices[lane.Start].Position, level.Vertices[lane.End].Position),
            };
            graph.AddEdge(edge, lane.Place);
            builder.WarnOfOptions(key => lane[key]);
            if (lane["bidirectional"]?.Boolean("'bidirectional'") is true)
                graph.AddEdge(edge with { From = to, To = from }, lane.Place);
        }

        int NodeOf(int index)
        {
            if (nodeOfVertex.TryGetValue(index, out int node))
                return node;
            var vertex = level.Vertices[index];
            var position = frame(vertex.Position);
            if (!NumberRange.Coordinate.Holds(position.X) || !NumberRange.Coordinate.Holds(position.Y))
                throw vertex.Place.Fault("This vertex has no position in metres. Check the level's scale and coordinate system.");
            var shaft = shafts.Find(shaft => shaft.Holds(position, level.Elevation));
            string? lift = shaft?.Name ?? RmfBuildingLevel.Option(vertex.Options, "lift")?.Text;
            if (shaft?.Served.Contains(level.Name) is false)
            {
                builder.WarnOfLiftWithoutDoor(shaft.Name, vertex.Place);
                lift = null;
            }
            builder.WarnOfOptions(key => RmfBuildingLevel.Option(vertex.Options, key));
            string? name = builder.UnusedName(vertex.Name, vertex.Place);
            return nodeOfVertex[index] = builder.AddVertex(name, position, lift is "" ? null : lift, vertex.Place);
        }
    }

    /// <summary>A lift's shaft, from its lowest to its highest elevation, with the levels on which it has doors.</summary>
    private sealed record Shaft(
        string Name, (double X, double Y) Centre, double Yaw, double Width, double Depth, double Lowest, double Highest,
        HashSet<string> Served)
    {
        public bool Holds((double X, double Y) position, double elevation)
        {
            var (east, north, (sin, cos)) = (position.X - Centre.X, position.Y - Centre.Y, Math.SinCos(Yaw));
            return elevation >= Lowest && elevation <= Highest
                && Math.Abs((east * cos) + (north * sin)) <= (Width / 2) + ShaftGap
                && Math.Abs((north * cos) - (east * sin)) <= (Depth / 2) + ShaftGap;
        }
    }
}
