using CoGNeRe.Api.Settings;
using Serilog;
using Serilog.Extensions.Logging;
using Serilog.Formatting;
using Serilog.Formatting.Compact;
using Serilog.Formatting.Display;

namespace CoGNeRe.Api.Hosting;

/// <summary>
/// The log: Serilog on standard output, as text or JSON lines. It never holds a key or anything that a client wrote.
/// </summary>
internal static class ServiceLog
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
}
