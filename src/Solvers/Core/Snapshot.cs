using System.Text.Json.Serialization;

namespace CoGNeRe.Solvers;

/// <summary>
/// The exactly evaluated figures of the best policy at one moment, and how far from optimal it is proved to be.
/// </summary>
public sealed record Snapshot
{
    /// <summary>The largest gap at which a policy is called optimal.</summary>
    public const double OptimalGap = 1e-6;

    /// <summary>The snapshot's number within its job, from 1.</summary>
    public required int Sequence { get; init; }

    /// <summary>Seconds since the job started.</summary>
    public required double ElapsedSeconds { get; init; }

    /// <summary>The chance of reaching a goal.</summary>
    public required double GoalProbability { get; init; }

    /// <summary>The chance of giving up, of having no action, or of entering states that the policy never leaves.</summary>
    public required double DeadEndProbability { get; init; }

    /// <summary>The chance of reaching a state where the policy is undefined.</summary>
    public required double ReplanProbability { get; init; }

    /// <summary>The expected cost of the actions taken until a goal, a dead end or a replan.</summary>
    public required double McmpCost { get; init; }

    /// <summary>The MCMP cost plus each penalty times the chance of paying it.</summary>
    public required double FpCost { get; init; }

    /// <summary>The expected use of each resource.</summary>
    public required IReadOnlyDictionary<string, double> Resources { get; init; }

    /// <summary>A proved lower limit on the cost that the objective minimises. Null when it minimises no cost.</summary>
    public required double? CostBound { get; init; }

    /// <summary>A proved upper limit on any policy's goal probability.</summary>
    public required double ProbabilityBound { get; init; }

    /// <summary>The proved relative distance from the optimum. Null while the policy does not meet the constraints.</summary>
    public required double? Gap { get; init; }

    /// <summary>Whether the policy meets the constraints. Null when there are none.</summary>
    public bool? MeetsConstraints { get; init; }

    /// <summary>The number of rules in the policy.</summary>
    public required int PolicyStates { get; init; }

    /// <summary>On a map: how long the mission takes if it succeeds. Left out if it never does.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Arrival? Arrival { get; init; }

    /// <summary>On a map whose rules leave cases open: estimates for a robot that asks what to do in those too.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public SimulatedFigures? Simulated { get; init; }

    /// <summary>The work done so far.</summary>
    public required SolveStats Stats { get; init; }
}

/// <summary>The work that a solver has done. A count that means nothing for the algorithm is 0.</summary>
public sealed record SolveStats
{
    /// <summary>States seen.</summary>
    public long States { get; init; }

    /// <summary>Rounds of the algorithm's main loop.</summary>
    public long Iterations { get; init; }

    /// <summary>Plans found by deterministic search.</summary>
    public long Plans { get; init; }

    /// <summary>Cycles found by deterministic search.</summary>
    public long Cycles { get; init; }

    /// <summary>Rows of the latest linear program.</summary>
    public long Rows { get; init; }

    /// <summary>Columns of the latest linear program.</summary>
    public long Columns { get; init; }

    /// <summary>Seconds spent inside HiGHS.</summary>
    public double LpSeconds { get; init; }

    /// <summary>How often HiGHS was run.</summary>
    public long LpRuns { get; init; }

    /// <summary>Simplex pivots in all those runs.</summary>
    public long LpPivots { get; init; }

    /// <summary>Linear programs that HiGHS failed to solve.</summary>
    public long LpFailures { get; init; }
}

/// <summary>A policy with its figures.</summary>
/// <param name="Snapshot">The figures.</param>
/// <param name="Policy">The policy. Snapshots that only tighten a bound share the same instance.</param>
public sealed record Solution(Snapshot Snapshot, Policy Policy);
