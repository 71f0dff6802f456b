using CoGNeRe.Api.Jobs;
using CoGNeRe.Api.Storage;
using Serilog;
using Serilog.Extensions.Logging;
using Serilog.Formatting;
using Serilog.Formatting.Compact;
using Serilog.Formatting.Display;

using ILogger = Microsoft.Extensions.Logging.ILogger;

namespace CoGNeRe.Api.Hosting;

/// <summary>
/// The log: Serilog on standard output, as text or JSON lines. It never holds a key or anything that a client wrote.
/// </summary>
internal static partial class ServiceLog
{
    private const string TextTemplate =
        "{UtcTimestamp:yyyy-MM-ddTHH:mm:ss.fffZ} {Level:u3} {JobId,-32} {Message:l}{NewLine}{Exception}";

    public static void AddServiceLog(this WebApplicationBuilder builder, ServiceSettings settings)
    {
        ITextFormatter format = settings.LogFormat == LogFormat.Json
            ? new RenderedCompactJsonFormatter()
            : new MessageTemplateTextFormatter(TextTemplate, System.Globalization.CultureInfo.InvariantCulture);
        builder.Logging.ClearProviders();
        // As a plain provider, so that the levels are those of the standard Logging:LogLevel settings.
        builder.Services.AddSingleton<ILoggerProvider>(_ => new SerilogLoggerProvider(
            new LoggerConfiguration().MinimumLevel.Verbose().WriteTo.Async(sink => sink.Console(format)).CreateLogger(),
            dispose: true));
    }

    /// <summary>Puts the job's id on each line until the result is disposed of.</summary>
    public static IDisposable? BeginJob(this ILogger log, string id) =>
        log.BeginScope(new Dictionary<string, object> { ["JobId"] = id });

    public static void Recovered(this ILogger log, Job job)
    {
        using (log.BeginJob(job.Id))
            LogRecovered(log, job.Attempts, job.Status);
    }

    [LoggerMessage(LogLevel.Warning, "The worker of attempt {Attempt} died, and the job is now {Status}")]
    private static partial void LogRecovered(ILogger log, int attempt, JobStatus status);
}
