using CoGNeRe.Api.Monitoring;
using CoGNeRe.Api.Settings;

namespace CoGNeRe.Api.Execution;

/// <summary>
/// Lets a few requests at a time do blocking work, in <see cref="TimeSlices"/>. Each kind of work has a gate of its own, so no
/// kind waits for another.
/// </summary>
/// <param name="longTurns">How many may run beyond their first slice, and how many beyond their second.</param>
/// <param name="crowd">What the waiters are, for the message when there are too many.</param>
/// <param name="memory">Is told of the work.</param>
internal class WorkGate(int longTurns, string crowd, MemoryReturn memory) : IDisposable
{
    protected TimeSlices Slices { get; } = new(
        crowd,
        memory,
        (Math.Max(2, Environment.ProcessorCount), TimeSlices.First),
        (longTurns, TimeSlices.Second),
        (longTurns, Timeout.InfiniteTimeSpan));

    /// <summary>Runs work to its end.</summary>
    /// <param name="work">May be stopped by its token and run again, so it must be repeatable, and throw when stopped.</param>
    /// <param name="aborted">Stops the wait and the work.</param>
    public Task<T> RunAsync<T>(Func<CancellationToken, T> work, CancellationToken aborted) => RunAsync(work, 0, aborted);

    /// <summary>
    /// Runs work that begins by reading so many bytes, which cannot be stopped, in a lane that has time for that.
    /// </summary>
    public async Task<T> RunAsync<T>(Func<CancellationToken, T> work, long inputBytes, CancellationToken aborted)
    {
        // The slowest reader, of YAML, takes about 10 MB a second.
        int lane = inputBytes switch { < 256 << 10 => 0, < 4 << 20 => 1, _ => 2 };
        var (result, isDone) = (default(T)!, false);
        while (await Slices.RunAsync(lane, 0, stop => (result, isDone) = (work(stop), true), aborted) is { } next && !isDone)
            lane = next;
        return result;
    }

    public void Dispose() => Slices.Dispose();
}

/// <summary>The gate of the solver work within a request, other than replanning: evaluations, estimates and pictures.</summary>
internal sealed class SolverGate(ServiceSettings settings, MemoryReturn memory)
    : WorkGate(Math.Max(2, settings.Workers), "requests are waiting for a solver", memory);
