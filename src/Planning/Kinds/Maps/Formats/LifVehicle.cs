using CoGNeRe.Planning.Input.Trees;
using CoGNeRe.Planning.Kinds.Maps.Graph;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Kinds.Maps.Formats;

/// <summary>The vehicle type and load that a LIF file is read for, and which nodes and edges admit them.</summary>
internal sealed class LifVehicle
{
    private static readonly string[] PropertyLists =
    [
        "vehicleTypeNodeProperties", "vehicleTypeEdgeProperties",
        "mobileRobotTypeNodeProperties", "mobileRobotTypeEdgeProperties",
    ];

    private readonly MapGraph graph;

    /// <summary>Null if the file names no vehicle type at all, which leaves everything open.</summary>
    private readonly string? type;
    private readonly bool? loaded;
    private readonly string? loadSet;

    public LifVehicle(IReadOnlyList<DocumentNode> nodesAndEdges, MapSelection selection, MapGraph graph)
    {
        if (selection is { Loaded: false, LoadSet: not null })
            throw new InputException($"{selection.Path}.loadSet: names what the robot carries, but 'loaded' is false.");
        (this.graph, loadSet) = (graph, selection.LoadSet);
        loaded = loadSet is null ? selection.Loaded : true;

        var entries = nodesAndEdges.SelectMany(EntriesOf).ToList();
        var types = entries.SelectMany(TypesOf).Distinct().ToList();
        graph.Warnings.AddRange(Lookalikes.Warnings("vehicle types", types, index => types[index] == selection.VehicleType));
        graph.VehicleTypes = MapChoice.OneOf(types, selection.VehicleType, "vehicleType", "vehicle type", selection);
        type = graph.VehicleTypes.Chosen;

        var sets = entries.Where(entry => entry["loadRestriction"] is not null && Applies(entry))
            .SelectMany(entry => LoadSetsOf(entry["loadRestriction"])).Distinct().ToList();
        graph.LoadSets = new(sets, loadSet);
        if (loadSet is not null && sets.Count > 0 && !sets.Contains(loadSet))
        {
            graph.Warnings.Add(
                $"The file never names the load set {Quote(loadSet)}, so all that lists load sets is closed to it." +
                $"{Suggest(loadSet, sets)} It names {graph.LoadSets.Listed}.");
        }
    }

    /// <summary>Null if the vehicle may use the node or edge. Also finds the vehicle's own properties there.</summary>
    public string? WhyClosed(DocumentNode owner, out DocumentNode? properties)
    {
        properties = null;
        if (type is null)
            return null;
        bool hasEntries = false;
        foreach (var entry in EntriesOf(owner))
        {
            hasEntries = true;
            if (!Applies(entry))
                continue;
            properties = entry;
            return entry["loadRestriction"] is { } restriction ? WhyExcluded(restriction) : null;
        }
        if (!hasEntries)
            graph.Warn(owner, "This lists no vehicle type, which closes it to every vehicle.");
        return $"it has no entry for the vehicle type {Quote(type)}";
    }

    private static IEnumerable<DocumentNode> EntriesOf(DocumentNode owner) => PropertyLists.SelectMany(owner.ItemsOf);

    /// <summary>Version 2 names a type in two parts. They are joined as version 1 suggests: manufacturer.seriesName.</summary>
    private static IEnumerable<string> TypesOf(DocumentNode entry)
    {
        if (entry["mobileRobotTypes"] is { } pairs)
        {
            return pairs.Items("'mobileRobotTypes'")
                .Select(pair => $"{pair.RequiredName("manufacturer", "type")}.{pair.RequiredName("seriesName", "type")}");
        }
        return (entry["vehicleTypeIds"] ?? entry["mobileRobotTypeIds"]) is { } ids
            ? ids.Items("The type ids").Select(id => id.Name("A type id"))
            : [entry.RequiredName("vehicleTypeId", "property")];
    }

    private static IEnumerable<string> LoadSetsOf(DocumentNode? restriction) =>
        restriction?.ItemsOf("loadSetNames").Select(name => name.Name("A load set")) ?? [];

    private bool Applies(DocumentNode entry) => TypesOf(entry).Contains(type);

    private string? WhyExcluded(DocumentNode restriction)
    {
        bool whenLoaded = restriction["loaded"]?.Boolean("'loaded'") ?? true;
        bool whenEmpty = restriction["unloaded"]?.Boolean("'unloaded'") ?? true;
        List<string> sets = whenLoaded ? [.. LoadSetsOf(restriction)] : [];
        if (!whenLoaded && !whenEmpty)
            return "its load restriction admits neither a loaded nor an unloaded vehicle";
        if (whenLoaded && whenEmpty && sets is [])
            return null;

        graph.RestrictsLoads = true;
        switch (loaded)
        {
            case null:
                graph.Warn(restriction, "This 'loadRestriction' is not applied, because 'loaded' is not given.");
                return null;
            case false: return whenEmpty ? null : "it is only for a loaded vehicle";
            case true when !whenLoaded: return "it is only for an unloaded vehicle";
            case true when sets is not [] && loadSet is null:
                graph.Warn(restriction, "These 'loadSetNames' are not applied, because 'loadSet' is not given.");
                return null;
            default:
                return loadSet is null || sets is [] || sets.Contains(loadSet)
                    ? null
                    : $"it does not admit the load set {Quote(loadSet)}";
        }
    }
}
