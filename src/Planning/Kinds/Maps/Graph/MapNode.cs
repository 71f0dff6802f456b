namespace CoGNeRe.Planning.Kinds.Maps.Graph;

/// <summary>A place on a map, in metres. The level is empty on a map that names none.</summary>
internal sealed record MapNode(string Name, double X, double Y, string Level)
{
    /// <summary>The id of the robot's own map that the position is on, if the file gives one. VDA 5050 orders carry it.</summary>
    public string? MapId { get; init; }

    /// <summary>False where the file gives no name, and <see cref="Name"/> is made from the node's index.</summary>
    public bool IsNamed { get; init; } = true;

    /// <summary>Why the map closes the node to this robot, or null. It completes "the node is closed because …".</summary>
    public string? ClosedBecause { get; init; }

    public bool Usable => ClosedBecause is null;
}
