using CoGNeRe.Api.Settings;
using CoGNeRe.Api.Storage;

namespace CoGNeRe.Api.Execution;

/// <summary>
/// The workers of a single machine: threads that take the next job from the store, and sleep while it has none.
/// </summary>
internal sealed partial class LocalDispatcher(
    JobQueue queue,
    JobRunner runner,
    HeadStarts headStarts,
    KeptRequests kept,
    ServiceSettings settings,
    ILogger<LocalDispatcher> log)
    : IDispatcher
{
    private readonly object gate = new();
    private Task[] workers = [];

    /// <summary>Counts the jobs dispatched, so that a worker can tell whether one came while it was looking.</summary>
    private long arrivals;

    /// <summary>The workers that sleep and have not been woken.</summary>
    private int idle;

    private bool stopping;

    public async Task PrepareAsync()
    {
        foreach (var job in await queue.RecoverAsync(silence: null))
            log.Recovered(job);
    }

    public void StartWorkers()
    {
        if (settings.Workers == 0)
            LogNoWorkers();
        workers = [.. Enumerable.Range(0, settings.Workers).Select(_ =>
            Task.Factory.StartNew(Work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default))];
    }

    public async Task StopWorkersAsync(CancellationToken patience)
    {
        lock (gate)
        {
            stopping = true;
            Monitor.PulseAll(gate);
        }
        await Task.WhenAll([.. workers, .. runner.Runs.Select(run => run.Over)]).WaitAsync(patience)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public Task DispatchAsync(string id, CheckedRequest request)
    {
        lock (gate)
        {
            arrivals++;
            kept.Keep(id, request, startsNow: idle > 0);
            if (idle > 0)
            {
                idle--;
                Monitor.Pulse(gate);
                return Task.CompletedTask;
            }
        }
        if (HeadStarts.Suits(request))
            _ = headStarts.GiveAsync(id, request.Request.Priority);
        return Task.CompletedTask;
    }

    public Task StopAsync(string id)
    {
        kept.Remove(id);
        runner.Stop(id);
        return Task.CompletedTask;
    }

    private void Work()
    {
        while (!Volatile.Read(ref stopping))
        {
            long seen = Volatile.Read(ref arrivals);
            if (runner.RunNext())
                continue;
            lock (gate)
            {
                if (arrivals != seen || stopping)
                    continue;
                // A worker may take a job before it is dispatched, which leaves its request here.
                if (++idle == settings.Workers)
                    kept.Clear();
                Monitor.Wait(gate);
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "Cognere:Workers is 0 and there is no PostgreSQL, so jobs are accepted but none runs")]
    private partial void LogNoWorkers();
}
