namespace CoGNeRe.Planning.Kinds.Maps.Graph;

/// <summary>Which part of a map file applies to a robot. The same file and selection always give the same graph.</summary>
internal sealed record MapSelection
{
    /// <summary>The fields' names, in JSON and in a form.</summary>
    public static IReadOnlyList<string> Fields { get; } = ["graph", "vehicleType", "loaded", "loadSet"];

    /// <summary>The JSON path of the object that holds these fields, for errors.</summary>
    public string Path { get; init; } = "map";

    /// <summary>One of the file's nav graphs, by its number (as text) or its name.</summary>
    public string? Graph { get; init; }

    public string? VehicleType { get; init; }

    /// <summary>Whether the robot carries a load. Null lets it use the edges of either case, with a warning.</summary>
    public bool? Loaded { get; init; }

    /// <summary>The name of the LIF load set that the robot carries.</summary>
    public string? LoadSet { get; init; }

    /// <summary>Takes the file's first value where a needed one is missing. For looking at a map, not for planning.</summary>
    public bool IsPreview { get; init; }

    /// <summary>The JSON names of the fields that are set.</summary>
    public IEnumerable<string> GivenFields() => Fields.Zip<string, object?>([Graph, VehicleType, Loaded, LoadSet])
        .Where(field => field.Second is not null).Select(field => field.First);

    /// <summary>The selection with one of <see cref="Fields"/> set from the text of a form field or a flag.</summary>
    /// <exception cref="InputException">The text is no value for that field.</exception>
    public MapSelection With(string field, string text) => field switch
    {
        "graph" => this with { Graph = text },
        "vehicleType" => this with { VehicleType = text },
        "loadSet" => this with { LoadSet = text },
        _ => bool.TryParse(text, out bool loaded)
            ? this with { Loaded = loaded }
            : throw new InputException($"loaded: must be true or false, but is {NearestNames.Quote(text)}."),
    };
}
