using System.Data.Common;
using Npgsql;

namespace CoGNeRe.Api.Storage;

/// <summary>A connection to PostgreSQL, whose time limits grow with what it has to send.</summary>
internal sealed class PostgresSession(NpgsqlConnection connection) : Session
{
    /// <summary>After this long the server ends an idle transaction, so that a frozen node cannot hold a lock for good.</summary>
    public const int IdleSeconds = 10;

    /// <summary>
    /// The slowest link that is waited for, in bytes a second. The server counts the time of an upload as idle.
    /// </summary>
    private const int SlowestUpload = 50_000;

    public override async ValueTask NotifyAsync(string channel, string payload) =>
        await ExecuteAsync("SELECT pg_notify($1, $2)", channel, payload);

    protected override async ValueTask<DbCommand> BindAsync(string sql, object?[] values)
    {
        var command = new NpgsqlCommand(sql, connection);
        long bytes = 0;
        foreach (object? value in values)
        {
            command.Parameters.Add(new() { Value = value ?? DBNull.Value });
            bytes += value switch { byte[] content => content.Length, string text => text.Length, _ => 0 };
        }
        if ((int)(bytes / SlowestUpload) is > 0 and var seconds)
        {
            command.CommandTimeout += command.CommandTimeout == 0 ? 0 : seconds;
            await ExecuteAsync("SELECT set_config('idle_in_transaction_session_timeout', $1, true)", $"{IdleSeconds + seconds}s");
        }
        return command;
    }

    protected override void Release(DbCommand command) => command.Dispose();
}
