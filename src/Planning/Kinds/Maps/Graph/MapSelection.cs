namespace CoGNeRe.Planning.Kinds.Maps.Graph;

/// <summary>Which part of a map file applies to a robot. The same file and selection always give the same graph.</summary>
internal sealed record MapSelection
{
    /// <summary>The JSON path of the object that holds these fields, for errors.</summary>
    public string Path { get; init; } = "map";

    /// <summary>One of the file's nav graphs, by its number (as text) or its name.</summary>
    public string? Graph { get; init; }

    public string? VehicleType { get; init; }

    /// <summary>Whether the robot carries a load. Null lets it use the edges of either case, with a warning.</summary>
    public bool? Loaded { get; init; }

    /// <summary>The name of the LIF load set that the robot carries.</summary>
    public string? LoadSet { get; init; }

    /// <summary>The JSON names of the fields that are set.</summary>
    public IEnumerable<string> GivenFields()
    {
        (string Name, object? Value)[] fields =
            [("graph", Graph), ("vehicleType", VehicleType), ("loaded", Loaded), ("loadSet", LoadSet)];
        return fields.Where(field => field.Value is not null).Select(field => field.Name);
    }
}
