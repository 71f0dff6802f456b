using System.Diagnostics;
using CoGNeRe.Api.Execution;
using CoGNeRe.Api.Settings;
using CoGNeRe.Api.Storage;

namespace CoGNeRe.Api.Cluster;

/// <summary>
/// Keeps this node's jobs marked as alive, and rescues those of nodes that have fallen silent. Hangfire would deliver such a
/// ticket again by itself, but it cannot tell a dead worker from a database that was down.
/// </summary>
internal sealed partial class Takeover(
    PostgresDatabase database,
    JobQueue queue,
    JobRunner runner,
    HangfireDispatcher dispatcher,
    ServiceSettings settings,
    ILogger<Takeover> log)
    : BackgroundService
{
    /// <summary>A worker is taken for dead once it has missed this many heartbeats.</summary>
    private const int BeatsMissed = 8;

    private readonly TimeSpan silence = TimeSpan.FromSeconds(settings.TakeoverSeconds);

    /// <summary>How long this node has been able to reach the database. Nobody can be blamed for silence before that.</summary>
    private readonly Stopwatch reachable = Stopwatch.StartNew();

    /// <summary>Two loops, so that a rescue which waits for a lock cannot delay a heartbeat.</summary>
    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.WhenAll(RepeatAsync(BeatAsync, stoppingToken), RepeatAsync(RescueAsync, stoppingToken));

    private async Task RepeatAsync(Func<Task> step, CancellationToken stopping)
    {
        using var timer = new PeriodicTimer(silence / BeatsMissed);
        while (await timer.WaitForNextTickAsync(stopping))
        {
            try
            {
                await step();
            }
            catch (Exception error) when (error is not OperationCanceledException)
            {
                LogFailed(error.GetBaseException().Message);
                lock (reachable)
                    reachable.Restart();
            }
        }
    }

    private async Task BeatAsync()
    {
        foreach (var run in runner.Runs)
        {
            if (run.Attempt is { IsHeadStart: false } attempt && !await queue.KeepAliveAsync(attempt))
                run.Stop();
        }
    }

    private async Task RescueAsync()
    {
        bool mayBlame;
        lock (reachable)
            mayBlame = reachable.Elapsed > silence / 2;
        if (mayBlame)
        {
            foreach (var job in await queue.RecoverAsync(silence))
                log.Recovered(job);
        }

        // A queued job is due a ticket if none was issued. After a long wait, its ticket is lost if no ticket is left at all.
        var waiting = await database.ReadAsync(session => session.QueryAsync($"""
            SELECT id, attempt, dispatched_attempt < attempt
            FROM jobs WHERE status = 'Queued' AND {database.Now} - alive_at >
              CASE WHEN dispatched_attempt = attempt THEN $1 WHEN attempt = 0 THEN $1 / {BeatsMissed} ELSE -1 END
            ORDER BY 3 DESC, number LIMIT 100
            """,
            row => (Id: row.GetString(0), Attempts: row.GetInt32(1), Due: row.GetBoolean(2)),
            (long)silence.TotalMilliseconds));
        bool ticketsLeft = waiting.Any(job => !job.Due) && dispatcher.HasTickets();
        foreach (var job in waiting.Where(job => job.Due || !ticketsLeft))
            await dispatcher.IssueAsync(job.Id, job.Attempts, HangfireDispatcher.Rescued);
    }

    [LoggerMessage(LogLevel.Warning, "The database cannot be reached: {Cause}")]
    private partial void LogFailed(string cause);
}
