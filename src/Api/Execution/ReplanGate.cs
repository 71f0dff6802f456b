using System.Diagnostics;
using CoGNeRe.Api.Monitoring;
using CoGNeRe.Api.Settings;
using CoGNeRe.Planning.Model;

namespace CoGNeRe.Api.Execution;

/// <summary>The gate of replanning, where a robot stands waiting: its time limit includes the wait for a turn.</summary>
internal sealed class ReplanGate(ServiceSettings settings, MemoryReturn memory)
    : WorkGate(Math.Max(2, settings.Workers), "robots are waiting for replanning", memory)
{
    /// <summary>Plans for at most so many seconds. If they run out during a wait, gives what the last slice had found.</summary>
    /// <param name="seconds">The time limit, from the first turn on.</param>
    /// <param name="plan">Is given the seconds left. When stopped, it returns its best so far, or throws if it has none.</param>
    /// <param name="aborted">Stops the wait and the work.</param>
    public async Task<T> RunAsync<T>(double seconds, Func<double, CancellationToken, T> plan, CancellationToken aborted)
        where T : class
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(aborted);
        var clock = new Stopwatch();
        T? best = null;
        for (int? lane = 0; lane is { } next;)
        {
            try
            {
                lane = await Slices.RunAsync(next, 0, Plan, aborted, patience.Token);
            }
            catch (Exception error) when (
                best is not null && !aborted.IsCancellationRequested
                && error is OperationCanceledException or OverloadException or BudgetException)
            {
                break;
            }
        }
        return best!;

        void Plan(CancellationToken stop)
        {
            // Without any answer yet, a late one is better than none.
            if (best is null)
                clock.Restart();
            var began = clock.Elapsed;
            double left = seconds - began.TotalSeconds;
            if (left <= 0)
                return;
            best = plan(left, stop);
            // A new start is of use only while more time is left than this one had.
            double useful = seconds - clock.Elapsed.TotalSeconds - (clock.Elapsed - began).TotalSeconds;
            if (useful > 0)
                patience.CancelAfter(TimeSpan.FromSeconds(Math.Min(useful, int.MaxValue / 1000)));
            else
                patience.Cancel();
        }
    }
}
