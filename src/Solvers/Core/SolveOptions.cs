namespace CoGNeRe.Solvers;

/// <summary>How to solve a problem. Every option has a default.</summary>
public sealed record SolveOptions
{
    /// <summary>The algorithm.</summary>
    public Algorithm Algorithm { get; init; } = Algorithm.Cognere;

    /// <summary>What to optimise. Null means <see cref="Solvers.Objective.Mcmp"/> for a map, else the finite penalty.</summary>
    public Objective? Objective { get; init; }

    /// <summary>D: what it costs to give up, which is allowed in any state.</summary>
    public double DeadEndPenalty { get; init; } = 500;

    /// <summary>U, at least D: what the FP cost charges where the policy is undefined. Null means D.</summary>
    public double? ReplanPenalty { get; init; }

    /// <summary>The time allowed, grounding and heuristics included.</summary>
    public double TimeLimitSeconds { get; init; } = 60;

    /// <summary>The memory allowed, HiGHS's included. Null means half of what the process may use.</summary>
    public double? MemoryLimitMegabytes { get; init; }

    /// <summary>Stop once the proved gap is no more than this.</summary>
    public double RelativeGap { get; init; } = Snapshot.OptimalGap;

    /// <summary>The least time between snapshots. The first and the last never wait.</summary>
    public double SnapshotIntervalSeconds { get; init; } = 0.1;

    /// <summary>The seed of the algorithms that sample.</summary>
    public int Seed { get; init; }

    /// <summary>The most threads to use. Null means the idle cores. With 1, a run to the end is repeatable.</summary>
    public int? Threads { get; init; }

    /// <summary>Whether PPDDL states that differ only in atoms that no longer matter may be merged.</summary>
    public bool MergeStates { get; init; } = true;

    /// <summary>Settings of <see cref="Algorithm.Cognere"/>. Null means its tuned defaults.</summary>
    public CognereOptions? Cognere { get; init; }

    /// <summary>The parts of the default algorithm that are switched off.</summary>
    internal Ablation Ablation { get; init; }

    /// <summary>Starts the clock on the time and memory limits.</summary>
    internal Budget MakeBudget(CancellationToken cancellation)
    {
        double bytes = MemoryLimitMegabytes * (1 << 20) ?? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2;
        return new(TimeLimitSeconds, (long)bytes, cancellation);
    }
}

/// <summary>The algorithms.</summary>
public enum Algorithm
{
    /// <summary>Column generation from plans and cycles.</summary>
    Cognere,

    /// <summary>Value iteration over all reachable states.</summary>
    ValueIteration,

    /// <summary>Real-time dynamic programming.</summary>
    Rtdp,

    /// <summary>Labelled real-time dynamic programming.</summary>
    Lrtdp,

    /// <summary>Improved LAO*.</summary>
    Ilao,

    /// <summary>FF-Replan, run offline on simulated executions.</summary>
    FfReplan,

    /// <summary>Robust-FF.</summary>
    RobustFf,

    /// <summary>The linear program over state values.</summary>
    PrimalLp,

    /// <summary>The linear program over flows.</summary>
    DualLp,
}

/// <summary>What makes one policy better than another.</summary>
public enum Objective
{
    /// <summary>The least expected cost, where a dead end costs the penalty.</summary>
    FinitePenalty,

    /// <summary>The greatest goal probability.</summary>
    MaxProbability,

    /// <summary>The least expected cost among the policies of greatest goal probability.</summary>
    Mcmp,
}
