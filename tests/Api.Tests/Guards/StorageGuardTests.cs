using CoGNeRe.Api.OpenApi;
using CoGNeRe.Api.Storage;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;
using static CoGNeRe.Api.Tests.Requests;
using JobStore = CoGNeRe.Api.Storage.JobQueue;

namespace CoGNeRe.Api.Tests;

/// <summary>
/// Databases written by each storage format so far, which this version must open and answer from as their writers did.
/// </summary>
public sealed class StorageGuardTests
{
    private const string Key = "kept across versions";

    private static readonly int CurrentFormat =
        typeof(Database).Assembly.GetManifestResourceNames()
            .Count(name => name.StartsWith("migrations/sqlite", StringComparison.Ordinal));

    /// <summary>No release wrote this format, so it has no fixture.</summary>
    private const int UnreleasedFormat = 2;

    public static IEnumerable<object[]> Fixtures =>
        from kind in Enum.GetValues<Store>()
        from format in Enumerable.Range(1, CurrentFormat)
        where format != UnreleasedFormat
        select new object[] { kind, format };

    [SkippableTheory]
    [MemberData(nameof(Fixtures))]
    public async Task A_database_from_an_earlier_run_gives_the_same_answers_and_its_unfinished_jobs_finish(Store kind, int format)
    {
        string folder = Path.Combine(Guards.Folder, $"format-{format}");
        string data = Path.Combine(folder, kind == Store.Sqlite ? "sqlite.db" : "postgres.sql");
        string answers = Path.ChangeExtension(data, "answers.json");
        if (Guards.Updating && format == CurrentFormat && !File.Exists(data))
            await WriteFixtureAsync(kind, data, answers);

        await using var store = await TestStore.CreateAsync(kind);
        if (kind == Store.Sqlite)
            File.Copy(data, Path.Combine(store.Directory, SqliteDatabase.FileName));
        else
            await PostgresServer.ExecuteAsync(store.Postgres!, await File.ReadAllTextAsync(data));
        // The jobs are as old as the fixture.
        await using var service = await store.ServeAsync("Cognere:Limits:RetentionHours=1e6", "Cognere:TakeoverSeconds=2");

        foreach (var (route, answer) in JsonNode.Parse(await File.ReadAllTextAsync(answers))!.AsObject())
        {
            AssertKeeps(answer, await service.Client.GetJsonAsync(route));
            // Drawing a policy needs the job's problem, and with it the version of the site that it was solved on.
            if (route.EndsWith("/policy", StringComparison.Ordinal))
                Assert.StartsWith("digraph", await service.Client.GetStringAsync(route + "?format=dot"));
        }
        string queued = await service.Client.SubmitAsync(Retry(name: "queued"), Key);
        var unfinished = (await service.Client.GetJsonAsync("v1/jobs?limit=2"))["items"]!.AsArray();
        Assert.Equal(["running", "queued"], unfinished.Select(job => job!.Text("name")));
        Assert.Equal(queued, unfinished[1]!.Text("id"));
        foreach (var job in unfinished)
            Assert.Equal(4, (await service.Client.EndedAsync(job!.Text("id"))).FpCost(), 1e-9);
    }

    /// <summary>Fields may have been added since.</summary>
    private static void AssertKeeps(JsonNode? then, JsonNode? now)
    {
        if (then is JsonObject fields)
        {
            foreach (var (name, value) in fields)
                AssertKeeps(value, now![name]);
        }
        else if (then is JsonArray items)
        {
            Assert.Equal(items.Count, now!.AsArray().Count);
            foreach (var (before, after) in items.Zip(now.AsArray()))
                AssertKeeps(before, after);
        }
        else
        {
            Assert.Equal(then?.ToJsonString(), now?.ToJsonString());
        }
    }

    private static async Task WriteFixtureAsync(Store kind, string data, string answersFile)
    {
        await using var store = await TestStore.CreateAsync(kind);
        var answers = new JsonObject();
        await using (var service = await store.ServeAsync())
        {
            await service.Client.StoreSiteAsync("floor", GridSite.Body(side: 3));
            await service.Client.CloseAsync("floor", GridSite.Closures([GridSite.Node(1, 1)]));
            await service.Client.ObserveAsync("floor", GridSite.Observation(seconds: 9), Key);
            foreach (string body in
                BodyExample.Jobs.Select(example => example.Json).Append(Retry(options: """{ "deadEndPenalty": 2 }""")))
            {
                string job = $"v1/jobs/{(await service.Client.SolveAsync(body))["id"]}";
                foreach (string route in new[] { job, $"{job}/snapshots", $"{job}/policy" })
                    answers[route] = await service.Client.GetJsonAsync(route);
            }
            string[] newerBodies =
            [
                Retry().WithPriority(5),
                GridSite.Mission("floor", GridSite.Node(0, 0), GridSite.Node(2, 2), GridSite.Node(2, 0)),
            ];
            foreach (string body in newerBodies)
            {
                string id = (await service.Client.SolveAsync(body)).Text("id");
                foreach (string part in new[] { "", "/snapshots", "/policy" })
                    answers[$"v1/jobs/{id}{part}"] = await service.Client.GetJsonAsync($"v1/jobs/{id}{part}");
            }
            // So that the mission's version of the site is no longer the latest.
            await service.Client.ObserveAsync("floor", GridSite.Observation(seconds: 3));
            foreach (string route in new[] { "v1/sites", "v1/sites/floor" })
                answers[route] = await service.Client.GetJsonAsync(route);
        }
        await using (var service = await store.ServeAsync("Cognere:Workers=0"))
        {
            var cancelled = await service.Client.CancelAsync(await service.Client.SubmitAsync(Retry()));
            answers[$"v1/jobs/{cancelled["id"]}"] = cancelled;
            await service.Client.SubmitAsync(Retry(name: "queued"), Key);
            await service.Services.GetRequiredService<JobStore>()
                .ClaimAsync(await service.Client.SubmitAsync(Retry(name: "running")));
        }

        Directory.CreateDirectory(Path.GetDirectoryName(data)!);
        await File.WriteAllTextAsync(answersFile, answers.ToJsonString() + "\n");
        if (kind == Store.Sqlite)
            File.Copy(Path.Combine(store.Directory, SqliteDatabase.FileName), data);
        else
            await File.WriteAllLinesAsync(data, await DumpAsync(new(store.Postgres)));
    }

    /// <summary>Plain SQL, without psql's own commands. Hangfire's tables are left out, as a backup may leave them out.</summary>
    private static async Task<IEnumerable<string>> DumpAsync(NpgsqlConnectionStringBuilder database)
    {
        string dump = await Machine.RunAsync(new("pg_dump", [
            "--schema=cognere", "--inserts", "--no-owner", $"--host={database.Host}", $"--port={database.Port}",
            $"--username={database.Username}", database.Database!]));
        return dump.Split('\n')
            .Where(line => line.Length > 0 && line[0] != '\\' && !line.StartsWith("--", StringComparison.Ordinal));
    }
}
