using CoGNeRe.Api.Settings;
using Npgsql;

namespace CoGNeRe.Api.Storage;

/// <summary>What a node makes sure of, when it starts, about the PostgreSQL that it is given.</summary>
internal static class PostgresSetUp
{
    public const string Schema = "cognere", HangfireSchema = "cognere_hangfire";

    /// <summary>A notification takes a millisecond or so. This is only ever used up by one that never comes.</summary>
    private static readonly TimeSpan NotificationPatience = TimeSpan.FromSeconds(5);

    private static readonly string[] TablesOfFormatOne = ["jobs", "request_parts", "snapshots", "policies", "migrations"];

    /// <summary>
    /// Refuses a pooler that lends a server connection for less than a whole session. No notification gets through such a one.
    /// </summary>
    public static async Task RequireSessionsAsync(string connectionString, CancellationToken cancellation)
    {
        string unpooled = new NpgsqlConnectionStringBuilder(connectionString) { Pooling = false }.ConnectionString;
        string channel = $"cognere_{Guid.NewGuid():N}";
        await using NpgsqlConnection listener = new(unpooled), speaker = new(unpooled);
        foreach (var (connection, verb) in new[] { (listener, "LISTEN"), (speaker, "NOTIFY") })
        {
            await connection.OpenAsync(cancellation);
            await using var command = new NpgsqlCommand($"{verb} {channel}", connection);
            await command.ExecuteNonQueryAsync(cancellation);
        }
        if (!await listener.WaitAsync(NotificationPatience, cancellation))
        {
            throw new SettingsException(
                "ConnectionStrings:Postgres leads through a pooler in transaction or statement mode, which does not pass on "
                + "LISTEN/NOTIFY. Use session mode (in PgBouncer, pool_mode = session), or connect to PostgreSQL directly.");
        }
    }

    /// <summary>Makes the schemas that are missing. Even CREATE SCHEMA IF NOT EXISTS needs the right to make one.</summary>
    public static async Task RequireSchemasAsync(Session session)
    {
        foreach (string schema in new[] { Schema, HangfireSchema })
        {
            var usable = await session.QueryAsync(
                "SELECT has_schema_privilege(oid, 'USAGE') AND has_schema_privilege(oid, 'CREATE') "
                    + "FROM pg_namespace WHERE nspname = $1",
                row => row.GetBoolean(0),
                schema);
            if (usable is [true])
                continue;
            var (role, mayCreate) = (await session.QueryAsync(
                "SELECT quote_ident(current_user), has_database_privilege(current_database(), 'CREATE')",
                row => (row.GetString(0), row.GetBoolean(1))))[0];
            if (usable is [false] || !mayCreate)
            {
                string remedy = usable is []
                    ? $"CREATE SCHEMA {schema} AUTHORIZATION {role}"
                    : $"GRANT USAGE, CREATE ON SCHEMA {schema} TO {role}";
                throw new SettingsException(
                    $"The role of ConnectionStrings:Postgres may not {(usable is [] ? "create" : "use")} the schema {schema}. "
                    + $"An administrator can run: {remedy}");
            }
            await session.ExecuteAsync($"CREATE SCHEMA {schema}");
        }
    }

    /// <summary>
    /// Behind a PgBouncer that ignored <c>search_path</c>, version 0.1 made its tables in <c>public</c>. This moves them into the
    /// service's schema, unless that has tables already, and says whether it did.
    /// </summary>
    public static async Task<bool> AdoptStrayTablesAsync(Session session)
    {
        long strays = await session.CountAsync($"""
            SELECT count(*) FROM pg_attribute
            WHERE attrelid = (
                SELECT pg_class.oid FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
                WHERE nspname = 'public' AND relname = 'jobs' AND pg_has_role(relowner, 'USAGE'))
              AND attname IN ('dispatched_attempt', 'policy_version') AND to_regclass('{Schema}.migrations') IS NULL
            """);
        if (strays < 2)
            return false;
        foreach (string table in TablesOfFormatOne)
            await session.ExecuteAsync($"ALTER TABLE public.{table} SET SCHEMA {Schema}");
        return true;
    }
}
