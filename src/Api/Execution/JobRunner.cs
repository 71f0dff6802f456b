using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using CoGNeRe.Api.Monitoring;
using CoGNeRe.Api.Settings;
using CoGNeRe.Api.Storage;

namespace CoGNeRe.Api.Execution;

/// <summary>What became of a job that a thread set out to run.</summary>
internal enum RunOutcome
{
    /// <summary>Another run has it, or it was cancelled or erased.</summary>
    NotOurs,

    /// <summary>It waits in the queue, with what it has found.</summary>
    Unfinished,

    Ended,
}

/// <summary>Runs one job at a time on each thread that calls it, from claiming the job to storing how it ended.</summary>
internal sealed partial class JobRunner(
    JobStore store,
    JobQueue queue,
    JobSolver solver,
    KeptRequests kept,
    Persistence persistence,
    ServiceSettings settings,
    JobMetrics metrics,
    MemoryReturn memory,
    IHostApplicationLifetime lifetime,
    ILogger<JobRunner> log)
{
    private readonly ConcurrentDictionary<JobRun, bool> runs = new();

    public IEnumerable<JobRun> Runs => runs.Select(entry => entry.Key);

    private bool HasFreeWorker => Runs.Count(run => run.Attempt is { IsHeadStart: false }) < settings.Workers;

    public void Stop(string id)
    {
        foreach (var run in Runs.Where(run => run.JobId == id))
            run.Stop();
    }

    /// <summary>
    /// For a worker's thread: takes the job at the head of the queue, and blocks until it has ended or been handed back. False if
    /// no job waits. Never throws.
    /// </summary>
    /// <remarks>Not inlined, so that an idle worker's stack holds nothing of its last job.</remarks>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public bool RunNext()
    {
        try
        {
            while (!lifetime.ApplicationStopping.IsCancellationRequested && persistence.Run(queue.HeadAsync) is { } id)
            {
                // A small job is about to end in its head start, and would be solved twice.
                Runs.FirstOrDefault(run => run.JobId == id)?.WaitUntilOverOrAged(TimeSlices.First);
                using var thread = new SolverThread();
                if (Run(id, () => Claim(id), lifetime.ApplicationStopping) is not null)
                    return true;
            }
        }
        catch (StorageException)
        {
            // The service is stopping.
        }
        return false;
    }

    /// <summary>Runs a job that still waits for its first worker, until it ends or is cut off. Never throws.</summary>
    /// <param name="id">The job.</param>
    /// <param name="isFirst">Whether this is its first slice, which only one node gets.</param>
    /// <param name="cut">Ends the slice.</param>
    public RunOutcome RunSlice(string id, bool isFirst, CancellationToken cut) =>
        Run(id, () => persistence.Run(() => queue.ClaimSliceAsync(id, isFirst)), cut) ?? RunOutcome.NotOurs;

    private Job? Claim(string id)
    {
        if (persistence.Run(() => queue.ClaimAsync(id)) is not { } job)
            return null;
        foreach (var earlier in Runs.Where(run => run.JobId == id && run.Attempt?.Number < job.Attempts))
        {
            earlier.Stop();
            // Until it has unwound it counts as a busy core, which would keep the job from taking a second one.
            earlier.Over.Wait(TimeSlices.First);
        }
        return job;
    }

    /// <summary>Null if the claim came too late.</summary>
    private RunOutcome? Run(string id, Func<Job?> claim, CancellationToken handBack)
    {
        using var scope = log.BeginJob(id);
        using var work = memory.BeginWork();
        using var run = new JobRun(id, handBack);
        // Listed before the claim, so that a cancel which sees the job running also finds the run.
        runs[run] = true;
        try
        {
            return claim() is { } job ? Run(run, job) : null;
        }
        catch (Exception error)
        {
            // The job stays as it is stored, and is recovered like one whose worker died.
            LogAbandoned(error);
            return RunOutcome.NotOurs;
        }
        finally
        {
            runs.TryRemove(run, out _);
        }
    }

    private RunOutcome Run(JobRun run, Job job)
    {
        var attempt = run.Attempt = new(job.Id, job.Attempts);
        run.Request = (attempt.IsHeadStart ? kept.Find(job.Id) : kept.Remove(job.Id))?.Request;
        var waited = (job.StartedAt ?? DateTime.UtcNow) - job.CreatedAt;
        if (!attempt.IsHeadStart)
            LogStarted(attempt.Number);
        if (attempt.Number == 1)
            metrics.Started(waited);

        JobEnding? ending;
        bool owned;
        try
        {
            (ending, var last) = solver.Solve(run, job, isAboutToBeTaken: attempt.IsHeadStart && HasFreeWorker);
            // No client asked for this stop: the job stays in the queue, or goes back to it, with what it has found.
            if (ending.StopReason == StopReason.Cancelled && (!run.WasStopped || attempt.IsHeadStart))
                ending = null;
            owned = persistence.Run(() => store.RecordAsync(attempt, last, ending?.Status ?? JobStatus.Queued, ending));
        }
        catch (Exception error) when (error is not StorageException)
        {
            ending = solver.Note(SolveEnd.OfError(error));
            owned = persistence.Run(() => store.RecordAsync(attempt, null, ending.Status, ending));
        }

        if (owned && ending is not null)
        {
            if (attempt.IsHeadStart)
                metrics.Started(waited);
            NoteEnd(run, ending.StopReason);
            return RunOutcome.Ended;
        }
        if (owned && !attempt.IsHeadStart)
            LogHandedBack();
        else if (!attempt.IsHeadStart)
            LogSuperseded();
        return owned ? RunOutcome.Unfinished : RunOutcome.NotOurs;
    }

    private void NoteEnd(JobRun run, StopReason reason)
    {
        double seconds = run.Age.TotalSeconds;
        kept.Remove(run.JobId);
        LogEnded(reason, seconds);
        if (reason is StopReason.Optimal or StopReason.Unsolvable or StopReason.Infeasible)
            metrics.Proved(seconds);
    }

    [LoggerMessage(LogLevel.Information, "Started, attempt {Attempt}")]
    private partial void LogStarted(int attempt);

    [LoggerMessage(LogLevel.Information, "Ended: {StopReason} after {Seconds:0.000} s")]
    private partial void LogEnded(StopReason stopReason, double seconds);

    [LoggerMessage(LogLevel.Information, "Queued again, because the service is stopping")]
    private partial void LogHandedBack();

    [LoggerMessage(LogLevel.Information, "Stopped, because the job was cancelled, erased or taken over")]
    private partial void LogSuperseded();

    [LoggerMessage(LogLevel.Error, "Stopped without storing an ending")]
    private partial void LogAbandoned(Exception error);
}
