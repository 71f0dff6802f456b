using CoGNeRe.Planning.Input.Trees;
using CoGNeRe.Planning.Kinds.Maps.Graph;

namespace CoGNeRe.Planning.Kinds.Maps.Formats;

/// <summary>
/// Reads a Layout Interchange Format file (VDMA, for VDA 5050) of version 1 or 2, for one vehicle. The specification's own
/// examples quote numbers and leave out required lists, and files mix the field names of both versions. So only what planning
/// needs is required here, under either name.
/// </summary>
internal sealed class LifReader : IMapFormat
{
    private static readonly string[] HeightLimits =
        ["maxHeight", "minHeight", "maximumMobileRobotHeight", "minimumLoadHandlingDeviceHeight"];

    private static readonly string[] RotationSpeedLimits = ["maxRotationSpeed", "maximumRotationSpeed"];

    public string Name => "lif";

    public string Description => "a LIF file";

    public IReadOnlyList<string> TellingKeys => ["layouts", "origins"];

    public IReadOnlyList<string> SelectionFields => ["vehicleType", "loaded", "loadSet"];

    public void Read(DocumentNode root, MapSelection selection, MapGraph graph)
    {
        var layouts = root.ItemsOf("origins").Prepend(root).Index()
            .SelectMany(origin => origin.Item.ItemsOf("layouts").Select(layout => (Origin: origin.Index, Content: layout)))
            .ToList();
        var nodes = layouts.SelectMany(layout => layout.Content.ItemsOf("nodes")).ToList();
        var edges = layouts.SelectMany(layout => layout.Content.ItemsOf("edges")).ToList();
        var vehicle = new LifVehicle([.. nodes, .. edges], selection, graph);
        var floors = new List<Floor>();
        foreach (var (index, (origin, layout)) in layouts.Index())
        {
            var own = layout.ItemsOf("nodes");
            bool hasSeveralMaps = own.Select(node => node.OptionalName("mapId")).OfType<string>().Distinct().Skip(1).Any();
            foreach (var node in own)
            {
                string? mapId = node.OptionalName("mapId");
                var (x, y) = MapGraph.Point(node.Required("nodePosition", "node"));
                string level = (hasSeveralMaps ? mapId : null) ?? layout.OptionalName("layoutId") ?? "";
                string? closed = vehicle.WhyClosed(node, out var properties);
                graph.AddNode(
                    new(node.RequiredName("nodeId", "node"), x, y, level) { MapId = mapId, ClosedBecause = closed }, node);
                floors.Add(new(origin, index, layout.OptionalName("layoutLevelId"), mapId, properties?["theta"]));
                if (closed is null && properties is { } open)
                    WarnOfUnevaluated(open, graph);
            }
        }
        foreach (var edge in edges)
            ReadEdge(edge, vehicle, floors, graph);
        AddAliases([.. layouts.SelectMany(layout => layout.Content.ItemsOf("stations"))], nodes, graph);
    }

    private static void ReadEdge(DocumentNode edge, LifVehicle vehicle, List<Floor> floors, MapGraph graph)
    {
        int from = graph.NodeNamedBy(edge.Required("startNodeId", "edge"));
        int to = graph.NodeNamedBy(edge.Required("endNodeId", "edge"));
        var way = Curve.Straight(graph.Nodes[to].X - graph.Nodes[from].X, graph.Nodes[to].Y - graph.Nodes[from].Y);
        if (floors[from].Origin != floors[to].Origin)
        {
            graph.Warn(edge, "This edge joins two origins, whose positions cannot be compared. Give its 'seconds' in 'edges'.");
            way = default;
        }
        var read = new MapEdge(from, to, way.Length)
        {
            Id = edge.OptionalName("edgeId"),
            Rise = floors[from].DiffersFrom(floors[to]) ? Rise.Transition : Rise.None,
            ClosedBecause = vehicle.WhyClosed(edge, out var found),
        };
        if (!read.Usable || found is not { } properties || !graph.Nodes[from].Usable || !graph.Nodes[to].Usable)
        {
            graph.AddEdge(read, edge);
            return;
        }

        if (properties["trajectory"] is { } trajectory)
        {
            if (Nurbs.Measure(trajectory) is { } curve)
                way = curve;
            else
                graph.Warn(trajectory, "This trajectory is not a valid NURBS, so its edge is measured in a straight line.");
        }
        double? guided = properties["physicalLineGuidedProperty"]?.OptionalNumber("length", NumberRange.Amount);
        double? limit = properties.OptionalNumber("maxSpeed", NumberRange.Amount)
            ?? properties.OptionalNumber("maximumSpeed", NumberRange.Amount);
        read = read with
        {
            Length = Math.Max(read.Length, guided ?? way.Length),
            SpeedLimit = limit ?? 0,
            // LIF says "no limit" by leaving the field out, so a limit of 0 forbids the edge.
            ClosedBecause = limit is 0 ? "its speed limit is 0" : null,
        };
        WarnOfUnevaluated(properties, graph);
        foreach (var headings in ReadHeadings(properties, way, (floors[from].Theta, floors[to].Theta), graph))
            graph.AddEdge(read with { Headings = headings }, edge);
    }

    /// <summary>One entry for each orientation that the vehicle may have on the edge. Each becomes an edge of its own.</summary>
    private static IEnumerable<Headings?> ReadHeadings(
        DocumentNode properties, Curve way, (DocumentNode? Start, DocumentNode? End) theta, MapGraph graph)
    {
        var atStart = ReadRotation(properties, "rotationAtStartNodeAllowed");
        var atEnd = ReadRotation(properties, "rotationAtEndNodeAllowed");
        if (((atStart == Rotation.None ? theta.Start : null) ?? (atEnd == Rotation.None ? theta.End : null)) is { } angle)
            graph.Warn(angle, "'theta' is not checked against the limits on rotation at this node.");
        DocumentNode[] orientations = (properties["vehicleOrientation"] ?? properties["mobileRobotOrientation"]) is { } only
            ? [only]
            : [.. properties.ItemsOf("vehicleOrientations"), .. properties.ItemsOf("mobileRobotOrientations")];
        if (orientations is [])
        {
            if ((atStart & atEnd) != Rotation.Both)
                graph.Warn(properties, "This edge limits rotation but gives no orientation, so all its turns are allowed.");
            return [null];
        }

        bool isGlobal = string.Equals(properties.OptionalName("orientationType"), "GLOBAL", StringComparison.OrdinalIgnoreCase);
        bool turnsOnEdge = properties["rotationAllowed"]?.Boolean("'rotationAllowed'")
            ?? properties["reachOrientationBeforeEntering"]?.Boolean("'reachOrientationBeforeEntering'") is false;
        var (start, end) = isGlobal ? (0, 0) : (way.StartDirection, way.EndDirection);
        return orientations.Select(given => given.Number("An orientation", NumberRange.Coordinate)).Distinct()
            .Select(orientation => new Headings(turnsOnEdge ? null : start + orientation, end + orientation, atStart, atEnd));
    }

    private static Rotation ReadRotation(DocumentNode properties, string key) =>
        properties.OptionalName(key)?.ToUpperInvariant() switch
        {
            null or "BOTH" => Rotation.Both,
            "NONE" => Rotation.None,
            "CCW" => Rotation.Counterclockwise,
            "CW" => Rotation.Clockwise,
            _ => throw properties.Required(key, "property").Fault($"'{key}' must be NONE, CCW, CW or BOTH."),
        };

    private static void WarnOfUnevaluated(DocumentNode properties, MapGraph graph)
    {
        foreach (string key in HeightLimits)
        {
            if (properties[key] is { } limit)
                graph.Warn(limit, $"'{key}' is not evaluated. Close the edges that the robot or its load does not fit.");
        }
        foreach (string key in RotationSpeedLimits)
        {
            if (properties[key] is { } limit)
                graph.Warn(limit, $"'{key}' is not evaluated: turning is taken to need no time.");
        }
        foreach (var action in properties.ItemsOf("actions"))
        {
            if (action["requirementType"]?.Text == "REQUIRED" && action["blockingType"]?.Text is "HARD" or "SOFT")
            {
                string type = NearestNames.Quote(action["actionType"]?.Text ?? "");
                graph.Warn(action, $"The required action {type} stops the robot, but is taken to need no time.");
            }
        }
    }

    /// <summary>A name means a node's id, else a station's id, else a station's or node's name for people.</summary>
    private static void AddAliases(List<DocumentNode> stations, List<DocumentNode> nodes, MapGraph graph)
    {
        var ids = stations.Select(station => station.OptionalName("stationId")).ToHashSet();
        foreach (var station in stations)
        {
            foreach (int node in station.ItemsOf("interactionNodeIds").Select(graph.NodeNamedBy))
            {
                graph.AddAlias(station.RequiredName("stationId", "station"), node);
                AddLabel(station["stationName"], node);
            }
        }
        foreach (var (index, node) in nodes.Index())
            AddLabel(node["nodeName"], index);

        void AddLabel(DocumentNode? label, int node)
        {
            if (label?.Text is { Length: > 0 } name && !ids.Contains(name))
                graph.AddAlias(name, node);
        }
    }

    /// <summary>Where a node is, and the orientation that the vehicle must have on it.</summary>
    private readonly record struct Floor(int Origin, int Layout, string? LevelId, string? MapId, DocumentNode? Theta)
    {
        /// <summary>Between layouts their level ids decide, as a floor may have several maps. Else the maps do.</summary>
        public bool DiffersFrom(Floor other) => Layout != other.Layout && LevelId is not null && other.LevelId is not null
            ? LevelId != other.LevelId
            : MapId is not null && other.MapId is not null && MapId != other.MapId;
    }
}
