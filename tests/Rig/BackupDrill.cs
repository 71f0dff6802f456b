using System.Diagnostics;
using System.Text.Json.Nodes;
using Npgsql;

namespace CoGNeRe.Rig;

/// <summary>
/// Backs up a running service and restores it elsewhere, with the commands of docs/operations.md as they stand there. Each drill
/// returns the answers that were not the same afterwards.
/// </summary>
public sealed class BackupDrill(string repository)
{
    private readonly string[] blocks =
    [
        .. File.ReadAllText(Path.Combine(repository, "docs", "operations.md")).ReplaceLineEndings("\n")
            .Split("```sh\n").Skip(1).Select(rest => rest.Split("```")[0]),
    ];

    public async Task<List<string>> OfSqliteAsync()
    {
        using var folder = new ScratchFolder();
        return await RunAsync(
            "Cognere:DataDirectory", ("DATA", folder["old"]), ("NEW_DATA", folder["new"]), backUp: "sqlite3 ", restore: "cp ");
    }

    /// <summary>Takes the connection strings of two empty databases.</summary>
    public Task<List<string>> OfPostgresAsync(string old, string fresh) => RunAsync(
        "ConnectionStrings:Postgres", ("DATABASE_URL", Url(old)), ("NEW_DATABASE_URL", Url(fresh)), "pg_dump ", "pg_restore ");

    private static string Url(string connectionString)
    {
        var parts = new NpgsqlConnectionStringBuilder(connectionString);
        string password = parts.Password is null ? "" : ":" + Uri.EscapeDataString(parts.Password);
        return $"postgres://{parts.Username}{password}@{parts.Host}:{parts.Port}/{parts.Database}";
    }

    private static Task<ServiceProcess> ServeAsync(string setting, string place) => new ServiceProcess(
        $"--{setting}={place}", "--Cognere:WarmUpSeconds=0", "--Cognere:TakeoverSeconds=2").StartAsync();

    /// <summary>
    /// Stores a site with a closure and an observation, and solves a job on it. Returns the routes that show them.
    /// </summary>
    private static async Task<string[]> FillAsync(HttpClient client)
    {
        await client.StoreSiteAsync("floor", GridSite.Body(side: 3));
        await client.CloseAsync("floor", GridSite.Closures([GridSite.Node(1, 1)]));
        await client.ObserveAsync("floor", GridSite.Observation(seconds: 9));
        var solved = await client.SolveAsync(GridSite.Mission("floor", GridSite.Node(0, 0), GridSite.Node(2, 2)));
        string job = $"v1/jobs/{solved["id"]}";
        return ["v1/sites", "v1/sites/floor", job, $"{job}/snapshots", $"{job}/policy"];
    }

    private async Task<List<string>> RunAsync(
        string setting, (string Name, string Value) old, (string Name, string Value) fresh, string backUp, string restore)
    {
        using var folder = new ScratchFolder();
        Task RunBlockAsync(string command) => Machine.RunAsync(
            new ProcessStartInfo("sh", ["-euc", blocks.Single(block => block.Contains(command, StringComparison.Ordinal))])
            {
                WorkingDirectory = folder.Path,
                Environment = { [old.Name] = old.Value, [fresh.Name] = fresh.Value },
            });

        Dictionary<string, JsonNode> answers = [];
        string unfinished;
        await using (var service = await ServeAsync(setting, old.Value))
        {
            foreach (string route in await FillAsync(service.Client))
                answers[route] = await service.Client.GetJsonAsync(route);
            unfinished = await service.Client.SubmitAsync(Problems.Endless());
            await service.Client.RunningAsync(unfinished);
            await RunBlockAsync(backUp);
        }
        await RunBlockAsync(restore);

        await using var restored = await ServeAsync(setting, fresh.Value);
        List<string> differences = [];
        foreach (var (route, answer) in answers)
        {
            if (!JsonNode.DeepEquals(answer, await restored.Client.GetJsonAsync(route)))
                differences.Add(route);
        }
        await restored.Client.JobWhenAsync(unfinished, job => (int)job["attempts"]! == 2);
        var next = await restored.Client.SolveAsync(GridSite.Mission("floor", GridSite.Node(2, 2), GridSite.Node(0, 0)));
        return (string?)next["stopReason"] == "optimal" ? differences : [.. differences, "a new job on the site"];
    }
}
