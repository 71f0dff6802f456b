namespace CoGNeRe.Planning.Kinds.Maps.Network;

/// <summary>The way from one node to a neighbour, with its figures. The three probabilities add up to 1.</summary>
/// <param name="From">The node that it leaves.</param>
/// <param name="To">The node that it aims for.</param>
/// <param name="Seconds">The cost of each attempt.</param>
/// <param name="Arrival">The chance that an attempt arrives.</param>
/// <param name="Retry">The chance that it ends where it began.</param>
/// <param name="Failure">The chance that it strands the robot.</param>
/// <param name="Edge">The index of the map's edge that it follows: the fastest, if several join the two nodes.</param>
/// <param name="Barrier">What forbids the move, if anything does.</param>
internal readonly record struct Move(
    int From, int To, double Seconds, double Arrival, double Retry, double Failure, int Edge, MoveBarrier Barrier)
{
    /// <summary>Probabilities such as 0.7 and 0.3 miss 1 by a few of a double's last digits.</summary>
    public const double Rounding = 1e-15;

    /// <summary>The same move with other chances. What they leave is the chance of arriving.</summary>
    public Move WithChances(double retry, double failure) =>
        this with { Arrival = 1 - retry - failure is > Rounding and var rest ? rest : 0, Retry = retry, Failure = failure };

    /// <summary>A forbidden move never leaves its node, so a search needs no separate test for it.</summary>
    public Move BarredBy(MoveBarrier barrier) => this with { Arrival = 0, Retry = 1, Failure = 0, Barrier = barrier };
}

/// <summary>Why a move may not be made.</summary>
internal enum MoveBarrier : byte
{
    None,

    /// <summary>The edge ends where it starts.</summary>
    Loop,

    /// <summary>The map file closes it to this vehicle or its load.</summary>
    Vehicle,

    /// <summary>An entry of <c>edges</c> says <c>closed</c>.</summary>
    Setting,

    /// <summary>One of the site's <see cref="Closures"/>.</summary>
    Closure,
}
