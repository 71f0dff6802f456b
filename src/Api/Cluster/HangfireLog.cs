using Hangfire.Logging;

using HangfireLevel = Hangfire.Logging.LogLevel;
using LogLevel = Microsoft.Extensions.Logging.LogLevel;

namespace CoGNeRe.Api.Cluster;

/// <summary>
/// Passes Hangfire's messages on to the service's log, without the stack traces that it attaches to every outage.
/// </summary>
internal sealed partial class HangfireLog(ILogger log) : ILogProvider, ILog
{
    public static void SendTo(ILogger log) => LogProvider.SetCurrentLogProvider(new HangfireLog(log));

    public ILog GetLogger(string name) => this;

    public bool Log(HangfireLevel logLevel, Func<string>? messageFunc, Exception? exception = null)
    {
        // Both have the same six levels in the same order.
        var level = (LogLevel)logLevel;
        if (!log.IsEnabled(level))
            return false;
        if (messageFunc?.Invoke() is { } message)
        {
            string? cause = exception?.GetBaseException().Message;
            Write(level, message, cause ?? "");
        }
        return true;
    }

    [LoggerMessage(Message = "Hangfire: {Text} {Cause}")]
    private partial void Write(LogLevel level, string text, string cause);
}
