using static CoGNeRe.Api.Tests.Requests;

namespace CoGNeRe.Api.Tests;

/// <summary>Several nodes on one PostgreSQL.</summary>
public sealed class ClusterTests
{
    [SkippableFact]
    public async Task A_node_without_workers_streams_and_stops_a_job_that_another_node_runs()
    {
        await using var store = await TestStore.CreateAsync(Store.Postgres);
        // Together, as both find the database empty. Heartbeats are so rare that only a notification can stop the worker in time.
        var starting = store.ServeAsync("Cognere:Workers=1", "Cognere:TakeoverSeconds=3600");
        await using var front = await store.ServeAsync("Cognere:Workers=0", "Cognere:TakeoverSeconds=3600");
        await using var worker = await starting;
        string id = await front.Client.SubmitAsync(Endless());
        await (await front.Client.OpenEventsAsync(id)).EventsAsync().FirstAsync(next => next is { Name: "snapshot", Id: "2" });

        var cancelled = await front.Client.CancelAsync(id);
        Assert.Equal(4, (await front.Client.SolveAsync(Retry())).FpCost(), 1e-9);
        Assert.Equal(cancelled.ToJsonString(), (await worker.Client.EndedAsync(id)).ToJsonString());
        string policy = $"v1/jobs/{id}/policy";
        Assert.Equal(await worker.Client.GetStringAsync(policy), await front.Client.GetStringAsync(policy));
    }

    [SkippableFact]
    public async Task A_frozen_workers_job_is_taken_over_and_the_worker_changes_nothing_when_it_wakes()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no SIGSTOP.");
        await using var store = await TestStore.CreateAsync(Store.Postgres);
        await using var sleeper = await store.Process("Cognere:Workers=1").StartAsync();
        string id = await sleeper.Client.SubmitAsync(Endless());
        await sleeper.Client.RunningAsync(id);
        await sleeper.SignalAsync("STOP");

        await using var successor = await store.ServeAsync("Cognere:Workers=1", "Cognere:TakeoverSeconds=3");
        await successor.Client.JobWhenAsync(id, job => (int)job["attempts"]! == 2);
        await sleeper.SignalAsync("CONT");
        await Machine.UntilAsync(
            () => Task.FromResult(sleeper.Log.Any(line => line.Contains($"{id} Stopped, because"))), "it gives up");

        var job = await sleeper.Client.GetJsonAsync($"v1/jobs/{id}");
        Assert.Equal(("running", 2), (job.Text("status"), (int)job["attempts"]!));
        await sleeper.Client.CancelAsync(id);
        AssertImproving(await sleeper.Client.SnapshotsAsync(id));
    }

    [SkippableFact]
    public async Task A_job_whose_ticket_is_lost_gets_another()
    {
        await using var store = await TestStore.CreateAsync(Store.Postgres);
        await using var front = await store.ServeAsync("Cognere:Workers=0");
        string id = await front.Client.SubmitAsync(Retry());
        Assert.NotNull(await PostgresServer.ExecuteAsync(store.Postgres!, "DELETE FROM cognere_hangfire.jobqueue RETURNING id"));
        await using var worker = await store.ServeAsync("Cognere:TakeoverSeconds=1");
        Assert.Equal(4, (await front.Client.EndedAsync(id)).FpCost(), 1e-9);
    }

    [SkippableFact]
    public async Task A_crash_of_PostgreSQL_gives_503_meanwhile_and_costs_no_job_and_no_stream()
    {
        Skip.IfNot(PostgresServer.IsInstalled, TestStore.NoPostgres);
        await using var postgres = await PostgresServer.StartAsync();
        await using var service = await TestService.StartAsync(
            $"ConnectionStrings:Postgres={postgres.ConnectionString}", "Cognere:Workers=1", "Logging:LogLevel:Hangfire=None");
        var client = service.Client;
        string running = await client.SubmitAsync(Endless());
        await client.RunningAsync(running);
        string queued = await client.SubmitAsync(Endless("\"timeLimitSeconds\": 1"));
        var before = (await client.OpenEventsAsync(running)).EventsAsync().ToListAsync().AsTask();

        await postgres.CrashAsync();
        await client.PostJsonAsync("v1/jobs", Retry()).RefusedAsync(HttpStatusCode.ServiceUnavailable);
        await client.GetAsync("health/ready").RefusedAsync(HttpStatusCode.ServiceUnavailable);
        var during = (await client.OpenEventsAsync(queued)).EventsAsync().ToListAsync().AsTask();
        await postgres.ResumeAsync();
        await Machine.UntilAsync(
            async () => (await client.GetAsync("health/ready")).IsSuccessStatusCode, "the node is ready again");

        Assert.Equal(1, (int)(await client.CancelAsync(running))["attempts"]!);
        Assert.Equal("done", (await before)[^1].Name);
        AssertImproving((await before).Where(next => next.Name == "snapshot").Select(next => next.Data));
        Assert.Equal("timeLimit", (await during)[^1].Data.Text("stopReason"));
    }
}
