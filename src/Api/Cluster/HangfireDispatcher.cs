using CoGNeRe.Api.Execution;
using CoGNeRe.Api.Monitoring;
using CoGNeRe.Api.Settings;
using CoGNeRe.Api.Storage;
using Hangfire;
using Hangfire.Common;
using Hangfire.PostgreSql;
using Hangfire.PostgreSql.Factories;
using Hangfire.States;

namespace CoGNeRe.Api.Cluster;

/// <summary>
/// Hands jobs to the workers of all nodes through Hangfire. It holds a ticket for each waiting job, and a worker that gets one
/// runs whichever job is at the head of the queue. Tickets are delivered at least once, and only a queued job can be claimed. So
/// a ticket too many does no harm, and a lost one can simply be issued again.
/// </summary>
internal sealed partial class HangfireDispatcher(
    PostgresDatabase database,
    JobRunner runner,
    HeadStarts headStarts,
    KeptRequests kept,
    ServiceSettings settings,
    IHostApplicationLifetime lifetime,
    ILoggerFactory loggers,
    ILogger<HangfireDispatcher> log)
    : IDispatcher, IDisposable
{
    public const string StopChannel = "cognere_stop";

    /// <summary>Where a node without workers announces a new job, so that another gives it its head start.</summary>
    public const string NewChannel = "cognere_new";

    /// <summary>Hangfire's queues, for the tickets that were issued again and for the others.</summary>
    public const string Rescued = "a_rescued", Fresh = "b_fresh";

    private PostgreSqlStorage storage = null!;
    private BackgroundJobServer? server;

    public async Task PrepareAsync()
    {
        HangfireLog.SendTo(loggers.CreateLogger("Hangfire"));
        var options = new PostgreSqlStorageOptions
        {
            SchemaName = PostgresSetUp.HangfireSchema,
            EnableLongPolling = true,
            QueuePollInterval = TimeSpan.FromMilliseconds(500),
            UseSlidingInvisibilityTimeout = true,
            InvisibilityTimeout = TimeSpan.FromSeconds(Math.Max(10, settings.TakeoverSeconds)),
            // A killed node's locks are freed only by this, and by default after ten minutes.
            DistributedLockTimeout = TimeSpan.FromSeconds(10),
            AllowDegradedModeWithoutStorage = false,
        };
        // Each worker holds a connection to listen on, and takes another to work with. The rest are for issuing tickets.
        var connection = new Npgsql.NpgsqlConnectionStringBuilder(database.ConnectionString)
        {
            MaxPoolSize = (2 * settings.Workers) + 4,
        };
        await database.ChangeSchemaAsync(
            () => storage = new(new NpgsqlConnectionFactory(connection.ConnectionString, options), options));
    }

    public void StartWorkers()
    {
        if (settings.Workers == 0)
            return;
        server = new(
            new()
            {
                WorkerCount = settings.Workers,
                Queues = [Rescued, Fresh],
                Activator = new TicketActivator(runner),
                FilterProvider = new JobFilterCollection(),
                ServerTimeout = TimeSpan.FromMinutes(2),
            },
            storage);
        // At once: a ticket that is taken while the service stops is spent without its job being run.
        lifetime.ApplicationStopping.Register(server.SendStop);
    }

    public async Task StopWorkersAsync(CancellationToken patience)
    {
        if (server is null)
            return;
        await Task.WhenAll([server.WaitForShutdownAsync(patience), .. runner.Runs.Select(run => run.Over)]).WaitAsync(patience)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public async Task DispatchAsync(string id, CheckedRequest request)
    {
        if (settings.Workers > 0 && HeadStarts.Suits(request))
        {
            _ = StartHereAsync(id, request);
            return;
        }
        if (HeadStarts.Suits(request))
        {
            await ((Task)NotifyAsync(NewChannel, $"{id} {request.Request.Priority}"))
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
        await IssueAsync(id, attemptsSoFar: 0, Fresh);
    }

    /// <summary>Issues a ticket, and notes that it has. If either step fails, <see cref="Takeover"/> issues another.</summary>
    public async Task IssueAsync(string id, int attemptsSoFar, string queue)
    {
        try
        {
            var client = new BackgroundJobClient(storage, new JobFilterCollection());
            await Task.Run(() => client.Create<Ticket>(ticket => ticket.Run(id), new EnqueuedState(queue)));
            await database.WriteAsync(session => session.ExecuteAsync(
                $"UPDATE jobs SET dispatched_attempt = $2, alive_at = {database.Now} WHERE id = $1 AND attempt = $2",
                id,
                attemptsSoFar));
        }
        catch (Exception error)
        {
            using (log.BeginJob(id))
                LogNotIssued(error.GetBaseException().Message);
        }
    }

    /// <summary>Whether any ticket waits for a worker.</summary>
    public bool HasTickets() =>
        storage.GetMonitoringApi() is var queues && queues.EnqueuedCount(Rescued) + queues.EnqueuedCount(Fresh) > 0;

    public async Task StopAsync(string id)
    {
        runner.Stop(id);
        await NotifyAsync(StopChannel, id);
    }

    public void Dispose() => server?.Dispose();

    /// <summary>A job that ends in its first slice needs no ticket, which costs more than solving it.</summary>
    private async Task StartHereAsync(string id, CheckedRequest request)
    {
        kept.Keep(id, request, startsNow: false);
        var headStart = headStarts.GiveAsync(id, request.Request.Priority);
        if (await Task.WhenAny(headStart, Task.Delay(TimeSlices.First)) != headStart || !await headStart)
            await IssueAsync(id, attemptsSoFar: 0, Fresh);
        await headStart;
        kept.Remove(id);
    }

    private Task<bool> NotifyAsync(string channel, string payload) => database.ReadAsync(async session =>
    {
        await session.NotifyAsync(channel, payload);
        return true;
    });

    [LoggerMessage(LogLevel.Warning, "Not yet handed to Hangfire: {Cause}")]
    private partial void LogNotIssued(string cause);

    private sealed class TicketActivator(JobRunner runner) : JobActivator
    {
        public override object ActivateJob(Type jobType) => new Ticket(runner);
    }
}

/// <summary>What Hangfire runs. It stores the names of this type and its method, so they must not change.</summary>
internal sealed class Ticket(JobRunner runner)
{
    /// <param name="jobId">The job for which the ticket was issued, which need not be the one that it runs.</param>
    public void Run(string jobId) => runner.RunNext();
}
