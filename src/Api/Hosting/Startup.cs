namespace CoGNeRe.Api;

/// <summary>What has to be there before any other part starts: the database, the gauges, and threads to store snapshots on.</summary>
internal sealed partial class Startup(
    Database database, JobStore store, JobMetrics metrics, ServiceSettings settings, ServiceLimits limits, ILogger<Startup> log)
    : IHostedService
{
    public async Task StartAsync(CancellationToken cancellationToken)
    {
        await database.OpenAsync(cancellationToken);
        metrics.Observe(store);
        WorkGate.AddPoolThreads(settings.Workers);
        string place = database is SqliteDatabase ? settings.DataDirectory : "PostgreSQL";
        LogStarting(place, settings.Workers, limits.ShareMegabytes, settings.ApiKeys.Length);
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    [LoggerMessage(LogLevel.Information, "Jobs are kept in {Place}. Workers: {Workers}, with {Megabytes:0} MiB each. API keys: {Keys}")]
    private partial void LogStarting(string place, int workers, double megabytes, int keys);
}
