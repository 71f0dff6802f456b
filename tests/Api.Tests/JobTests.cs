using static CoGNeRe.Api.Tests.Requests;

namespace CoGNeRe.Api.Tests;

public sealed class SqliteJobTests(SharedService shared) : JobTests(Store.Sqlite, shared);

public sealed class PostgresJobTests(SharedService shared) : JobTests(Store.Postgres, shared);

/// <summary>A job's life through HTTP, which is the same on either database.</summary>
public abstract class JobTests(Store kind, SharedService shared) : IClassFixture<SharedService>
{
    [SkippableFact]
    public async Task A_submit_answers_202_with_the_place_where_the_result_appears()
    {
        var client = await shared.ClientAsync(kind);
        var answer = client.PostJsonAsync("v1/jobs", Retry(cost: 2));
        Assert.Equal(HttpStatusCode.Accepted, (await answer).StatusCode);
        var job = await client.GetJsonAsync($"{(await answer).Headers.Location}?wait=90");

        Assert.Equal((await answer.JsonAsync()).Text("id"), job.Text("id"));
        Assert.Equal(
            ("completed", "optimal", "finitePenalty"), (job.Text("status"), job.Text("stopReason"), job.Text("objective")));
        Assert.Equal(8, job.FpCost(), 1e-9);
        Assert.InRange((DateTime)job["startedAt"]!, (DateTime)job["createdAt"]!, (DateTime)job["finishedAt"]!);
        var policy = await client.GetJsonAsync($"v1/jobs/{job["id"]}/policy");
        Assert.Equal("""[{"state":"s","action":"try"}]""", policy["rules"]!.ToJsonString());
        Assert.Equal(job["best"]!.ToJsonString(), policy["snapshot"]!.ToJsonString());
        Assert.Contains("label=\"try", await client.GetStringAsync($"v1/jobs/{job["id"]}/policy?format=dot"));
    }

    [SkippableFact]
    public async Task Wait_answers_200_for_a_job_that_ends_in_time_and_202_for_one_that_does_not()
    {
        var client = await shared.ClientAsync(kind);
        Assert.Equal(HttpStatusCode.OK, (await client.PostJsonAsync("v1/jobs?wait=90", Retry())).StatusCode);
        var answer = client.PostJsonAsync("v1/jobs?wait=0.05", Endless());
        Assert.Equal(HttpStatusCode.Accepted, (await answer).StatusCode);
        await client.CancelAsync((await answer.JsonAsync()).Text("id"));
    }

    [SkippableFact]
    public async Task A_running_job_streams_ever_better_policies_and_a_cancel_keeps_the_best()
    {
        var client = await shared.ClientAsync(kind);
        string id = await client.SubmitAsync(Endless());
        List<JobEvent> events = [];
        JsonNode? cancelled = null;
        await foreach (var next in (await client.OpenEventsAsync(id)).EventsAsync())
        {
            events.Add(next);
            if (next.Name != "snapshot" || cancelled is not null)
                continue;
            var policy = await client.GetJsonAsync($"v1/jobs/{id}/policy");
            Assert.True((int)policy["snapshot"]!["sequence"]! >= (int)next.Data["sequence"]!);
            Assert.Equal((int)policy["snapshot"]!["policyStates"]!, policy["rules"]!.AsArray().Count);
            if (next.Id == "2")
                cancelled = await client.CancelAsync(id);
        }

        var streamed = events.Where(next => next.Name == "snapshot").Select(next => next.Data).ToList();
        AssertImproving(streamed);
        Assert.Contains(events, next => next.Name == "status");
        Assert.Equal(("done", cancelled!.ToJsonString()), (events[^1].Name, events[^1].Data.ToJsonString()));
        Assert.Equal(("cancelled", "cancelled"), (cancelled.Text("status"), cancelled.Text("stopReason")));
        Assert.Equal(streamed.Select(snapshot => snapshot.ToJsonString()), (await client.SnapshotsAsync(id))
            .Select(s => s!.ToJsonString()));
        Assert.Equal(
            streamed[^1].ToJsonString(), (await client.GetJsonAsync($"v1/jobs/{id}/policy"))["snapshot"]!.ToJsonString());
        Assert.Equal(cancelled.ToJsonString(), (await client.CancelAsync(id)).ToJsonString());

        var resumed = await (await client.OpenEventsAsync(id, lastEventId: "1")).EventsAsync().ToListAsync();
        Assert.Equal(Enumerable.Range(2, streamed.Count).Select(number => $"{number}"), resumed.Select(next => next.Id));
    }

    [SkippableFact]
    public async Task A_reader_cut_off_before_done_gets_it_and_one_that_saw_it_gets_204()
    {
        var client = await shared.ClientAsync(kind);
        var job = await client.SolveAsync(Retry());
        var done =
            Assert.Single(await (await client.OpenEventsAsync(job.Text("id"), $"{job.Sequence()}")).EventsAsync().ToListAsync());
        Assert.Equal("done", done.Name);
        Assert.Equal(HttpStatusCode.NoContent, (await client.OpenEventsAsync(job.Text("id"), done.Id)).StatusCode);
        Assert.Equal("completed", (await client.CancelAsync(job.Text("id"))).Text("status"));
    }

    [SkippableFact]
    public async Task Deleting_a_running_job_closes_its_streams_frees_its_worker_and_leaves_nothing()
    {
        var client = await shared.ClientAsync(kind);
        string[] ids = [await client.SubmitAsync(Endless()), await client.SubmitAsync(Endless())];
        await Task.WhenAll(ids.Select(id => client.RunningAsync(id)));
        var stream = await client.OpenEventsAsync(ids[0]);
        string waiting = await client.SubmitAsync(Endless());

        foreach (string id in ids)
            Assert.Equal(HttpStatusCode.NoContent, (await client.DeleteAsync($"v1/jobs/{id}")).StatusCode);
        Assert.DoesNotContain(await stream.EventsAsync().ToListAsync(), next => next.Name == "done");
        await client.RunningAsync(waiting);
        await client.CancelAsync(waiting);
        foreach (string route in new[] { "", "/policy", "/snapshots", "/events" })
            await client.GetAsync($"v1/jobs/{ids[0]}{route}").RefusedAsync(HttpStatusCode.NotFound);
        await client.DeleteAsync($"v1/jobs/{ids[0]}").RefusedAsync(HttpStatusCode.NotFound);
        await client.PostAsync($"v1/jobs/{ids[0]}/cancel", null).RefusedAsync(HttpStatusCode.NotFound);
    }

    [SkippableTheory]
    [InlineData("\"timeLimitSeconds\": 0.3", "timeLimit")]
    [InlineData("\"memoryLimitMegabytes\": 32, \"timeLimitSeconds\": 80", "memoryLimit")]
    public async Task A_limit_stops_that_job_alone(string option, string reason)
    {
        var client = await shared.ClientAsync(kind);
        var (limited, other) =
            (client.SolveAsync(reason == "timeLimit" ? Endless(option) : Hungry(option)), client.SolveAsync(Retry()));
        Assert.Equal(("completed", reason), ((await limited).Text("status"), (await limited).Text("stopReason")));
        Assert.Equal("optimal", (await other).Text("stopReason"));
        if (reason == "memoryLimit")
            Assert.NotEmpty((await client.GetJsonAsync($"v1/jobs/{(await limited)["id"]}/policy"))["rules"]!.AsArray());
    }

    [SkippableFact]
    public async Task An_idempotency_key_gives_one_job_however_many_send_it_and_refuses_another_body()
    {
        var client = await shared.ClientAsync(kind);
        string[] ids = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => client.SubmitAsync(Retry(), "mission 7")));
        Assert.Single(ids.Distinct());
        Assert.Contains(
            ids[0], await client.PostJsonAsync("v1/jobs", Retry(cost: 3), "mission 7").RefusedAsync(HttpStatusCode.Conflict));
        Assert.NotEqual(ids[0], await client.SubmitAsync(Retry(), "mission 8"));

        // Each form has a boundary of its own.
        Task<JsonNode> SendForm() => client.PostAsync("v1/jobs", new MultipartFormDataContent
        {
            { new StringContent(Retry()), "problem", "retry.json" },
        }.With("Idempotency-Key", "form")).JsonAsync();
        Assert.Equal((await SendForm()).Text("id"), (await SendForm()).Text("id"));
    }

    [SkippableFact]
    public async Task A_users_text_comes_back_as_it_was_sent()
    {
        const string Name = "nul\0 '; DROP TABLE jobs; -- \r\n\r\nevent: done <b>Ünï 🤖";
        var client = await shared.ClientAsync(kind);
        var job = await client.SolveAsync(Retry(name: Name));
        var events = await (await client.OpenEventsAsync(job.Text("id"))).EventsAsync().ToListAsync();
        Assert.Equal(Name, job.Text("name"));
        Assert.Equal(Name, Assert.Single(events, next => next.Name == "done").Data.Text("name"));
        await client.GetAsync("v1/jobs/x'%20OR%20''='").RefusedAsync(HttpStatusCode.NotFound);
    }

    [SkippableFact]
    public async Task A_node_without_workers_queues_up_to_its_limit_and_lists_by_page()
    {
        await using var store = await TestStore.CreateAsync(kind);
        await using var service = await store.ServeAsync(
            "Cognere:Workers=0", "Cognere:Limits:MaxQueuedJobs=4", "Cognere:HeartbeatSeconds=0.05");
        var client = service.Client;
        List<string> ids = [];
        for (int i = 0; i < 4; i++)
            ids.Insert(0, await client.SubmitAsync(Retry(), $"key {i}"));
        Assert.Contains(
            "MaxQueuedJobs", await client.PostJsonAsync("v1/jobs", Retry()).RefusedAsync(HttpStatusCode.TooManyRequests));
        Assert.Equal(ids[0], await client.SubmitAsync(Retry(), "key 3"));
        Assert.Contains("no policy yet", await client.GetAsync($"v1/jobs/{ids[0]}/policy").RefusedAsync(HttpStatusCode.Conflict));

        using var idle = new StreamReader(await (await client.OpenEventsAsync(ids[1])).Content.ReadAsStreamAsync());
        while (!(await idle.ReadLineAsync().WaitAsync(Machine.Patience))!.StartsWith(':'))
        {
        }
        var cancelled = await client.CancelAsync(ids[1]);
        Assert.Equal(("cancelled", null, null), (cancelled.Text("status"), cancelled["startedAt"], cancelled["best"]));
        Assert.Contains("event: done", await idle.ReadToEndAsync());
        ids.Insert(0, await client.SubmitAsync(Retry()));

        static IEnumerable<string> Ids(JsonNode page) => page["items"]!.AsArray().Select(job => job!.Text("id"));
        var first = await client.GetJsonAsync("v1/jobs?limit=3");
        var second = await client.GetJsonAsync($"v1/jobs?limit=2&cursor={first["nextCursor"]}");
        Assert.Equal(ids, Ids(first).Concat(Ids(second)));
        Assert.Null(second["nextCursor"]);
        Assert.Equal([cancelled.Text("id")], Ids(await client.GetJsonAsync("v1/jobs?status=cancelled")));
    }

    [SkippableTheory]
    [InlineData("RetentionHours=0.0001", 0)]
    [InlineData("MaxEndedJobs=1", 1)]
    public async Task Retention_erases_ended_jobs_and_no_others(string limit, int endedLeft)
    {
        await using var store = await TestStore.CreateAsync(kind);
        List<string> ids = [];
        await using (var before = await store.ServeAsync("Cognere:Workers=0"))
        {
            for (int i = 0; i < 4; i++)
                ids.Insert(0, await before.Client.SubmitAsync(Retry()));
            foreach (string id in ids[1..].AsEnumerable().Reverse())
            {
                await before.Client.CancelAsync(id);
                // Jobs that end in one millisecond count as equally old.
                await Task.Delay(5);
            }
        }
        await using var service = await store.ServeAsync("Cognere:Workers=0", $"Cognere:Limits:{limit}");
        async Task<List<string>> LeftAsync() =>
            [.. (await service.Client.GetJsonAsync("v1/jobs"))["items"]!.AsArray().Select(job => job!.Text("id"))];
        await Machine.UntilAsync(async () => (await LeftAsync()).Count <= 1 + endedLeft, "ended jobs are erased");
        Assert.Equal(ids[..(1 + endedLeft)], await LeftAsync());
    }
}
