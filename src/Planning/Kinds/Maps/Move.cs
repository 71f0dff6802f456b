namespace CoGNeRe.Planning.Kinds.Maps;

/// <summary>One way to move, with all that the mission says of it. The three probabilities add up to 1.</summary>
/// <param name="From">The node that it leaves.</param>
/// <param name="To">The node that it aims for.</param>
/// <param name="Seconds">The cost of each attempt.</param>
/// <param name="Arrival">The chance that an attempt arrives.</param>
/// <param name="Retry">The chance that it ends where it began.</param>
/// <param name="Failure">The chance that it strands the robot.</param>
/// <param name="Passages">A bit for each passage that must be known to be open.</param>
internal readonly record struct Move(
    int From, int To, double Seconds, double Arrival, double Retry, double Failure, ulong Passages);
