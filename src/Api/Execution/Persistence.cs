using CoGNeRe.Api.Storage;

namespace CoGNeRe.Api.Execution;

/// <summary>
/// Repeats a job's reads and writes until the database is back or has room again, unless the service is stopping.
/// </summary>
internal sealed partial class Persistence(IHostApplicationLifetime lifetime, ILogger<Persistence> log)
{
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(500);

    /// <summary>Blocks the calling thread.</summary>
    public T Run<T>(Func<Task<T>> operation) => RunAsync(operation).GetAwaiter().GetResult();

    public async Task<T> RunAsync<T>(Func<Task<T>> operation)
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

    [LoggerMessage(LogLevel.Warning, "Waiting for the database: {Cause}")]
    private partial void LogWaiting(string cause);
}
