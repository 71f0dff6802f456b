namespace CoGNeRe.Planning.Kinds.Maps.Graph;

/// <summary>The ways in which a robot may turn on the spot.</summary>
[Flags]
internal enum Rotation
{
    None = 0,
    Counterclockwise = 1,
    Clockwise = 2,
    Both = Counterclockwise | Clockwise,
}

/// <summary>Which way a robot faces at the two ends of an edge, and how it may rotate on the nodes there.</summary>
/// <param name="Start">Radians from the x axis as the robot leaves the start node, or null if any heading will do.</param>
/// <param name="End">The same as it reaches the end node.</param>
/// <param name="AtStart">How it may rotate on the start node before it enters the edge.</param>
/// <param name="AtEnd">How it may rotate on the end node after the edge.</param>
internal sealed record Headings(double? Start, double? End, Rotation AtStart, Rotation AtEnd)
{
    /// <summary>Five degrees. Layouts are drawn by hand with rounded angles, so a smaller kink is taken as straight on.</summary>
    private const double Straight = 5 * Math.PI / 180;

    public bool LimitsRotation => (AtStart & AtEnd) != Rotation.Both;

    /// <summary>
    /// Both edges must allow a rotation. One direction is enough for any angle, since the robot can turn the long way round.
    /// </summary>
    public static bool AllowTurn(Headings? arriving, Headings? leaving) =>
        arriving?.End is not { } before || leaving?.Start is not { } after
        || (arriving.AtEnd & leaving.AtStart) != Rotation.None
        || Math.Abs(Math.IEEERemainder(after - before, Math.Tau)) <= Straight;
}
