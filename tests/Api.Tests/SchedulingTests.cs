using static CoGNeRe.Api.Tests.Requests;

namespace CoGNeRe.Api.Tests;

/// <summary>Small jobs do not wait for large ones, and workers go by priority. No job here ends unless it is meant to.</summary>
public sealed class SchedulingTests
{
    [SkippableTheory]
    [InlineData(Store.Sqlite, false)]
    [InlineData(Store.Postgres, false)]
    [InlineData(Store.Postgres, true)]
    public async Task Behind_a_busy_worker_a_small_job_ends_and_large_ones_start_by_priority(Store kind, bool viaFront)
    {
        await using var store = await TestStore.CreateAsync(kind);
        await using var worker = await store.ServeAsync("Cognere:Workers=1");
        await using var front = viaFront ? await store.ServeAsync("Cognere:Workers=0") : null;
        var client = (front ?? worker).Client;
        string running = await client.SubmitAsync(Endless());
        await client.RunningAsync(running);
        List<string> waiting = [];
        foreach (int priority in new[] { -1, 0, 7, 0 })
            waiting.Add(await client.SubmitAsync(Endless().WithPriority(priority)));

        var small = await client.SolveAsync(Retry());
        Assert.Equal(("optimal", 4, 1), (small.Text("stopReason"), small.FpCost(), (int)small["attempts"]!));
        Assert.InRange((DateTime)small["startedAt"]!, (DateTime)small["createdAt"]!, (DateTime)small["finishedAt"]!);

        foreach (string next in new[] { waiting[2], waiting[1], waiting[3], waiting[0] })
        {
            Assert.Equal("queued", (await client.GetJsonAsync($"v1/jobs/{next}")).Text("status"));
            await client.CancelAsync(running);
            var started = await client.RunningAsync(running = next);
            Assert.Equal(1, (int)started["attempts"]!);
            AssertImproving(await client.SnapshotsAsync(next));
        }
        Assert.Equal(7, (int)(await client.GetJsonAsync($"v1/jobs/{waiting[2]}"))["priority"]!);
    }

    [Fact]
    public async Task A_large_job_has_a_policy_while_it_waits_and_still_runs_to_its_limit()
    {
        await using var service = await TestService.StartAsync("Cognere:Workers=1");
        var client = service.Client;
        string blocker = await client.SubmitAsync(Endless());
        await client.WithPolicyAsync(blocker);
        string large = await client.SubmitAsync(Hungry("\"timeLimitSeconds\": 1.5"));
        var early = await client.WithPolicyAsync(large);
        Assert.NotEmpty((await client.GetJsonAsync($"v1/jobs/{large}/policy"))["rules"]!.AsArray());

        await client.CancelAsync(blocker);
        var ended = await client.EndedAsync(large);
        Assert.Equal("timeLimit", ended.Text("stopReason"));
        Assert.True(ended.FpCost() <= early.FpCost());
        AssertImproving(await client.SnapshotsAsync(large));
    }

    [Fact]
    public async Task A_form_gives_a_priority_and_a_fraction_is_refused()
    {
        await using var service = await TestService.StartAsync("Cognere:Workers=0");
        var form = new MultipartFormDataContent
        {
            { new StringContent(Retry()), "problem", "retry.json" }, { new StringContent("-3"), "priority" },
        };
        Assert.Equal(-3, (int)(await service.Client.PostAsync("v1/jobs", form).JsonAsync())["priority"]!);
        string refusal = await service.Client.PostJsonAsync("v1/jobs", Retry().WithPriority(1).Replace(": 1, ", ": 1.5, "))
            .RefusedAsync(HttpStatusCode.BadRequest);
        Assert.StartsWith("priority", refusal);
    }
}
