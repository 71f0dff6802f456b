using CoGNeRe.Api.Settings;
using CoGNeRe.Api.Storage;

namespace CoGNeRe.Api.Jobs;

/// <summary>Erases ended jobs once they are too old or too many.</summary>
internal sealed partial class Retention(JobStore store, JobLibrary library, ServiceSettings settings, ILogger<Retention> log)
    : BackgroundService
{
    /// <summary>Jobs erased per transaction. Few, since other writes wait for each.</summary>
    private const int Batch = 50;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var age = TimeSpan.FromHours(settings.Limits.RetentionHours);
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(Math.Clamp(age.TotalSeconds / 2, 0.1, 30)));
        do
        {
            library.Tidy();
            try
            {
                int total = 0;
                for (int erased = Batch; erased == Batch && !stoppingToken.IsCancellationRequested; total += erased)
                    erased = await store.ExpireAsync(age, settings.Limits.MaxEndedJobs, Batch);
                if (total > 0)
                    LogErased(total);
            }
            catch (StorageException error)
            {
                LogFailed(error.GetBaseException().Message);
            }
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    [LoggerMessage(LogLevel.Information, "Erased {Count} ended jobs")]
    private partial void LogErased(int count);

    [LoggerMessage(LogLevel.Warning, "Ended jobs could not be erased: {Cause}")]
    private partial void LogFailed(string cause);
}
