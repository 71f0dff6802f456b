using CoGNeRe.Planning.Input.Trees;
using CoGNeRe.Planning.Kinds.Maps.Graph;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Kinds.Maps.Formats;

/// <summary>Reads an openTCS plant model, which is in millimetres. Its vehicles serve as vehicle types.</summary>
internal sealed class OpenTcsReader : IMapFormat
{
    private const double MillimetresPerMetre = 1000;

    private static readonly string[] Dimensions = ["length", "width", "height"];

    public string Name => "openTcs";

    public string Description => "an openTCS plant model";

    public IReadOnlyList<string> TellingKeys => ["<model>"];

    public IReadOnlyList<string> SelectionFields => ["vehicleType"];

    public void Read(DocumentNode root, MapSelection selection, MapGraph graph)
    {
        var model = root.ItemsOf("<model>") is [var only] ? only : root;
        if (model["<point>"] is null)
            throw model.Fault("This <model> has no <point>, so it is no openTCS plant model.");
        var vehicles = model.ItemsOf("<vehicle>");
        string[] names = [.. vehicles.Select(vehicle => vehicle.RequiredName("name", "vehicle"))];
        graph.VehicleTypes = selection.VehicleType is { } given
            ? MapChoice.OneOf(names, given, "vehicleType", "vehicle", selection)
            : new(names, null);
        DocumentNode? chosen = selection.VehicleType is null ? null : vehicles[Array.IndexOf(names, selection.VehicleType)];

        var boxes = (chosen is { } one ? [one] : vehicles).SelectMany(vehicle => vehicle.ItemsOf("<boundingBox>")).ToList();
        double?[] largest = [.. Dimensions.Select(side => boxes.Max(box => box.OptionalNumber(side, NumberRange.Amount)))];
        foreach (var point in model.ItemsOf("<point>"))
            ReadPoint(point, largest, graph);
        foreach (var path in model.ItemsOf("<path>"))
        {
            ReadDirection(path, reverse: false, chosen, graph);
            ReadDirection(path, reverse: true, chosen, graph);
        }
        foreach (var location in model.ItemsOf("<location>"))
        {
            string name = location.RequiredName("name", "location");
            foreach (var link in location.ItemsOf("<link>"))
                graph.AddAlias(name, graph.NodeNamedBy(link.Required("point", "link")));
            if (IsTrue(location, "locked"))
                graph.Warn(location, $"The location {Quote(name)} is locked, but its points can still be driven to.");
        }
        foreach (var block in model.ItemsOf("<block>"))
            graph.Warn(block, "Waiting for another vehicle to leave a <block> is not counted.");
    }

    private static bool IsTrue(DocumentNode element, string attribute) =>
        element[attribute] is { } value && (value.Text is "1" or "0" ? value.Text == "1" : value.Boolean($"'{attribute}'"));

    private static string? PropertyOf(DocumentNode? element, string name) =>
        element?.ItemsOf("<property>").Where(property => property["name"]?.Text == name)
            .Select(property => property["value"]?.Text).FirstOrDefault();

    private static void ReadPoint(DocumentNode point, double?[] largestVehicle, MapGraph graph)
    {
        var node = new MapNode(
            point.RequiredName("name", "point"), Metres("positionX", "xPosition"), Metres("positionY", "yPosition"), "");
        graph.AddNode(node with { MapId = PropertyOf(point, "vda5050:mapId") }, point);
        // openTCS itself routes by bounding boxes only if it is configured to, and the model does not say whether it is.
        if (point.ItemsOf("<maxVehicleBoundingBox>") is [var box, ..]
            && Dimensions.Zip(largestVehicle).Any(side => side.Second > box.OptionalNumber(side.First, NumberRange.Amount)))
        {
            graph.Warn(box, "A vehicle is larger than this 'maxVehicleBoundingBox', which is not applied.");
        }

        double Metres(string attribute, string beforeVersion7) =>
            point.RequiredNumber(point[beforeVersion7] is null ? attribute : beforeVersion7, "point", NumberRange.Coordinate)
            / MillimetresPerMetre;
    }

    private static void ReadDirection(DocumentNode path, bool reverse, DocumentNode? vehicle, MapGraph graph)
    {
        int source = graph.NodeNamedBy(path.Required("sourcePoint", "path"));
        int destination = graph.NodeNamedBy(path.Required("destinationPoint", "path"));
        string velocity = reverse ? "maxReverseVelocity" : "maxVelocity";
        double limit = reverse
            ? path.OptionalNumber(velocity, NumberRange.Amount) ?? 0
            : path.RequiredNumber(velocity, "path", NumberRange.Amount);
        if (limit == 0)
            return;

        limit = Math.Min(limit, vehicle?.OptionalNumber(velocity, NumberRange.Amount) ?? limit);
        double? length = path.OptionalNumber("length", NumberRange.Amount) / MillimetresPerMetre;
        var (from, to) = reverse ? (destination, source) : (source, destination);
        var edge = new MapEdge(from, to, length ?? graph.Distance(from, to))
        {
            Id = path.OptionalName("name"),
            SpeedLimit = limit / MillimetresPerMetre,
            // The vehicle waits for these devices, as for a door.
            Doors =
            [
                .. path.ItemsOf("<peripheralOperation>").Where(operation => IsTrue(operation, "completionRequired"))
                    .Select(operation => operation.RequiredName("locationName", "peripheral operation")).Distinct(),
            ],
            ClosedBecause = IsTrue(path, "locked") ? "its path is locked"
                : limit == 0 ? $"the vehicle's '{velocity}' is 0"
                : HasInfiniteCost(path, reverse, vehicle, graph) ? "its routing cost is infinite for this vehicle"
                : null,
        };
        graph.AddEdge(edge, path);
    }

    /// <summary>A path's properties may give a cost for each routing group. An infinite one is how a group is kept out.</summary>
    private static bool HasInfiniteCost(DocumentNode path, bool reverse, DocumentNode? vehicle, MapGraph graph)
    {
        string prefix = reverse ? "tcs:routingCostReverse" : "tcs:routingCostForward";
        string own = prefix + PropertyOf(vehicle, "tcs:routingGroup");
        foreach (var property in path.ItemsOf("<property>"))
        {
            if (property["name"]?.Text is not { } name || !name.StartsWith(prefix, StringComparison.Ordinal))
                continue;
            if (name == own && property["value"]?.Text is "Infinity" or "NaN")
                return true;
            if (name == own)
                graph.Warn(property, $"{Quote(name)} is not applied, since it is not in seconds.");
            else if (vehicle is null)
                graph.Warn(property, $"{Quote(name)} is not applied. Give a vehicle of that routing group as 'vehicleType'.");
        }
        return false;
    }
}
