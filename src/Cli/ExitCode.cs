namespace CoGNeRe.Cli;

/// <summary>What the process exits with. Scripts rely on these numbers.</summary>
internal enum ExitCode
{
    /// <summary>The command did its work. A solve ended <c>optimal</c>, <c>gapReached</c> or <c>converged</c>.</summary>
    Success = 0,

    /// <summary>A fault in the solver, or a file that could not be written.</summary>
    Fault = 1,

    /// <summary>The command line or an input file is wrong.</summary>
    BadInput = 2,

    /// <summary>Proved <c>unsolvable</c> or <c>infeasible</c>.</summary>
    NoSolution = 3,

    /// <summary>The time or memory ran out, and there is a policy.</summary>
    LimitWithPolicy = 4,

    /// <summary>The time or memory ran out before there was any result.</summary>
    LimitWithoutResult = 5,

    /// <summary>Stopped by Ctrl-C or SIGTERM. It is the number that shells report for Ctrl-C.</summary>
    Interrupted = 130,
}
