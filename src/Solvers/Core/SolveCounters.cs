using System.Diagnostics;

namespace CoGNeRe.Solvers.Core;

/// <summary>The running counts behind <see cref="SolveStats"/>. Any of a solve's threads may add to them.</summary>
internal sealed class SolveCounters
{
    private static readonly AsyncLocal<SolveCounters?> Running = new();

    private long iterations, plans, cycles, rows, columns, lpTicks, lpRuns, lpPivots, lpFailures;

    /// <summary>
    /// Those of the solve that this thread works for, if any. It is for a heuristic that runs HiGHS, which is handed none.
    /// </summary>
    public static SolveCounters? Current
    {
        get => Running.Value;
        set => Running.Value = value;
    }

    /// <summary>The solve's main space, once there is one.</summary>
    public StateSpace? Space { get; set; }

    public void CountIteration() => Interlocked.Increment(ref iterations);

    public void CountPlans(long count = 1) => Interlocked.Add(ref plans, count);

    public void CountCycles(long count = 1) => Interlocked.Add(ref cycles, count);

    public void SetLpSize(int rowCount, int columnCount) => (rows, columns) = (rowCount, columnCount);

    public void CountLpRun(int pivots)
    {
        Interlocked.Increment(ref lpRuns);
        Interlocked.Add(ref lpPivots, pivots);
    }

    /// <summary>Any failure gives the job a warning, even where the solver can carry on.</summary>
    public void CountLpFailure() => Interlocked.Increment(ref lpFailures);

    /// <summary>Counts the time since a <see cref="Stopwatch"/> timestamp as HiGHS's.</summary>
    public void AddLpTime(long since) => Interlocked.Add(ref lpTicks, Stopwatch.GetElapsedTime(since).Ticks);

    public SolveStats Read() => new()
    {
        States = Space?.StateCount ?? 0,
        Iterations = iterations,
        Plans = plans,
        Cycles = cycles,
        Rows = rows,
        Columns = columns,
        LpSeconds = TimeSpan.FromTicks(lpTicks).TotalSeconds,
        LpRuns = lpRuns,
        LpPivots = lpPivots,
        LpFailures = lpFailures,
    };
}
