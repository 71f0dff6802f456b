using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using CoGNeRe.Api.Execution;
using CoGNeRe.Api.Http;
using CoGNeRe.Api.Monitoring;
using CoGNeRe.Api.Settings;
using CoGNeRe.Api.Storage;

namespace CoGNeRe.Api.Jobs;

/// <summary>What clients can do to a job: submit it, wait for it, cancel it and erase it.</summary>
internal sealed partial class JobService(
    JobStore store,
    JobSignals signals,
    IDispatcher dispatcher,
    RequestChecker checker,
    JobLibrary library,
    ServiceSettings settings,
    JobMetrics metrics,
    ILogger<JobService> log)
{
    /// <summary>
    /// How long a cancel lets the worker store its last policy, before it ends the job with the one stored already.
    /// </summary>
    private static readonly TimeSpan CancelGrace = TimeSpan.FromMilliseconds(120);

    public async Task<Job> SubmitAsync(IReadOnlyList<RequestPart> parts, string? idempotencyKey, CancellationToken aborted)
    {
        var idempotency = idempotencyKey is null ? null : new Idempotency(idempotencyKey, Fingerprint(parts));
        if (await FindEarlierAsync(idempotency) is { } earlier)
            return earlier;
        if (await store.CountAsync(JobStatus.Queued) >= settings.Limits.MaxQueuedJobs)
            throw Refusal.Busy($"The queue is full: {settings.Limits.MaxQueuedJobs} jobs are waiting (Limits:MaxQueuedJobs).");

        var accepted = await checker.CheckAsync(parts, aborted);
        var summary = JobSummary.Of(accepted.Request, accepted.Site);
        if (await store.AddAsync(summary, accepted.Request.Priority, parts, idempotency) is not { } job)
        {
            return await FindEarlierAsync(idempotency)
                ?? throw Refusal.Busy("The job with this Idempotency-Key is being erased.");
        }

        metrics.Accepted();
        using (log.BeginJob(job.Id))
            LogAccepted();
        await dispatcher.DispatchAsync(job.Id, accepted);
        return job;
    }

    public async Task<Job> GetAsync(string id) => await store.FindAsync(id) ?? throw Refusal.NoJob(id);

    /// <summary>The job once it has ended, or as it is when the patience runs out.</summary>
    public async Task<Job> WaitAsync(string id, TimeSpan patience, CancellationToken stop)
    {
        using var watch = signals.Subscribe(id, endOnly: true);
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stop);
        deadline.CancelAfter(patience);
        while (true)
        {
            var (read, changed) = watch.Look(store);
            var job = await read ?? throw Refusal.NoJob(id);
            if (job.HasEnded || deadline.IsCancellationRequested)
                return job;
            await changed.WaitAsync(deadline.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public async Task<Job> CancelAsync(string id)
    {
        var job = await GetAsync(id);
        if (job.Status == JobStatus.Running)
        {
            await dispatcher.StopAsync(id);
            job = await WaitAsync(id, CancelGrace, CancellationToken.None);
        }
        if (job.HasEnded)
            return job;
        await store.CancelAsync(id);
        // A worker may have taken the job since it was seen waiting.
        await dispatcher.StopAsync(id);
        using (log.BeginJob(id))
            LogCancelled();
        return await GetAsync(id);
    }

    public async Task DeleteAsync(string id)
    {
        if (!await store.DeleteAsync(id))
            throw Refusal.NoJob(id);
        library.Forget(id);
        await dispatcher.StopAsync(id);
        using (log.BeginJob(id))
            LogErased();
    }

    /// <summary>Covers what a form means and not how it was framed: clients draw a new boundary for each try.</summary>
    private static byte[] Fingerprint(IReadOnlyList<RequestPart> parts)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        Span<byte> length = stackalloc byte[sizeof(int)];
        foreach (var part in parts.OrderBy(part => part.Field, StringComparer.Ordinal))
        {
            BinaryPrimitives.WriteInt32LittleEndian(length, part.Content.Length);
            hash.AppendData(Encoding.UTF8.GetBytes(part.Field + '\n'));
            hash.AppendData(length);
            hash.AppendData(part.Content.Span);
        }
        return hash.GetHashAndReset();
    }

    private async Task<Job?> FindEarlierAsync(Idempotency? idempotency)
    {
        if (idempotency is null)
            return null;
        var (job, fingerprint) = await store.FindByKeyAsync(idempotency.Key);
        return job is null || fingerprint.AsSpan().SequenceEqual(idempotency.Fingerprint)
            ? job
            : throw new Refusal(
                StatusCodes.Status409Conflict, $"This Idempotency-Key was used for another body, in job {job.Id}.");
    }

    [LoggerMessage(LogLevel.Information, "Accepted")]
    private partial void LogAccepted();

    [LoggerMessage(LogLevel.Information, "Ended: Cancelled")]
    private partial void LogCancelled();

    [LoggerMessage(LogLevel.Information, "Erased")]
    private partial void LogErased();
}
