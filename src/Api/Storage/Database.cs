using System.Data.Common;
using CoGNeRe.Api.Settings;

namespace CoGNeRe.Api.Storage;

/// <summary>The database cannot be reached or written to just now. Nothing was half done, and trying again may work.</summary>
internal sealed class StorageException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>
/// SQLite or PostgreSQL, behind the little that <see cref="JobStore"/> needs. Both take the same SQL with <c>$1</c> parameters.
/// It is plain ADO.NET because an ORM's work per job would be as much as a small problem's whole solve.
/// </summary>
internal abstract class Database : IAsyncDisposable
{
    /// <summary>SQL for the current time in milliseconds since 1970. All nodes use this one clock.</summary>
    public abstract string Now { get; }

    /// <summary>SQL that ends a SELECT, and leaves out the rows that another transaction is writing to.</summary>
    public virtual string SkipLocked => "";

    /// <summary>Connects, and brings the schema up to date.</summary>
    public abstract Task OpenAsync(CancellationToken cancellation);

    /// <summary>Runs statements that each see the committed data.</summary>
    public abstract Task<T> ReadAsync<T>(Func<Session, ValueTask<T>> work);

    /// <summary>Runs statements that are committed together before the task ends, or not at all.</summary>
    public abstract Task<T> WriteAsync<T>(Func<Session, ValueTask<T>> work);

    /// <summary>Throws if storing this much more would leave no room for the results of the jobs already accepted.</summary>
    public virtual Task RequireRoomAsync(long bytes) => Task.CompletedTask;

    public abstract ValueTask DisposeAsync();

    /// <summary>
    /// Runs the scripts <c>dialect-NNN.sql</c> that the database has not seen, within the caller's transaction.
    /// </summary>
    protected static async ValueTask<int> MigrateAsync(Session session, string dialect)
    {
        var assembly = typeof(Database).Assembly;
        var scripts = assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith($"migrations/{dialect}-", StringComparison.Ordinal))
            .Order(StringComparer.Ordinal)
            .ToList();
        await session.ExecuteAsync("CREATE TABLE IF NOT EXISTS migrations (version integer PRIMARY KEY)");
        int version = (int)await session.CountAsync("SELECT coalesce(max(version), 0) FROM migrations");
        if (version > scripts.Count)
        {
            throw new SettingsException(
                $"The database has storage format {version}, and this version of CoGNeRe knows formats up to {scripts.Count}. "
                + "Run the newer version, or restore a backup from before the upgrade.");
        }
        for (; version < scripts.Count; version++)
        {
            using var script = new StreamReader(assembly.GetManifestResourceStream(scripts[version])!);
            await session.ExecuteAsync(await script.ReadToEndAsync());
            await session.ExecuteAsync("INSERT INTO migrations (version) VALUES ($1)", version + 1);
        }
        return version;
    }
}

/// <summary>One connection, lent for one piece of work.</summary>
internal abstract class Session
{
    /// <summary>Runs a statement and returns how many rows it changed.</summary>
    public async ValueTask<int> ExecuteAsync(string sql, params object?[] values)
    {
        var command = await BindAsync(sql, values);
        try
        {
            return await command.ExecuteNonQueryAsync();
        }
        finally
        {
            Release(command);
        }
    }

    public async ValueTask<List<T>> QueryAsync<T>(string sql, Func<DbDataReader, T> read, params object?[] values)
    {
        var command = await BindAsync(sql, values);
        try
        {
            await using var reader = await command.ExecuteReaderAsync();
            List<T> rows = [];
            while (await reader.ReadAsync())
                rows.Add(read(reader));
            return rows;
        }
        finally
        {
            Release(command);
        }
    }

    public async ValueTask<long> CountAsync(string sql, params object?[] values) =>
        (await QueryAsync(sql, row => row.GetInt64(0), values))[0];

    /// <summary>Tells the other nodes, if there are any, about a job once the transaction commits.</summary>
    public virtual ValueTask NotifyAsync(string channel, string payload) => ValueTask.CompletedTask;

    protected abstract ValueTask<DbCommand> BindAsync(string sql, object?[] values);

    protected abstract void Release(DbCommand command);
}
