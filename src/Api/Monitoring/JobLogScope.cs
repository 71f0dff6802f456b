namespace CoGNeRe.Api.Monitoring;

/// <summary>Ties log lines to a job.</summary>
internal static class JobLogScope
{
    /// <summary>Puts the job's id on each line until the result is disposed of.</summary>
    public static IDisposable? BeginJob(this ILogger log, string id) =>
        log.BeginScope(new Dictionary<string, object> { ["JobId"] = id });
}
