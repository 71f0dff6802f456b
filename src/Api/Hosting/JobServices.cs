using CoGNeRe.Api.Cluster;
using CoGNeRe.Api.Execution;
using CoGNeRe.Api.Execution.Sites;
using CoGNeRe.Api.Http;
using CoGNeRe.Api.Jobs;
using CoGNeRe.Api.Monitoring;
using CoGNeRe.Api.Settings;
using CoGNeRe.Api.Sites;
using CoGNeRe.Api.Storage;
using Npgsql;

namespace CoGNeRe.Api.Hosting;

/// <summary>The parts that take, store and run jobs.</summary>
internal static class JobServices
{
    /// <param name="services">Where they go.</param>
    /// <param name="settings">The settings.</param>
    /// <param name="postgres">The connection string of several machines' database, or null for one machine.</param>
    public static IServiceCollection AddJobs(
        this IServiceCollection services, ServiceSettings settings, NpgsqlConnectionStringBuilder? postgres)
    {
        services.AddSingleton(settings).AddSingleton(ServiceLimits.Of(settings)).AddSingleton<JobMetrics>()
            .AddSingleton<JobSignals>().AddSingleton<JobStore>().AddSingleton<JobQueue>().AddSingleton<JobLibrary>()
            .AddSingleton<JobRunner>().AddSingleton<JobSolver>().AddSingleton<Persistence>().AddSingleton<Quarantine>()
            .AddSingleton<HeadStarts>().AddSingleton<KeptRequests>().AddSingleton<ReplanGate>()
            .AddSingleton<SiteStore>().AddSingleton<SiteLibrary>().AddSingleton<SiteService>().AddSingleton<SiteEstimates>()
            .AddSingleton<JobService>().AddSingleton<EventStreams>()
            .AddSingleton<RequestBodies>().AddSingleton<RequestChecker>().AddSingleton<SolverGate>();
        if (postgres is null)
        {
            return services.AddSingleton<Database>(_ => new SqliteDatabase(settings.DataDirectory, settings.SyncEveryCommit))
                .AddSingleton<IDispatcher, LocalDispatcher>();
        }
        return services.AddSingleton(provider => ActivatorUtilities.CreateInstance<PostgresDatabase>(provider, postgres))
            .AddSingleton<Database>(provider => provider.GetRequiredService<PostgresDatabase>())
            .AddSingleton<HangfireDispatcher>()
            .AddSingleton<IDispatcher>(provider => provider.GetRequiredService<HangfireDispatcher>())
            .AddHostedService<NotificationListener>().AddHostedService<Takeover>();
    }
}
