using CoGNeRe.Planning.Kinds.Maps.Sites;

namespace CoGNeRe.Planning.Kinds.Maps.Missions;

/// <summary>What one robot is to do on a map, with names not yet looked up.</summary>
internal sealed record MapMission(string? Start, IReadOnlyList<string> Goals)
{
    /// <summary>The JSON path that errors give the mission.</summary>
    public string Path { get; init; } = "map";

    /// <summary>The map, and the mission's own settings for it.</summary>
    public MapSource Source { get; init; } = new("map");
}
