using System.Diagnostics;

namespace CoGNeRe.Solvers.Core;

/// <summary>
/// Spaces snapshots out in time. The first and the last go at once. A change that comes too soon goes by timer, so it
/// does not wait for the solver's next step, however long that takes.
/// </summary>
/// <param name="gate">The lock that guards whatever <paramref name="make"/> reads.</param>
/// <param name="intervalSeconds">The least time between snapshots.</param>
/// <param name="make">Makes the current solution, given its sequence number.</param>
/// <param name="report">Where solutions go.</param>
/// <param name="resumption">An earlier run, whose numbers this one carries on.</param>
internal sealed class SnapshotFeed(
    Lock gate, double intervalSeconds, Func<int, Solution> make, Action<Solution>? report, Resumption? resumption)
    : IDisposable
{
    private const double LongestWaitSeconds = 86_400;

    private Solution? last = resumption is { IsSameRequest: true } ? resumption.Last : null;
    private int sequence = resumption?.Last.Snapshot.Sequence ?? 0;
    private Timer? timer;
    private long? reportedAt;
    private bool isPending;

    /// <summary>The caller holds the lock.</summary>
    public void Changed()
    {
        bool isTimerSet = isPending;
        isPending = true;
        if (SecondsToWait <= 0)
            Report();
        else if (!isTimerSet)
            SetTimer();
    }

    /// <summary>Reports once more if a change is waiting or the last report is stale. The caller holds the lock.</summary>
    public Solution? Finish(bool isStale)
    {
        if (isPending || isStale)
            Report();
        return last;
    }

    public void Dispose() => timer?.Dispose();

    private double SecondsToWait => reportedAt is { } time ? intervalSeconds - Stopwatch.GetElapsedTime(time).TotalSeconds : 0;

    private void SetTimer()
    {
        timer ??= new(_ => OnTimer());
        timer.Change(TimeSpan.FromSeconds(Math.Clamp(SecondsToWait, 0, LongestWaitSeconds) + 0.001), Timeout.InfiniteTimeSpan);
    }

    private void OnTimer()
    {
        lock (gate)
        {
            if (!isPending)
                return;
            if (SecondsToWait > 0)
                SetTimer();
            else
                Report();
        }
    }

    private void Report()
    {
        isPending = false;
        last = make(++sequence);
        reportedAt = Stopwatch.GetTimestamp();
        report?.Invoke(last);
    }
}
