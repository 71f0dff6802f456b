namespace CoGNeRe.Planning.Kinds.Maps.Graph;

/// <summary>Whether an edge changes floor.</summary>
internal enum Rise
{
    None,

    /// <summary>A ride in a lift, which has no length to price it by.</summary>
    Lift,

    /// <summary>An edge between floors that may be a ramp as well as a lift, so only a given lift time adds to it.</summary>
    Transition,
}

/// <summary>A directed edge as the map file has it, with its length in metres. Several may join the same two nodes.</summary>
internal readonly record struct MapEdge(int From, int To, double Length)
{
    /// <summary>The file's own id for the edge, or null if the format has none.</summary>
    public string? Id { get; init; }

    /// <summary>Metres a second. There is no limit unless it is positive.</summary>
    public double SpeedLimit { get; init; }

    /// <summary>The share of its own speed that the robot may drive at, above 0 and at most 1.</summary>
    public double SpeedShare { get; init; } = 1;

    /// <summary>The driving time that the file states, in place of one from length and speed.</summary>
    public double? StatedSeconds { get; init; }

    /// <summary>The names of the doors that the edge crosses.</summary>
    public IReadOnlyList<string> Doors { get; init; } = [];

    public Rise Rise { get; init; }

    /// <summary>The name of the lift, if the edge is a ride in one.</summary>
    public string? Lift { get; init; }

    /// <summary>How the robot must face on the edge, or null if it is free. See <see cref="MapGraph.MayTurn"/>.</summary>
    public Headings? Headings { get; init; }

    /// <summary>
    /// Why the map closes the edge to this robot, or null. It completes "the edge is closed because …". An edge at a closed
    /// node is closed too.
    /// </summary>
    public string? ClosedBecause { get; init; }

    public bool Usable => ClosedBecause is null;

    /// <summary>The seconds that a robot of this speed drives for, without doors and lifts.</summary>
    public double DrivingSeconds(double speed) =>
        StatedSeconds ?? Length / (SpeedLimit > 0 ? Math.Min(speed * SpeedShare, SpeedLimit) : speed * SpeedShare);
}
