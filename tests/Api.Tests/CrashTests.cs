using static CoGNeRe.Api.Tests.Requests;

namespace CoGNeRe.Api.Tests;

public sealed class SqliteCrashTests() : CrashTests(Store.Sqlite);

public sealed class PostgresCrashTests() : CrashTests(Store.Postgres);

/// <summary>The service as a process that is killed, or told to stop, in the middle of its work.</summary>
public abstract class CrashTests(Store kind)
{
    [SkippableFact]
    public async Task After_a_kill_every_job_carries_on_and_one_that_is_running_at_two_kills_fails_with_its_policy()
    {
        await using var store = await TestStore.CreateAsync(kind);
        await using var service = await store.Process("Cognere:Workers=1", "Cognere:TakeoverSeconds=3").StartAsync();
        var client = service.Client;
        string running = await client.SubmitAsync(Endless());
        var told = await client.JobWhenAsync(running, job => job.Sequence() >= 2);
        string queued = await client.SubmitAsync(Retry(cost: 5), "once");

        await service.KillAsync();
        await service.StartAsync();
        Assert.Equal(queued, await client.SubmitAsync(Retry(cost: 5), "once"));
        var again = await client.JobWhenAsync(running, job => (int)job["attempts"]! == 2);
        Assert.Equal(("running", told.Text("startedAt")), (again.Text("status"), again.Text("startedAt")));
        Assert.Equal(told["best"]!.ToJsonString(), (await client.SnapshotsAsync(running))[told.Sequence() - 1]!.ToJsonString());

        await service.KillAsync();
        await service.StartAsync();
        var failed = await client.EndedAsync(running);
        Assert.Equal(("failed", "error", 2), (failed.Text("status"), failed.Text("stopReason"), (int)failed["attempts"]!));
        Assert.Contains("died twice", failed.Text("error"));
        AssertImproving(await client.SnapshotsAsync(running));
        var policy = await client.GetJsonAsync($"v1/jobs/{running}/policy");
        Assert.Equal((int)failed["best"]!["policyStates"]!, policy["rules"]!.AsArray().Count);
        Assert.Equal(20, (await client.EndedAsync(queued)).FpCost(), 1e-9);
    }

    [SkippableFact]
    public async Task Sigterm_hands_running_jobs_back_without_blame_and_closes_streams()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no SIGTERM.");
        await using var store = await TestStore.CreateAsync(kind);
        await using var service = await store.Process("Cognere:LogFormat=json").StartAsync();
        var client = service.Client;
        string id = await client.SubmitAsync(Endless());
        await client.WithPolicyAsync(id);
        for (int attempt = 1; attempt <= 2; attempt++)
        {
            await client.JobWhenAsync(id, job => (int)job["attempts"]! == attempt);
            var stream = await client.OpenEventsAsync(id);
            await service.SignalAsync("TERM");
            Assert.DoesNotContain(await stream.EventsAsync().ToListAsync(), next => next.Name == "done");
            Assert.Equal(0, await service.ExitAsync());
            await service.StartAsync();
        }

        await client.JobWhenAsync(id, job => (int)job["attempts"]! == 3);
        Assert.Equal("cancelled", (await client.CancelAsync(id)).Text("status"));
        AssertImproving(await client.SnapshotsAsync(id));
        var lines = service.Log.Select(line => JsonNode.Parse(line)!).ToList();
        Assert.Equal(2, lines.Count(
            line => (string?)line["JobId"] == id && line.Text("@m").StartsWith("Queued again", StringComparison.Ordinal)));
    }
}
