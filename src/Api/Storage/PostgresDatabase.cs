using System.Data.Common;
using CoGNeRe.Api.Settings;
using Npgsql;

namespace CoGNeRe.Api.Storage;

/// <summary>The database that several machines share. Its tables are in the schema <c>cognere</c>.</summary>
internal sealed partial class PostgresDatabase : Database
{
    /// <summary>An arbitrary number that names the advisory lock under which one node at a time changes the schema.</summary>
    private const long SchemaLock = 0x436F474E655265;

    private static readonly TimeSpan StartupPatience = TimeSpan.FromSeconds(30);

    private readonly NpgsqlDataSource source;
    private readonly ILogger<PostgresDatabase> log;

    public PostgresDatabase(string connectionString, ILogger<PostgresDatabase> log)
    {
        this.log = log;
        var settings = Parse(connectionString);
        // A frozen node must not hold a row lock against its successor.
        settings.Options = $"-c idle_in_transaction_session_timeout=10000 {settings.Options}".Trim();
        settings.ApplicationName ??= "cognere";
        // Hangfire copies the string from an open connection in order to listen.
        settings.PersistSecurityInfo = true;
        // Npgsql's own default is all the connections that a default server has.
        if (!settings.ShouldSerialize("Maximum Pool Size"))
            settings.MaxPoolSize = 12;
        ConnectionString = settings.ConnectionString;
        settings.SearchPath = "cognere";
        settings.MaxAutoPrepare = 40;
        source = NpgsqlDataSource.Create(settings);
    }

    /// <summary>For the connections that are not lent from here: the listener's and Hangfire's.</summary>
    public string ConnectionString { get; }

    public override string Now => "(extract(epoch FROM clock_timestamp()) * 1000)::bigint";

    public override async Task OpenAsync(CancellationToken cancellation)
    {
        // Nodes are often started together with their database.
        for (var giveUp = DateTime.UtcNow + StartupPatience; ; await Task.Delay(TimeSpan.FromSeconds(1), cancellation))
        {
            try
            {
                await WriteAsync(async session =>
                {
                    await session.ExecuteAsync("SELECT pg_advisory_xact_lock($1)", SchemaLock);
                    await session.ExecuteAsync("CREATE SCHEMA IF NOT EXISTS cognere");
                    return await MigrateAsync(session, "postgres");
                });
                return;
            }
            catch (StorageException error)
            {
                string cause = error.GetBaseException().Message;
                if (error.InnerException is not NpgsqlException { IsTransient: true } || DateTime.UtcNow > giveUp)
                    throw new SettingsException($"The database of ConnectionStrings:Postgres cannot be used: {cause}");
                LogWaiting(cause);
            }
        }
    }

    /// <summary>Runs a library's own migrations while no other node does.</summary>
    public Task ChangeSchemaAsync(Action change) => UseAsync(async connection =>
    {
        var session = new PostgresSession(connection);
        await session.ExecuteAsync("SELECT pg_advisory_lock($1)", SchemaLock);
        try
        {
            change();
        }
        finally
        {
            await session.ExecuteAsync("SELECT pg_advisory_unlock($1)", SchemaLock);
        }
        return true;
    });

    public override Task<T> ReadAsync<T>(Func<Session, ValueTask<T>> work) =>
        UseAsync(connection => work(new PostgresSession(connection)));

    public override Task<T> WriteAsync<T>(Func<Session, ValueTask<T>> work) => UseAsync(async connection =>
    {
        await using var transaction = await connection.BeginTransactionAsync();
        var result = await work(new PostgresSession(connection));
        await transaction.CommitAsync();
        return result;
    });

    public override ValueTask DisposeAsync() => source.DisposeAsync();

    private static NpgsqlConnectionStringBuilder Parse(string connectionString)
    {
        try
        {
            if (new NpgsqlConnectionStringBuilder(connectionString) is { Host: not null } settings)
                return settings;
        }
        catch (Exception error) when (error is ArgumentException or KeyNotFoundException)
        {
            // Its message may quote the password.
        }
        throw new SettingsException("ConnectionStrings:Postgres must have the form Host=…;Database=…;Username=…;Password=….");
    }

    private async Task<T> UseAsync<T>(Func<NpgsqlConnection, ValueTask<T>> work)
    {
        try
        {
            await using var connection = await source.OpenConnectionAsync();
            return await work(connection);
        }
        catch (Exception error) when (error is NpgsqlException or TimeoutException or System.Net.Sockets.SocketException)
        {
            bool full = error is PostgresException { SqlState: PostgresErrorCodes.DiskFull };
            throw new StorageException(full ? "The database's disk is full." : "The database cannot be reached.", error);
        }
    }

    [LoggerMessage(LogLevel.Warning, "Waiting for PostgreSQL: {Cause}")]
    private partial void LogWaiting(string cause);

    private sealed class PostgresSession(NpgsqlConnection connection) : Session
    {
        public override async ValueTask NotifyAsync(string channel, string jobId) =>
            await ExecuteAsync("SELECT pg_notify($1, $2)", channel, jobId);

        protected override DbCommand Bind(string sql, object?[] values)
        {
            var command = new NpgsqlCommand(sql, connection);
            foreach (object? value in values)
                command.Parameters.Add(new() { Value = value ?? DBNull.Value });
            return command;
        }

        protected override void Release(DbCommand command) => command.Dispose();
    }
}
