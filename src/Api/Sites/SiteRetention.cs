using CoGNeRe.Api.Execution.Sites;
using CoGNeRe.Api.Settings;
using CoGNeRe.Api.Storage;

namespace CoGNeRe.Api.Sites;

/// <summary>Erases the earlier versions of sites once no job needs them, and keeps the rest within a limit.</summary>
internal sealed partial class SiteRetention(
    SiteStore store, SiteLibrary library, ServiceSettings settings, ILogger<SiteRetention> log)
    : BackgroundService
{
    /// <summary>Jobs erased per transaction. Few, since other writes wait for each.</summary>
    private const int Batch = 50;

    /// <summary>A request that has just found a version has this long to store the job that pins it.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(15);

    private static readonly TimeSpan Period = TimeSpan.FromSeconds(10);

    /// <summary>Erases what was retired at least <paramref name="grace"/> ago and is not needed.</summary>
    public async Task SweepAsync(TimeSpan grace)
    {
        int total = 0;
        foreach (string record in await store.ReadAsync(tables => tables.RecordsBeyondAsync(settings.Limits.MaxSiteHistoryBytes)))
        {
            for (int erased = Batch; erased == Batch; total += erased)
                erased = await store.WriteAsync(tables => tables.EraseEndedJobsAsync(record, Batch));
        }
        if (total > 0)
            LogErased(total);
        foreach (string record in await store.ReadAsync(tables => tables.UnusedRecordsAsync(grace)))
            await store.WriteAsync(tables => tables.EraseUnlessPinnedAsync(record));
        await library.TidyAsync(grace);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Period);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                await SweepAsync(Grace);
            }
            catch (StorageException error)
            {
                LogFailed(error.GetBaseException().Message);
            }
        }
    }

    [LoggerMessage(
        LogLevel.Warning, "Erased {Count} ended jobs early, to keep the history of sites within Limits:MaxSiteHistoryMegabytes")]
    private partial void LogErased(int count);

    [LoggerMessage(LogLevel.Warning, "Earlier versions of sites could not be erased: {Cause}")]
    private partial void LogFailed(string cause);
}
