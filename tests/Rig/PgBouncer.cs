using System.Diagnostics;
using Npgsql;

namespace CoGNeRe.Rig;

/// <summary>A PgBouncer of its own on loopback, with its default settings, in front of one database.</summary>
public sealed class PgBouncer : IAsyncDisposable
{
    public const string Missing = "There is no PgBouncer: install it.";

    private static readonly string? Program = Machine.Find("pgbouncer", "/usr/sbin");

    private readonly ScratchFolder folder = new();
    private Process process = null!;

    public static bool IsInstalled => Program is not null;

    public string ConnectionString { get; private set; } = "";

    /// <param name="database">The connection string of the database behind it.</param>
    /// <param name="settings">Lines of pgbouncer.ini.</param>
    public static async Task<PgBouncer> StartAsync(string database, params string[] settings)
    {
        var bouncer = new PgBouncer();
        var target = new NpgsqlConnectionStringBuilder(database);
        int port = Machine.FreePort();
        string password = target.Password is null ? "" : $"password={target.Password}";
        await File.WriteAllTextAsync(bouncer.folder["pgbouncer.ini"], $"""
            [databases]
            {target.Database} = host={target.Host} port={target.Port} user={target.Username} {password}
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = {port}
            unix_socket_dir =
            auth_type = any
            {string.Join('\n', settings)}
            """);
        // It refuses to run as root.
        string[] user = Environment.IsPrivilegedProcess ? ["--user=nobody"] : [];
        bouncer.process = Process.Start(Program!, ["--quiet", .. user, bouncer.folder["pgbouncer.ini"]]);
        (target.Host, target.Port) = ("127.0.0.1", port);
        bouncer.ConnectionString = target.ConnectionString;
        await Machine.UntilAsync(bouncer.AnswersAsync, "PgBouncer answers");
        return bouncer;
    }

    public async ValueTask DisposeAsync()
    {
        process.Kill();
        await process.WaitForExitAsync();
        process.Dispose();
        folder.Dispose();
    }

    private async Task<bool> AnswersAsync()
    {
        try
        {
            return await PostgresServer.ExecuteAsync(ConnectionString, "SELECT 1") is 1;
        }
        catch (NpgsqlException) when (!process.HasExited)
        {
            return false;
        }
    }
}
