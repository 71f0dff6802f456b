namespace CoGNeRe.Solvers;

/// <summary>How a solve ended.</summary>
/// <param name="StopReason">Why it ended.</param>
/// <param name="Best">The last solution reported, or null if there was none.</param>
/// <param name="Warnings">What the user should know about the result. The problem's own warnings are not repeated.</param>
/// <param name="Error">The fault, when the reason is <see cref="StopReason.Error"/>.</param>
public sealed record SolveResult(StopReason StopReason, Solution? Best, IReadOnlyList<string> Warnings, Exception? Error)
{
    /// <summary>How many linear programs HiGHS failed to solve.</summary>
    internal long LpFailures { get; init; }
}

/// <summary>Why a solve ended.</summary>
public enum StopReason
{
    /// <summary>Proved: the gap is at most <see cref="Snapshot.OptimalGap"/>.</summary>
    Optimal,

    /// <summary>Proved within the looser gap that was asked for.</summary>
    GapReached,

    /// <summary>The algorithm's own stopping rule fired, with no such proof.</summary>
    Converged,

    /// <summary>Proved that no goal can be reached.</summary>
    Unsolvable,

    /// <summary>Proved that no policy meets the constraints.</summary>
    Infeasible,

    /// <summary>The time ran out.</summary>
    TimeLimit,

    /// <summary>The memory ran out.</summary>
    MemoryLimit,

    /// <summary>The caller cancelled.</summary>
    Cancelled,

    /// <summary>A fault stopped the solver.</summary>
    Error,
}
