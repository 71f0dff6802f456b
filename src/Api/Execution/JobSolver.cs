using CoGNeRe.Api.Execution.Sites;
using CoGNeRe.Api.Monitoring;
using CoGNeRe.Api.Settings;
using CoGNeRe.Api.Storage;

namespace CoGNeRe.Api.Execution;

/// <summary>Solves a claimed job from where it left off, and stores its snapshots on the way.</summary>
internal sealed partial class JobSolver(
    JobStore store,
    JobSignals signals,
    SiteLibrary sites,
    Persistence persistence,
    Quarantine quarantine,
    ServiceLimits limits,
    JobMetrics metrics,
    ILogger<JobSolver> log)
{
    /// <summary>Blocks until the solve stops. Returns why it did, and the progress that is still to be stored.</summary>
    /// <param name="run">The run.</param>
    /// <param name="job">The job as it was claimed.</param>
    /// <param name="isAboutToBeTaken">
    /// Whether a worker is likely to start afresh in a moment, so that nothing is stored early.
    /// </param>
    public (JobEnding Ending, Progress? Last) Solve(JobRun run, Job job, bool isAboutToBeTaken)
    {
        var attempt = run.Attempt!;
        var stored = job.Best is null ? null : persistence.Run(() => store.BestAsync(job.Id, knownVersion: 0));
        var earlier = stored is { Snapshot: { } snapshot, Policy: { } policy }
            ? new Solution(snapshot, PolicyCodec.Decode(policy))
            : null;

        var recorder = new SnapshotRecorder(
            run,
            earlier,
            write: progress => persistence.RunAsync(() => store.RecordAsync(attempt, progress, job.Status)),
            canWait: () => signals.IsOnlyAwaited(job.Id));
        bool first = earlier is null;
        void Report(Solution solution)
        {
            if (first)
                metrics.FoundFirstPolicy(run.Age.TotalSeconds);
            first = false;
            recorder.Add(solution);
        }

        List<Solution> heldBack = [];
        var end = quarantine.Holds(job)
            ? quarantine.Solve(new(limits, PartsOf(job), earlier, ImageOfSite(job)), Report, run.Cancellation)
            : SolveEnd.OfSolving(RequestOf(run, job), earlier, isAboutToBeTaken ? heldBack.Add : Report, run.Cancellation);
        if (heldBack.Count > 0 && !run.WasStopped)
        {
            recorder.StopWriting();
            heldBack.ForEach(Report);
        }
        return (Note(end) with { Warnings = [.. end.Ending.Warnings.Except(job.Warnings)] }, recorder.Close());
    }

    /// <summary>Logs and counts what went wrong in a run, and gives its ending.</summary>
    public JobEnding Note(SolveEnd end)
    {
        if (end.Fault is { } fault)
            LogFault(fault);
        if (end.LpFailures > 0)
        {
            LogLpFailures(end.LpFailures);
            metrics.LpFailed(end.LpFailures);
        }
        return end.Ending;
    }

    private List<RequestPart> PartsOf(Job job) => persistence.Run(() => store.RequestAsync(job.Id));

    private OpenSite? SiteOf(Job job) => job.SitePin is { } pin ? persistence.Run(() => sites.OpenPinnedAsync(pin)) : null;

    private SiteImage? ImageOfSite(Job job) => job.SitePin is { } pin ? persistence.Run(() => sites.ImageAsync(pin)) : null;

    private PlanningRequest RequestOf(JobRun run, Job job)
    {
        var request = run.Request ??= RequestReader.Read(PartsOf(job), limits.Input, SiteLookup.Pinned(SiteOf(job)));
        var options = limits.Fit(request.Options);
        return request with { Options = run.Attempt!.IsHeadStart ? options with { Threads = 1 } : options };
    }

    [LoggerMessage(LogLevel.Error, "The solver failed: {Fault}")]
    private partial void LogFault(string fault);

    [LoggerMessage(LogLevel.Warning, "HiGHS failed on {Count} linear programs")]
    private partial void LogLpFailures(long count);
}
