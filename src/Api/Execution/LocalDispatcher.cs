using System.Runtime.CompilerServices;
using CoGNeRe.Api.Settings;
using CoGNeRe.Api.Storage;

namespace CoGNeRe.Api.Execution;

/// <summary>
/// The workers of a single machine: threads that take jobs in order of arrival. The line here is only a copy of the queued jobs
/// in the store, from which it is rebuilt at the start.
/// </summary>
internal sealed partial class LocalDispatcher(
    JobStore store, JobRunner runner, ServiceSettings settings, ILogger<LocalDispatcher> log)
    : IDispatcher
{
    /// <summary>Requests that wait stay parsed up to this much memory. The others are read from the store again.</summary>
    private const long MostKeptBytes = 32 << 20;

    private readonly object gate = new();
    private readonly Queue<(string Id, CheckedRequest? Kept)> line = [];

    /// <summary>
    /// Jobs that were running at a crash. They go first but one at a time, so that a job which brings the process down again
    /// does not take another one's second chance with it.
    /// </summary>
    private readonly Queue<string> suspects = [];

    private Task[] workers = [];
    private long keptBytes;
    private int idle;
    private bool suspectRuns;
    private bool stopping;

    public async Task PrepareAsync()
    {
        foreach (var job in await store.RecoverAsync(silence: null))
            log.Recovered(job);
        foreach (var (id, crashed) in await store.QueuedAsync())
        {
            if (crashed)
                suspects.Enqueue(id);
            else
                line.Enqueue((id, null));
        }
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
        await Task.WhenAll(workers).WaitAsync(patience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public Task DispatchAsync(string id, CheckedRequest request)
    {
        lock (gate)
        {
            bool keep = line.Count < idle || keptBytes + request.Bytes <= MostKeptBytes;
            keptBytes += keep ? request.Bytes : 0;
            line.Enqueue((id, keep ? request : null));
            Monitor.Pulse(gate);
        }
        return Task.CompletedTask;
    }

    public Task StopAsync(string id)
    {
        runner.Stop(id);
        return Task.CompletedTask;
    }

    private void Work()
    {
        while (RunNext())
        {
        }
    }

    /// <summary>A method of its own, so that an idle worker's stack holds nothing of its last job.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool RunNext()
    {
        (string Id, CheckedRequest? Kept) next;
        bool suspect;
        lock (gate)
        {
            idle++;
            while (!(suspect = suspects.Count > 0 && !suspectRuns) && line.Count == 0 && !stopping)
                Monitor.Wait(gate);
            idle--;
            if (stopping)
                return false;
            next = suspect ? (suspects.Dequeue(), null) : line.Dequeue();
            suspectRuns |= suspect;
            keptBytes -= next.Kept?.Bytes ?? 0;
        }
        runner.Run(next.Id, next.Kept?.Request);
        if (suspect)
        {
            lock (gate)
                suspectRuns = false;
        }
        return true;
    }

    [LoggerMessage(LogLevel.Warning, "Cognere:Workers is 0 and there is no PostgreSQL, so jobs are accepted but none runs")]
    private partial void LogNoWorkers();
}
