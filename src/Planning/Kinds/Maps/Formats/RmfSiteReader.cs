using CoGNeRe.Planning.Input.Trees;
using CoGNeRe.Planning.Kinds.Maps.Graph;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Kinds.Maps.Formats;

/// <summary>
/// Reads one nav graph out of the Open-RMF site editor's <c>*.site.json</c>, with the positions and the vertex numbers that
/// rmf_site gives it on export. A lane joins two anchors, each of which belongs to a level or to a lift's cabin.
/// </summary>
internal sealed class RmfSiteReader : IMapFormat
{
    // The site editor's defaults for a cabin, in metres.
    private const double WallThickness = 0.1;
    private const double DoorThickness = 0.05;
    private const double Gap = 0.01;

    public string Name => "rmfSite";

    public string Description => "an Open-RMF site file";

    public IReadOnlyList<string> TellingKeys => ["format_version", "navigation"];

    public IReadOnlyList<string> SelectionFields => ["graph"];

    public bool Recognises(DocumentNode root) => root["levels"] is not null && TellingKeys.Any(key => root[key] is not null);

    public void Read(DocumentNode root, MapSelection selection, MapGraph graph)
    {
        var guided = root["navigation"]?["guided"] ?? root;
        string chosen = ChooseGraph(guided, selection, graph);
        var lanes = ById(guided, "lanes").Where(lane => IsIn(lane.Value, chosen))
            .Select(lane => new Lane(lane.Key, Ends(lane.Value, "anchors"), lane.Value)).ToList();
        var lanesAt = lanes.SelectMany(lane => new[] { (Anchor: lane.Ends.Start, lane), (Anchor: lane.Ends.End, lane) })
            .ToLookup(end => end.Anchor, end => end.lane);
        var locations = ById(guided, "locations").Select(location => location.Value).Where(location => IsIn(location, chosen))
            .ToLookup(location => location.Required("anchor", "location").Id());
        var anchors = new Anchors(root);
        var cabins = RmfGraphBuilder.Fixtures(ById(root, "lifts").SelectMany(lift => CabinAnchors(lift.Value, anchors))
            .Where(anchor => lanesAt.Contains(anchor.Id)), "anchors in lifts", root);

        var builder = new RmfGraphBuilder(graph);
        var added = new HashSet<string>();
        foreach (var (levelId, level) in ById(root, "levels"))
        {
            builder.BeginLevel(level["properties"]?.OptionalName("name") ?? levelId, level);
            var own = ById(level, "anchors").Where(anchor => lanesAt.Contains(anchor.Key))
                .Select(anchor => new Anchor(anchor.Key, Position(anchor.Value), anchor.Value, null, [])).ToList();
            var nodeOf = new OrderedDictionary<string, int>();
            foreach (var anchor in cabins.Concat(own))
                nodeOf[anchor.Id] = AddVertex(anchor, anchor.Visits.Contains(levelId), [.. locations[anchor.Id]], builder, graph);

            var doors = RmfGraphBuilder.Fixtures(level.FieldsOf("doors"), "doors", level).ConvertAll(door =>
            {
                var (start, end) = anchors.Of(door.Value, "anchors", "Door");
                return new DoorLine(door.Value.OptionalName("name") ?? door.Key, start, end);
            });
            foreach (var lane in nodeOf.Keys.SelectMany(anchor => lanesAt[anchor]).DistinctBy(lane => lane.Id))
            {
                if (!nodeOf.TryGetValue(lane.Ends.Start, out int from) || !nodeOf.TryGetValue(lane.Ends.End, out int to))
                    continue;
                AddLane(lane, from, to, doors, builder, graph);
                added.Add(lane.Id);
                if (cabins.Find(cabin => cabin.Id == lane.Ends.Start ^ cabin.Id == lane.Ends.End) is { Lift: { } lift } entered
                    && !entered.Visits.Contains(levelId))
                {
                    builder.WarnOfLiftWithoutDoor(lift, lane.Content);
                }
            }
        }
        foreach (var lane in lanes.Where(lane => !added.Contains(lane.Id)))
            graph.Warn(lane.Content, "The anchors of this lane are not on one level, so it is left out, as on export.");
        builder.AddRides(root);
    }

    /// <summary>The entries of a table in the order of their numeric ids, which is the editor's order.</summary>
    private static IEnumerable<(string Key, DocumentNode Value)> ById(DocumentNode owner, string table) =>
        owner.FieldsOf(table).OrderBy(entry => entry.Key.Length).ThenBy(entry => entry.Key, StringComparer.Ordinal);

    /// <summary>Gives the id of the graph that the selection means by its name, or else by its id.</summary>
    private static string ChooseGraph(DocumentNode guided, MapSelection selection, MapGraph graph)
    {
        var graphs = ById(guided, "graphs").Select(entry => (Id: entry.Key, Name: entry.Value.OptionalName("name"))).ToList();
        if (graphs is [])
            throw guided.Fault("This site file has no navigation graph. Add one, with its lanes, in the site editor.");
        // The editor gives every new graph the same name, and graphs that share one can only be told apart by id.
        var byName = graphs.ToLookup(entry => entry.Name);
        var names = graphs.ConvertAll(entry => entry.Name is { } name && byName[name].Count() == 1 ? name : entry.Id);
        int byId = names.Contains(selection.Graph ?? "") ? -1 : graphs.FindIndex(entry => entry.Id == selection.Graph);
        graph.Graphs = MapChoice.OneOf(names, byId >= 0 ? names[byId] : selection.Graph, "graph", "graph", selection);
        return graphs[names.IndexOf(graph.Graphs.Chosen ?? names[0])].Id;
    }

    private static bool IsIn(DocumentNode owner, string graphId) => owner["graphs"] switch
    {
        null or { Text: "All" } => true,
        { } graphs when graphs["Only"] is not null => graphs.ItemsOf("Only").Any(id => id.Id() == graphId),
        { } graphs when graphs["AllExcept"] is not null => graphs.ItemsOf("AllExcept").All(id => id.Id() != graphId),
        { } graphs => throw graphs.Fault("""'graphs' must be "All", {"Only": […]} or {"AllExcept": […]}."""),
    };

    private static int AddVertex(Anchor anchor, bool isStop, DocumentNode[] locations, RmfGraphBuilder builder, MapGraph graph)
    {
        string[] names = [.. locations.Select(location => location.OptionalName("name")).OfType<string>()];
        // A cabin's anchor is a vertex on every level, so its name stands for all of them.
        string? name = anchor.Lift is null ? builder.UnusedName(names.LastOrDefault(), anchor.Place) : null;
        int node = builder.AddVertex(name, anchor.Position, isStop ? anchor.Lift : null, anchor.Place);
        foreach (string other in names.Where(other => other != name))
            graph.AddAlias(other, node);
        foreach (var location in locations)
            builder.WarnOfOptions(key => location[key]);
        return node;
    }

    private static void AddLane(Lane lane, int from, int to, List<DoorLine> doors, RmfGraphBuilder builder, MapGraph graph)
    {
        var (start, end) = (graph.Nodes[from], graph.Nodes[to]);
        var edge = new MapEdge(from, to, graph.Distance(from, to))
        {
            Id = lane.Id,
            Doors = RmfGraphBuilder.DoorsCrossed(doors, (start.X, start.Y), (end.X, end.Y)),
        };
        builder.WarnOfOptions(key => lane.Content[key]);
        var forward = lane.Content["forward"];
        Add(edge, forward);
        switch (lane.Content["reverse"])
        {
            case { Text: "Disable" }: break;
            case null or { Text: "Same" }: Add(edge with { From = to, To = from }, forward); break;
            case { } reverse:
                Add(edge with { From = to, To = from }, reverse["Different"]
                    ?? throw reverse.Fault("""'reverse' must be "Same", "Disable" or {"Different": {…}}."""));
                break;
        }

        void Add(MapEdge directed, DocumentNode? motion)
        {
            double limit = motion?.OptionalNumber("speed_limit", RmfGraphBuilder.SpeedLimits) ?? 0;
            graph.AddEdge(directed with { SpeedLimit = limit }, lane.Content);
            builder.WarnOfOptions(key => motion?[key]);
            if (motion?["dock"]?["duration"] is { } duration)
                graph.Warn(duration, "The 'duration' of docking is not counted. Give the lane's 'seconds' in 'edges'.");
        }
    }

    /// <summary>As on export, the anchors turn with the lift, but the cabin is always set back along x.</summary>
    private static IEnumerable<Anchor> CabinAnchors(DocumentNode lift, Anchors anchors)
    {
        var properties = lift.Required("properties", "lift");
        var cabin = properties.Required("cabin", "lift").Required("Rect", "cabin");
        var (left, right) = anchors.Of(properties, "reference_anchors", "Lift");
        double setback = (cabin.RequiredNumber("depth", "cabin", NumberRange.Amount) / 2)
            + (cabin.OptionalNumber("wall_thickness", NumberRange.Amount) ?? WallThickness)
            + (cabin.OptionalNumber("gap", NumberRange.Amount) ?? Gap)
            + ((cabin["front_door"]?.OptionalNumber("thickness", NumberRange.Amount) ?? DoorThickness) / 2);
        double centreX = ((left.X + right.X) / 2) - setback;
        double centreY = ((left.Y + right.Y) / 2) + (cabin.OptionalNumber("shift", NumberRange.Coordinate) ?? 0);
        var (sin, cos) = Math.SinCos(Math.Atan2(left.X - right.X, left.Y - right.Y));
        HashSet<string> visits =
            [.. lift.FieldsOf("cabin_doors").SelectMany(door => door.Value.ItemsOf("visits")).Select(id => id.Id())];
        foreach (var (id, anchor) in ById(lift, "cabin_anchors"))
        {
            var (x, y) = Position(anchor);
            var position = (centreX + (x * cos) - (y * sin), centreY + (x * sin) + (y * cos));
            yield return new(id, position, anchor, properties.RequiredName("name", "lift"), visits);
        }
    }

    private static (string Start, string End) Ends(DocumentNode owner, string key) => owner.ItemsOf(key) is [var start, var end]
        ? (start.Id(), end.Id())
        : throw owner.Fault($"'{key}' must list two anchors.");

    /// <summary>An anchor may have a position of its own for a category of things, such as doors.</summary>
    private static (double X, double Y) Position(DocumentNode anchor, string category = "General")
    {
        var categorized = anchor["CategorizedTranslate2D"];
        var position = anchor["Translate2D"] ?? categorized?[category] ?? categorized?["General"] ?? anchor["Pose3D"]?["trans"];
        return position?.Items("A position") is [var x, var y, ..]
            ? MapGraph.Point(x, y)
            : throw anchor.Fault("An anchor needs a position, such as \"Translate2D\": [x, y].");
    }

    private sealed record Lane(string Id, (string Start, string End) Ends, DocumentNode Content);

    /// <summary>An anchor in a cabin also has its lift's name, and the ids of the levels that the lift stops at.</summary>
    private sealed record Anchor(
        string Id, (double X, double Y) Position, DocumentNode Place, string? Lift, HashSet<string> Visits);

    /// <summary>The anchors of the site and of all its levels, by id.</summary>
    private sealed class Anchors(DocumentNode root)
    {
        private readonly ILookup<string, DocumentNode> byId = root.FieldsOf("levels").Select(level => level.Value).Append(root)
            .SelectMany(owner => owner.FieldsOf("anchors")).ToLookup(anchor => anchor.Key, anchor => anchor.Value);

        public ((double X, double Y) Start, (double X, double Y) End) Of(DocumentNode owner, string key, string category)
        {
            var (start, end) = Ends(owner, key);
            return (Find(start), Find(end));

            (double X, double Y) Find(string id) => byId.Contains(id)
                ? Position(byId[id].First(), category)
                : throw owner.Fault($"The site has no anchor {Quote(id)}.");
        }
    }
}
