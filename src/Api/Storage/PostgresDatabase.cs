using CoGNeRe.Api.Settings;
using Npgsql;

namespace CoGNeRe.Api.Storage;

/// <summary>The database that several machines share. Its tables are in the schema <c>cognere</c>.</summary>
internal sealed partial class PostgresDatabase : Database
{
    /// <summary>An arbitrary number that names the advisory lock under which one node at a time changes the schema.</summary>
    private const long SchemaLock = 0x436F474E655265;

    /// <summary>The SQLSTATE <c>idle_in_transaction_session_timeout</c>.</summary>
    private const string IdleTransactionEnded = "25P03";

    private static readonly TimeSpan StartupPatience = TimeSpan.FromSeconds(30);

    private readonly NpgsqlDataSource source;
    private readonly ILogger<PostgresDatabase> log;

    /// <param name="address">From <see cref="PostgresAddress"/>.</param>
    /// <param name="log">The log.</param>
    public PostgresDatabase(NpgsqlConnectionStringBuilder address, ILogger<PostgresDatabase> log)
    {
        this.log = log;
        ConnectionString = new NpgsqlConnectionStringBuilder(address.ConnectionString) { MinPoolSize = 0 }.ConnectionString;
        // By statements and not in the start-up message, where a pooler refuses or drops them. So they must not be reset either.
        string setUp = $"SET search_path = {PostgresSetUp.Schema}; "
            + $"SET idle_in_transaction_session_timeout = '{PostgresSession.IdleSeconds}s'";
        var builder = new NpgsqlDataSourceBuilder(address.ConnectionString);
        (builder.ConnectionStringBuilder.NoResetOnClose, builder.ConnectionStringBuilder.MaxAutoPrepare) = (true, 60);
        builder.UsePhysicalConnectionInitializer(
            _ => throw new NotSupportedException("Connections are opened asynchronously."),
            async connection => await new PostgresSession(connection).ExecuteAsync(setUp));
        try
        {
            source = builder.Build();
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw Unusable(error);
        }
    }

    /// <summary>For the connections that are not lent from here: the listener's and Hangfire's.</summary>
    public string ConnectionString { get; }

    public override string Now => "(extract(epoch FROM clock_timestamp()) * 1000)::bigint";

    public override string SkipLocked => "FOR NO KEY UPDATE SKIP LOCKED";

    /// <summary>The line with which the service stops if the database fails it at the start.</summary>
    public static SettingsException Unusable(Exception error) =>
        new($"The database of ConnectionStrings:Postgres cannot be used: {error.GetBaseException().Message}");

    public override async Task OpenAsync(CancellationToken cancellation)
    {
        // Nodes are often started together with their database.
        for (var giveUp = DateTime.UtcNow + StartupPatience; ; await Task.Delay(TimeSpan.FromSeconds(1), cancellation))
        {
            try
            {
                await PostgresSetUp.RequireSessionsAsync(ConnectionString, cancellation);
                await WriteAsync(async session =>
                {
                    await session.ExecuteAsync("SELECT pg_advisory_xact_lock($1)", SchemaLock);
                    await PostgresSetUp.RequireSchemasAsync(session);
                    if (await PostgresSetUp.AdoptStrayTablesAsync(session))
                        LogAdopted();
                    return await MigrateAsync(session, "postgres");
                });
                return;
            }
            catch (Exception error) when (error is not (SettingsException or OperationCanceledException))
            {
                var cause = error is StorageException ? error.InnerException : error;
                // A node that was itself held up for long has lost its transaction, and has not been waiting for the database.
                bool wasHeldUp = cause is PostgresException { SqlState: IdleTransactionEnded };
                if (!wasHeldUp && (cause is not NpgsqlException { IsTransient: true } || DateTime.UtcNow > giveUp))
                    throw Unusable(error);
                LogWaiting(error.GetBaseException().Message);
            }
        }
    }

    /// <summary>Runs a library's own migrations while no other node does.</summary>
    public async Task ChangeSchemaAsync(Action change)
    {
        try
        {
            await ReadAsync(async session =>
            {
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
        }
        catch (Exception error) when (error is StorageException or InvalidOperationException or ArgumentException)
        {
            throw Unusable(error);
        }
    }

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

    [LoggerMessage(LogLevel.Warning, "Moving the service's tables from the schema public to cognere")]
    private partial void LogAdopted();
}
