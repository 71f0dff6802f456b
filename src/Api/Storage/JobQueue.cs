using CoGNeRe.Api.Monitoring;

namespace CoGNeRe.Api.Storage;

/// <summary>
/// Which job runs next, and who has it. The queue is the stored jobs themselves, so all nodes see the same one.
/// </summary>
internal sealed class JobQueue(Database database, JobStore store, JobSignals signals, JobMetrics metrics)
{
    /// <summary>The oldest of the waiting jobs of the highest priority. Null if none waits.</summary>
    public async Task<string?> HeadAsync() => (await database.ReadAsync(session => session.QueryAsync(
        "SELECT id FROM jobs WHERE status = 'Queued' ORDER BY priority DESC, number LIMIT 1",
        row => row.GetString(0)))).FirstOrDefault();

    /// <summary>Starts a queued job. Null if it is no longer queued.</summary>
    public async Task<Job?> ClaimAsync(string id) => (await store.ChangeAsync(id, ends: false, session => session.QueryAsync($"""
        UPDATE jobs SET status = 'Running', attempt = attempt + 1,
          alive_at = {database.Now}, started_at = coalesce(started_at, {database.Now})
        WHERE id = $1 AND status = 'Queued' RETURNING {JobStore.Columns}
        """, JobStore.ReadJob, id))).FirstOrDefault();

    /// <summary>
    /// Begins a slice of a job's head start, and leaves the job queued. Null if a worker has had the job, or if this is to be its
    /// first slice and another node has begun one.
    /// </summary>
    public async Task<Job?> ClaimSliceAsync(string id, bool isFirst) => (await database.WriteAsync(session => session.QueryAsync(
        $"""
        UPDATE jobs SET sliced_at = coalesce(sliced_at, {database.Now})
        WHERE id = $1 AND status = 'Queued' AND attempt = 0 {(isFirst ? "AND sliced_at IS NULL" : "")}
        RETURNING {JobStore.Columns}
        """, JobStore.ReadJob, id))).FirstOrDefault();

    /// <summary>Says that a worker's attempt still runs. False if the job is no longer its.</summary>
    /// <remarks>
    /// It does not wait for a row that is locked, as by the slow upload of a policy, since other jobs' heartbeats would wait too.
    /// </remarks>
    public Task<bool> KeepAliveAsync(Attempt attempt) => database.WriteAsync(async session =>
    {
        const string Owned = "SELECT id FROM jobs WHERE id = $1 AND attempt = $2 AND status = 'Running'";
        object[] values = [attempt.JobId, attempt.Number];
        string beat = $"UPDATE jobs SET alive_at = {database.Now} WHERE id IN ({Owned} {database.SkipLocked})";
        return await session.ExecuteAsync(beat, values) == 1 || await session.QueryAsync(Owned, _ => true, values) is [_];
    });

    /// <summary>Queues again the running jobs that have been silent for so long, and counts a crash for each.</summary>
    /// <param name="silence">Null for every running job.</param>
    public async Task<List<Job>> RecoverAsync(TimeSpan? silence)
    {
        var jobs = await database.WriteAsync(async session =>
        {
            var changed = await session.QueryAsync($"""
                UPDATE jobs SET status = 'Queued', crashes = crashes + 1 WHERE id IN (
                  SELECT id FROM jobs WHERE status = 'Running' AND {database.Now} - alive_at >= $1 {database.SkipLocked})
                RETURNING {JobStore.Columns}
                """, JobStore.ReadJob, (long?)silence?.TotalMilliseconds ?? long.MinValue);
            foreach (var job in changed)
                await session.NotifyAsync(JobStore.ChangedChannel, job.Id);
            return changed;
        });
        foreach (var job in jobs)
        {
            signals.Raise(job.Id);
            metrics.Interrupted();
        }
        return jobs;
    }
}
