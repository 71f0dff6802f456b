using System.Collections.Concurrent;
using System.Data.Common;
using CoGNeRe.Api.Settings;
using Microsoft.Data.Sqlite;

namespace CoGNeRe.Api.Storage;

/// <summary>
/// The embedded database of one machine, in WAL mode: readers never wait, and writers take turns on one connection. A writer
/// that finds others waiting leaves the commit to the last of them, so a burst costs one commit.
/// </summary>
internal sealed class SqliteDatabase(string directory, bool syncEveryCommit) : Database
{
    public const string FileName = "cognere.db";

    /// <summary>Bounds how long the first writer of a shared commit waits.</summary>
    private const int MostWritesPerCommit = 32;

    private const int MostIdleReaders = 8;
    private const int PageBytes = 4096;
    private const long MostReservedBytes = 64 << 20;
    private const string Full = "The disk that holds the data directory is full.";

    private readonly SemaphoreSlim turn = new(1);
    private readonly ConcurrentQueue<SqliteSession> idleReaders = new();
    private readonly List<TaskCompletionSource> uncommitted = [];
    private FileStream? ownership;
    private SqliteSession? writer;
    private int waiting;

    /// <summary>The free space that new jobs may not take.</summary>
    private long reserve;

    public override string Now => "CAST(unixepoch('subsec') * 1000 AS INTEGER)";

    /// <summary>
    /// The size at which the log is copied into the database. Well within the reserve, so that the copy always fits.
    /// </summary>
    private long LogPages => Math.Max(16, reserve / 4 / PageBytes);

    public override async Task OpenAsync(CancellationToken cancellation)
    {
        try
        {
            Directory.CreateDirectory(directory);
            // The operating system frees the lock when the process dies, however it dies.
            ownership = new(Path.Combine(directory, "cognere.lock"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            reserve = Math.Min(MostReservedBytes, new DriveInfo(directory).TotalSize / 10);
            writer = Connect();
            await writer.ExecuteAsync($"""
                PRAGMA auto_vacuum = INCREMENTAL;
                PRAGMA journal_mode = WAL;
                PRAGMA synchronous = {(syncEveryCommit ? "FULL" : "NORMAL")};
                PRAGMA foreign_keys = ON;
                PRAGMA temp_store = MEMORY;
                PRAGMA wal_autocheckpoint = {LogPages};
                PRAGMA journal_size_limit = {2 * LogPages * PageBytes};
                """);
            await WriteAsync(session => MigrateAsync(session, "sqlite"));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or SqliteException or StorageException)
        {
            throw new SettingsException(
                $"The data directory {directory} cannot be used: {error.GetBaseException().Message} "
                + "Each running service needs a writable Cognere:DataDirectory of its own.");
        }
    }

    public override async Task<T> ReadAsync<T>(Func<Session, ValueTask<T>> work)
    {
        SqliteSession? reader = null;
        try
        {
            return await work(idleReaders.TryDequeue(out reader) ? reader : reader = Connect());
        }
        catch (SqliteException error)
        {
            throw Unavailable(error);
        }
        finally
        {
            if (reader is not null && idleReaders.Count < MostIdleReaders)
                idleReaders.Enqueue(reader);
            else
                reader?.Dispose();
        }
    }

    public override async Task<T> WriteAsync<T>(Func<Session, ValueTask<T>> work)
    {
        var committed = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        T result = default!;
        Interlocked.Increment(ref waiting);
        await turn.WaitAsync();
        Interlocked.Decrement(ref waiting);
        try
        {
            var session = writer ?? throw new StorageException("The database is closed.");
            uncommitted.Add(committed);
            if (uncommitted.Count == 1)
                await session.ExecuteAsync("BEGIN IMMEDIATE");
            result = await work(session);
            if (Volatile.Read(ref waiting) == 0 || uncommitted.Count == MostWritesPerCommit)
            {
                await session.ExecuteAsync("COMMIT");
                uncommitted.ForEach(write => write.SetResult());
                uncommitted.Clear();
            }
        }
        catch (Exception error)
        {
            // A full disk makes SQLite drop the whole transaction, so the writes that shared it always fail together.
            committed.SetException(error is SqliteException failure ? Unavailable(failure) : error);
            uncommitted.ForEach(write => write.TrySetException(Unavailable(error)));
            uncommitted.Clear();
            if (writer is { InTransaction: true })
                await writer.ExecuteAsync("ROLLBACK");
        }
        finally
        {
            turn.Release();
        }
        await committed.Task;
        return result;
    }

    public override async Task RequireRoomAsync(long bytes)
    {
        // New data is on the disk twice for a while: in the log and in the database.
        bool HasRoom() => new DriveInfo(directory).AvailableFreeSpace - (2 * bytes) >= reserve;

        // Erased jobs leave free pages, which are given back only now: no more at a time than the log has room for.
        for (long before = long.MaxValue; !HasRoom();)
        {
            long free = await ReadAsync(session => session.CountAsync("PRAGMA freelist_count"));
            before = free > 0 && free < before ? free : throw new StorageException(Full);
            await WriteAsync(session => session.ExecuteAsync($"PRAGMA incremental_vacuum({LogPages})"));
            await ReadAsync(session => session.ExecuteAsync("PRAGMA wal_checkpoint(PASSIVE)"));
        }
    }

    public override async ValueTask DisposeAsync()
    {
        await turn.WaitAsync();
        while (idleReaders.TryDequeue(out var reader))
            reader.Dispose();
        writer?.Dispose();
        writer = null;
        ownership?.Dispose();
        turn.Release();
    }

    private static StorageException Unavailable(Exception error) => new(
        error is SqliteException { SqliteErrorCode: SQLitePCL.raw.SQLITE_FULL }
            ? Full
            : "The database cannot be read or written.",
        error);

    private SqliteSession Connect()
    {
        var settings = new SqliteConnectionStringBuilder { DataSource = Path.Combine(directory, FileName), Pooling = false };
        var connection = new SqliteConnection(settings.ConnectionString);
        connection.Open();
        return new(connection);
    }

    /// <summary>Keeps its statements compiled, which is most of what a small query costs.</summary>
    private sealed class SqliteSession(SqliteConnection connection) : Session, IDisposable
    {
        /// <summary>
        /// A compiled statement holds a copy of its last values, so one that was given more than this is not kept.
        /// </summary>
        private const int LargestKeptValue = 1 << 16;

        private readonly Dictionary<string, SqliteCommand> statements = [];

        public bool InTransaction => SQLitePCL.raw.sqlite3_get_autocommit(connection.Handle) == 0;

        public void Dispose() => connection.Dispose();

        protected override ValueTask<DbCommand> BindAsync(string sql, object?[] values)
        {
            if (!statements.TryGetValue(sql, out var command))
            {
                statements[sql] = command = new(sql, connection);
                for (int i = 1; i <= values.Length; i++)
                    command.Parameters.Add(new() { ParameterName = $"${i}" });
            }
            for (int i = 0; i < values.Length; i++)
                command.Parameters[i].Value = values[i] ?? DBNull.Value;
            return new(command);
        }

        protected override void Release(DbCommand command)
        {
            if (command.Parameters.Cast<DbParameter>().Any(parameter => parameter.Value is byte[] { Length: > LargestKeptValue }))
            {
                statements.Remove(command.CommandText);
                command.Dispose();
            }
        }
    }
}
