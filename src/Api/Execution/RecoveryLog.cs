using CoGNeRe.Api.Monitoring;
using CoGNeRe.Api.Storage;

namespace CoGNeRe.Api.Execution;

/// <summary>The log line for a job whose worker died.</summary>
internal static partial class RecoveryLog
{
    public static void Recovered(this ILogger log, Job job)
    {
        using (log.BeginJob(job.Id))
            LogRecovered(log, job.Attempts);
    }

    [LoggerMessage(LogLevel.Warning, "The worker of attempt {Attempt} died, and the job is queued again")]
    private static partial void LogRecovered(ILogger log, int attempt);
}
