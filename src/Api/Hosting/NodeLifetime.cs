using CoGNeRe.Api.Execution;
using CoGNeRe.Api.Monitoring;
using CoGNeRe.Api.Settings;
using CoGNeRe.Api.Storage;

namespace CoGNeRe.Api.Hosting;

/// <summary>Opens the database before any other part starts, and runs the workers for as long as the service listens.</summary>
internal sealed partial class NodeLifetime(
    Database database,
    JobStore store,
    IDispatcher dispatcher,
    JobMetrics metrics,
    ServiceSettings settings,
    ServiceLimits limits,
    IHostApplicationLifetime lifetime,
    ILogger<NodeLifetime> log) : IHostedService
{
    public async Task StartAsync(CancellationToken cancellationToken)
    {
        await database.OpenAsync(cancellationToken);
        await dispatcher.PrepareAsync();
        metrics.Observe(() => Count(JobStatus.Queued), () => Count(JobStatus.Running));
        // Each running job may keep a pool thread busy with encoding its policy.
        SpareThreads.Add(settings.Workers);
        lifetime.ApplicationStarted.Register(dispatcher.StartWorkers);
        string place = database is SqliteDatabase ? settings.DataDirectory : "PostgreSQL";
        LogStarting(place, settings.Workers, limits.ShareMegabytes, settings.ApiKeys.Length);
    }

    public Task StopAsync(CancellationToken cancellationToken) => dispatcher.StopWorkersAsync(cancellationToken);

    private long? Count(JobStatus status)
    {
        try
        {
            return store.CountAsync(status).GetAwaiter().GetResult();
        }
        catch (StorageException)
        {
            return null;
        }
    }

    [LoggerMessage(
        LogLevel.Information, "Jobs are kept in {Place}. Workers: {Workers}, with {Megabytes:0} MiB each. API keys: {Keys}")]
    private partial void LogStarting(string place, int workers, double megabytes, int keys);
}
