using CoGNeRe.Planning.Kinds.Maps.Places;
using CoGNeRe.Planning.Kinds.Maps.Sites;

namespace CoGNeRe.Planning.Kinds.Maps.Missions;

/// <summary>What one robot is to do on a map, with names not yet looked up.</summary>
internal sealed record MapMission
{
    /// <summary>The JSON path that errors give the mission.</summary>
    public string Path { get; init; } = "map";

    /// <summary>The JSON path of the object that holds the start and the battery, if that is not <see cref="Path"/>.</summary>
    public string? RobotPath { get; init; }

    /// <summary>The map, and the mission's own settings for it.</summary>
    public MapSource Source { get; init; } = new("map");

    public StartSetting? Start { get; init; }

    public IReadOnlyList<string> Goals { get; init; } = [];

    public IReadOnlyList<StopSetting> Stops { get; init; } = [];

    public BatterySetting? Battery { get; init; }
}

/// <summary>Where the robot is and what it knows. With a pose, the state names no node.</summary>
internal sealed record StartSetting(MapState State, Pose? Pose = null)
{
    public static StartSetting At(string node) => new(new MapState(node, [], []));
}

/// <summary>Something to do at any one of some nodes, once the stops in <paramref name="After"/> have been served.</summary>
internal sealed record StopSetting(string Name, IReadOnlyList<string> Nodes, double Seconds, IReadOnlyList<string> After);

/// <summary>A battery, in units of the resource <c>energy</c>. The level is null if it is left to the start.</summary>
internal sealed record BatterySetting(double? Level, double Capacity, double Reserve, IReadOnlyList<ChargerSetting> Chargers);

internal sealed record ChargerSetting(string Node, double SecondsPerUnit);
