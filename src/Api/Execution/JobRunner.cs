using System.Collections.Concurrent;
using System.Diagnostics;
using CoGNeRe.Api.Monitoring;
using CoGNeRe.Api.Settings;
using CoGNeRe.Api.Storage;

namespace CoGNeRe.Api.Execution;

/// <summary>Runs one job at a time on each thread that calls it, from claiming the job to storing how it ended.</summary>
internal sealed partial class JobRunner(
    JobStore store,
    JobSignals signals,
    ServiceLimits limits,
    JobMetrics metrics,
    MemoryReturn memory,
    IHostApplicationLifetime lifetime,
    ILogger<JobRunner> log)
{
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(500);

    private readonly ConcurrentDictionary<JobRun, bool> runs = new();

    public IEnumerable<JobRun> Runs => runs.Select(entry => entry.Key);

    public void Stop(string id)
    {
        foreach (var run in Runs.Where(run => run.JobId == id))
            run.Stop();
    }

    /// <summary>
    /// Blocks until the job has ended or been handed back. Does nothing unless the job is queued. Never throws.
    /// </summary>
    /// <param name="id">The job.</param>
    /// <param name="request">Its request, if that is still in memory.</param>
    public void Run(string id, PlanningRequest? request)
    {
        WorkerPriority.LowerThisThread();
        using var scope = log.BeginJob(id);
        using var work = memory.BeginWork();
        using var run = new JobRun(id, lifetime.ApplicationStopping);
        // Listed before the claim, so that a cancel which sees the job running also finds the run.
        runs[run] = true;
        try
        {
            if (!lifetime.ApplicationStopping.IsCancellationRequested && Persist(() => store.ClaimAsync(id)) is { } job)
                Run(run, job, request);
        }
        catch (Exception error)
        {
            // The job stays as it is stored, and is recovered like one whose worker died.
            LogAbandoned(error);
        }
        finally
        {
            runs.TryRemove(run, out _);
        }
    }

    private void Run(JobRun run, Job job, PlanningRequest? request)
    {
        var attempt = run.Attempt = new(job.Id, job.Attempts);
        long start = Stopwatch.GetTimestamp();
        if (job is { Attempts: 1, StartedAt: { } started })
            metrics.Started(started - job.CreatedAt);
        LogStarted(attempt.Number);

        JobEnding? ending;
        bool owned;
        try
        {
            (ending, var last) = Solve(run, job, request, start);
            // The service is stopping, and no client asked for this: the job goes back to the queue with what it has found.
            if (ending.StopReason == StopReason.Cancelled && !run.WasStopped)
                ending = null;
            owned = Persist(() => store.RecordAsync(attempt, last, ending?.Status ?? JobStatus.Queued, ending));
        }
        catch (Exception error) when (error is not StorageException)
        {
            ending = Failure(error, []);
            owned = Persist(() => store.RecordAsync(attempt, null, ending.Status, ending));
        }
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        if (!owned)
            LogSuperseded();
        else if (ending is null)
            LogHandedBack();
        else
            LogEnded(ending.StopReason, seconds);
        if (owned && ending?.StopReason is StopReason.Optimal or StopReason.Unsolvable or StopReason.Infeasible)
            metrics.Proved(seconds);
    }

    private (JobEnding Ending, Progress? Last) Solve(JobRun run, Job job, PlanningRequest? request, long start)
    {
        run.Request = request ??= RequestReader.Read(Persist(() => store.RequestAsync(job.Id)), limits.Input);
        var stored = job.Best is null ? null : Persist(() => store.BestAsync(job.Id, knownVersion: 0));
        var earlier = stored is { Snapshot: { } snapshot, Policy: { } policy }
            ? new Solution(snapshot, PolicyCodec.Decode(policy))
            : null;

        var recorder = new SnapshotRecorder(
            run,
            earlier,
            write: progress => PersistAsync(() => store.RecordAsync(run.Attempt!, progress, JobStatus.Running)),
            canWait: () => signals.IsOnlyAwaited(job.Id));
        bool first = earlier is null;
        var result = Planner.Solve(request with { Options = limits.Fit(request.Options) }, solution =>
        {
            if (first)
                metrics.FoundFirstPolicy(Stopwatch.GetElapsedTime(start).TotalSeconds);
            first = false;
            recorder.Add(solution);
        }, earlier, run.Cancellation);

        // Grounding may add to the problem's warnings.
        string[] warnings = [.. request.Problem.Warnings.Except(job.Warnings), .. result.Warnings];
        return (result.Error is { } error ? Failure(error, warnings) : new(result.StopReason, warnings), recorder.Close());
    }

    private JobEnding Failure(Exception error, string[] warnings)
    {
        if (error is InputException)
            return new(StopReason.Error, warnings, error.Message);
        LogFault(error);
        return error is OutOfMemoryException
            ? new(StopReason.MemoryLimit, [.. warnings, "The server itself ran out of memory."])
            : new(StopReason.Error, warnings, $"{error.GetType().Name}: {error.Message}");
    }

    private T Persist<T>(Func<Task<T>> operation) => PersistAsync(operation).GetAwaiter().GetResult();

    /// <summary>Tries until the database is back or has room again, unless the service is stopping.</summary>
    private async Task<T> PersistAsync<T>(Func<Task<T>> operation)
    {
        for (bool logged = false; ; logged = true)
        {
            try
            {
                return await operation();
            }
            catch (StorageException error) when (!lifetime.ApplicationStopping.IsCancellationRequested)
            {
                if (!logged)
                    LogWaiting(error.GetBaseException().Message);
                await Task.Delay(RetryPause);
            }
        }
    }

    [LoggerMessage(LogLevel.Information, "Started, attempt {Attempt}")]
    private partial void LogStarted(int attempt);

    [LoggerMessage(LogLevel.Information, "Ended: {StopReason} after {Seconds:0.000} s")]
    private partial void LogEnded(StopReason stopReason, double seconds);

    [LoggerMessage(LogLevel.Information, "Queued again, because the service is stopping")]
    private partial void LogHandedBack();

    [LoggerMessage(LogLevel.Information, "Stopped, because the job was cancelled, erased or taken over")]
    private partial void LogSuperseded();

    [LoggerMessage(LogLevel.Warning, "Waiting for the database: {Cause}")]
    private partial void LogWaiting(string cause);

    [LoggerMessage(LogLevel.Error, "The solver failed")]
    private partial void LogFault(Exception error);

    [LoggerMessage(LogLevel.Error, "Stopped without storing an ending")]
    private partial void LogAbandoned(Exception error);
}
