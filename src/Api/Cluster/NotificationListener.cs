using CoGNeRe.Api.Execution;
using CoGNeRe.Api.Storage;
using Npgsql;

namespace CoGNeRe.Api.Cluster;

/// <summary>Hears by LISTEN/NOTIFY that a job has changed on another node, or that one of this node's is to stop.</summary>
internal sealed partial class NotificationListener(
    PostgresDatabase database, JobSignals signals, JobRunner runner, ILogger<NotificationListener> log) : BackgroundService
{
    private const string Listen = $"LISTEN {JobStore.ChangedChannel}; LISTEN {HangfireDispatcher.StopChannel}";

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

    private void Hear(string channel, string jobId)
    {
        if (channel == JobStore.ChangedChannel)
            signals.Raise(jobId);
        else
            runner.Stop(jobId);
    }

    [LoggerMessage(LogLevel.Warning, "Not hearing from other nodes: {Cause}")]
    private partial void LogCutOff(string cause);
}
