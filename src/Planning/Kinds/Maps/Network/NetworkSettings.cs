namespace CoGNeRe.Planning.Kinds.Maps.Network;

/// <summary>
/// What a site, a mission or a robot says about driving on a map, with names not yet looked up. Settings are laid over one
/// another, and a null leaves a figure to the settings below.
/// </summary>
internal sealed record NetworkSettings
{
    /// <summary>The JSON path that errors give these settings.</summary>
    public string Path { get; init; } = "map";

    /// <summary>Metres a second.</summary>
    public double? Speed { get; init; }

    public double? LiftSeconds { get; init; }

    public double? DoorSeconds { get; init; }

    public EdgeDefaults Defaults { get; init; } = EdgeDefaults.None;

    public IReadOnlyList<EdgeSetting> Edges { get; init; } = [];

    public IReadOnlyList<PassageSetting> Passages { get; init; } = [];

    public bool IsEmpty => Speed is null && LiftSeconds is null && DoorSeconds is null && Defaults == EdgeDefaults.None
        && Edges.Count == 0 && Passages.Count == 0;
}

/// <summary>What holds for an edge unless its own setting says otherwise.</summary>
internal sealed record EdgeDefaults
{
    public static EdgeDefaults None { get; } = new();

    public double? RetryProbability { get; init; }

    public double? FailureProbability { get; init; }

    /// <summary>A rate of failure by distance, which is a risk in addition to <see cref="FailureProbability"/>.</summary>
    public double? FailuresPerKilometer { get; init; }

    /// <summary>Used by each attempt at a move.</summary>
    public IReadOnlyDictionary<string, double>? Resources { get; init; }

    /// <summary>Used in addition, for each metre of the edge's length.</summary>
    public IReadOnlyDictionary<string, double>? ResourcesPerMeter { get; init; }

    public EdgeDefaults Over(EdgeDefaults below) => new()
    {
        RetryProbability = RetryProbability ?? below.RetryProbability,
        FailureProbability = FailureProbability ?? below.FailureProbability,
        FailuresPerKilometer = FailuresPerKilometer ?? below.FailuresPerKilometer,
        Resources = Merge(Resources, below.Resources),
        ResourcesPerMeter = Merge(ResourcesPerMeter, below.ResourcesPerMeter),
    };

    /// <summary>The amounts of both, with those from <paramref name="above"/> where both name a resource.</summary>
    public static IReadOnlyDictionary<string, double>? Merge(
        IReadOnlyDictionary<string, double>? above, IReadOnlyDictionary<string, double>? below) =>
        above is null || below is null
            ? above ?? below
            : below.Keys.Union(above.Keys).ToDictionary(name => name, name => (above.ContainsKey(name) ? above : below)[name]);
}

/// <summary>One direction of travel between two nodes.</summary>
internal sealed record EdgeName(string From, string To);

/// <summary>What is known of one edge. Null leaves a figure to the map or the defaults.</summary>
internal sealed record EdgeSetting(EdgeName Edge)
{
    public double? Seconds { get; init; }

    public double? RetryProbability { get; init; }

    public double? FailureProbability { get; init; }

    public bool? Closed { get; init; }

    public IReadOnlyDictionary<string, double>? Resources { get; init; }

    public EdgeSetting Over(EdgeSetting? below) => below is null ? this : this with
    {
        Seconds = Seconds ?? below.Seconds,
        RetryProbability = RetryProbability ?? below.RetryProbability,
        FailureProbability = FailureProbability ?? below.FailureProbability,
        Closed = Closed ?? below.Closed,
        Resources = EdgeDefaults.Merge(Resources, below.Resources),
    };
}

/// <summary>Edges that are open or blocked together. With no edges, those of the door or lift of that name.</summary>
internal sealed record PassageSetting(string Name, double BlockedProbability)
{
    public double? CheckSeconds { get; init; }

    public double? ClearSeconds { get; init; }

    public IReadOnlyList<EdgeName> Edges { get; init; } = [];
}
