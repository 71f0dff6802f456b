using System.Diagnostics;
using Npgsql;

namespace CoGNeRe.Rig;

/// <summary>A PostgreSQL cluster of its own, in a scratch folder and on loopback, which can be restarted.</summary>
public sealed class PostgresServer : IAsyncDisposable
{
    private const string Versions = "/usr/lib/postgresql";

    private static readonly string? Control = Machine.Find(
        "pg_ctl",
        Directory.Exists(Versions) ? [.. Directory.GetDirectories(Versions).OrderDescending().Select(v => $"{v}/bin")] : []);

    private readonly ScratchFolder folder = new();
    private readonly int port = Machine.FreePort();

    public static bool IsInstalled => Control is not null;

    public string ConnectionString => $"Host=127.0.0.1;Port={port};Username=postgres;Database=postgres";

    /// <param name="durable">False skips fsync, which only a power cut would show.</param>
    public static async Task<PostgresServer> StartAsync(bool durable = false)
    {
        var server = new PostgresServer();
        if (Environment.IsPrivilegedProcess)
            await Machine.RunAsync(new("chown", ["nobody", server.folder.Path]));
        await server.ControlAsync("initdb", "-o", "--auth=trust --username=postgres --no-sync --encoding=UTF8 --locale=C");
        await File.AppendAllTextAsync(server.folder["data/postgresql.conf"], $"""
            listen_addresses = '127.0.0.1'
            port = {server.port}
            unix_socket_directories = ''
            fsync = {durable}
            """);
        await server.ResumeAsync();
        return server;
    }

    /// <summary>Makes an empty database on a server, and returns its connection string.</summary>
    public static async Task<string> CreateDatabaseAsync(string server)
    {
        string name = $"cognere_test_{Guid.NewGuid():N}";
        await ExecuteAsync(server, $"CREATE DATABASE {name}");
        return new NpgsqlConnectionStringBuilder(server) { Database = name }.ConnectionString;
    }

    public static Task DropDatabaseAsync(string server, string database) =>
        ExecuteAsync(server, $"DROP DATABASE {new NpgsqlConnectionStringBuilder(database).Database} WITH (FORCE)");

    public static async Task<object?> ExecuteAsync(string connectionString, string sql)
    {
        await using var connection = new NpgsqlConnection($"{connectionString};Pooling=false");
        await connection.OpenAsync();
        await using var command = new NpgsqlCommand(sql, connection);
        return await command.ExecuteScalarAsync();
    }

    /// <summary>Stops as in a crash, without a checkpoint.</summary>
    public Task CrashAsync() => ControlAsync("stop", "-m", "immediate");

    public Task ResumeAsync() => ControlAsync("start", "-l", folder["log"]);

    public async ValueTask DisposeAsync()
    {
        if (File.Exists(folder["data/postmaster.pid"]))
            await CrashAsync();
        folder.Dispose();
    }

    /// <summary>PostgreSQL refuses to run as root.</summary>
    private Task<string> ControlAsync(params string[] arguments) => Machine.RunAsync(
        new ProcessStartInfo(Control!, [.. arguments, "-w", "-D", folder["data"]])
        {
            UserName = Environment.IsPrivilegedProcess ? "nobody" : "",
            WorkingDirectory = folder.Path,
        });
}
