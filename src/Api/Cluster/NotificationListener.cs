using CoGNeRe.Api.Execution;
using CoGNeRe.Api.Storage;
using Npgsql;

namespace CoGNeRe.Api.Cluster;

/// <summary>
/// Hears by LISTEN/NOTIFY that a job has changed on another node, that one of this node's is to stop, or that one wants a head
/// start.
/// </summary>
internal sealed partial class NotificationListener(
    PostgresDatabase database, JobSignals signals, JobRunner runner, HeadStarts headStarts, ILogger<NotificationListener> log)
    : BackgroundService
{
    private const string Listen =
        $"LISTEN {JobStore.ChangedChannel}; LISTEN {HangfireDispatcher.StopChannel}; LISTEN {HangfireDispatcher.NewChannel}";

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // Without keep-alive queries, a connection that has been cut off would wait for ever.
        var settings = new NpgsqlConnectionStringBuilder(database.ConnectionString) { Pooling = false, KeepAlive = 5 };
        for (bool logged = false; ; await Task.Delay(TimeSpan.FromMilliseconds(500), stoppingToken))
        {
            try
            {
                await using var connection = new NpgsqlConnection(settings.ConnectionString);
                connection.Notification += (_, notification) => Hear(notification.Channel, notification.Payload);
                await connection.OpenAsync(stoppingToken);
                await using (var listen = new NpgsqlCommand(Listen, connection))
                    await listen.ExecuteNonQueryAsync(stoppingToken);
                logged = false;
                // Changes may have been missed. A missed stop is caught by the run's next heartbeat.
                signals.RaiseAll();
                while (true)
                    await connection.WaitAsync(stoppingToken);
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                if (!logged)
                    LogCutOff(error.GetBaseException().Message);
                logged = true;
            }
        }
    }

    private void Hear(string channel, string payload)
    {
        if (channel == JobStore.ChangedChannel)
            signals.Raise(payload);
        else if (channel == HangfireDispatcher.StopChannel)
            runner.Stop(payload);
        else if (payload.Split(' ') is [var id, var number] && int.TryParse(number, out int priority))
            _ = headStarts.GiveAsync(id, priority);
    }

    [LoggerMessage(LogLevel.Warning, "Not hearing from other nodes: {Cause}")]
    private partial void LogCutOff(string cause);
}
