namespace CoGNeRe.Planning.Kinds.Maps.Missions;

/// <summary>All that a map problem says besides the map itself, with names not yet looked up.</summary>
internal sealed record MapMission(string? Start, IReadOnlyList<string> Goals)
{
    /// <summary>The JSON path that errors give the mission.</summary>
    public string Path { get; init; } = "map";

    /// <summary>Metres a second.</summary>
    public double Speed { get; init; } = 1;

    /// <summary>Null if not given, in which case a map that has lifts warns of the default.</summary>
    public double? LiftSeconds { get; init; }

    public string? VehicleType { get; init; }

    /// <summary>Whether a LIF vehicle carries a load. Null lets it use the edges of either case.</summary>
    public bool? Loaded { get; init; }

    public EdgeDefaults Defaults { get; init; } = new();

    public IReadOnlyList<EdgeSetting> Edges { get; init; } = [];

    public IReadOnlyList<PassageSetting> Passages { get; init; } = [];
}

/// <summary>What holds for an edge unless its own setting says otherwise.</summary>
internal sealed record EdgeDefaults
{
    public double RetryProbability { get; init; }

    public double FailureProbability { get; init; }

    /// <summary>Used by each attempt at a move.</summary>
    public IReadOnlyDictionary<string, double> Resources { get; init; } = new Dictionary<string, double>();

    /// <summary>Used in addition, for each metre of the edge's length.</summary>
    public IReadOnlyDictionary<string, double> ResourcesPerMeter { get; init; } = new Dictionary<string, double>();
}

/// <summary>One direction of travel between two nodes.</summary>
internal sealed record EdgeName(string From, string To);

/// <summary>What is known of one edge. Null leaves a figure to the map or the defaults.</summary>
internal sealed record EdgeSetting(EdgeName Edge)
{
    public double? Seconds { get; init; }

    public double? RetryProbability { get; init; }

    public double? FailureProbability { get; init; }

    public bool Closed { get; init; }

    public IReadOnlyDictionary<string, double>? Resources { get; init; }
}

/// <summary>
/// Edges that are open or blocked together, for the whole mission. With no edges, those of the door of that name.
/// </summary>
internal sealed record PassageSetting(string Name, double BlockedProbability, double CheckSeconds, IReadOnlyList<EdgeName> Edges);
