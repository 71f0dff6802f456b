using System.Text.Json;
using static CoGNeRe.Api.Tests.Requests;
using static CoGNeRe.Support.Annex;

namespace CoGNeRe.Api.Tests;

/// <summary>Fleets on the <see cref="Annex"/>, through HTTP.</summary>
public sealed class FleetTests(SharedService shared) : IClassFixture<SharedService>
{
    private static readonly string ThreeForTheLift =
        Wave(Robots(3), Missions(3), $"{{{Lift}, 'queueSeconds': 15, 'capacity': 5}}");

    [Fact]
    public async Task The_policy_has_assignments_loads_and_prices_and_evaluates_to_its_snapshot()
    {
        var client = await shared.ClientAsync();
        var job = await client.SolveAsync(ThreeForTheLift);
        Assert.Equal(("optimal", 65), (job.Text("stopReason"), Math.Round(job.FpCost(), 9)));
        AssertImproving(await client.SnapshotsAsync(job.Text("id")));
        Assert.Equal("done", (await (await client.OpenEventsAsync(job.Text("id"))).EventsAsync().ToListAsync())[^1].Name);

        var policy = await client.GetJsonAsync($"v1/jobs/{job["id"]}/policy");
        Assert.Equal([10, 10, 30], policy["assignments"]!.AsArray().Select(part => Math.Round(part.Number("fpCost"), 9)).Order());
        var lift = policy["shared"]![0]!;
        Assert.Equal(("lift", 2, 5), (lift.Text("name"), lift.Number("load"), lift.Number("capacity")));
        Assert.Equal(20, lift.Number("price"), 1e-6);

        var body = JsonNode.Parse(ThreeForTheLift)!;
        body["policy"] = policy;
        var figures = await client.PostJsonAsync("v1/evaluate", body.ToJsonString()).JsonAsync();
        Assert.Equal(
            (job.FpCost(), job["best"].Number("policyStates")), (figures.Number("fpCost"), figures.Number("policyStates")));
        body["problem"]!["fleet"]!["shared"]![0]!["capacity"] = 1;
        string refusal = await client.PostJsonAsync("v1/evaluate", body.ToJsonString()).RefusedAsync(HttpStatusCode.BadRequest);
        Assert.Contains("over its capacity", refusal);

        string dot = await client.GetStringAsync($"v1/jobs/{job["id"]}/policy?format=dot");
        Assert.Equal(3, dot.Split("subgraph cluster_").Length - 1);
        Assert.Equal(3, (await client.PostJsonAsync("v1/validate", ThreeForTheLift).JsonAsync()).Number("robots"));
    }

    [Fact]
    public async Task An_action_is_for_a_named_robot_that_has_a_mission()
    {
        var client = await shared.ClientAsync();
        string robots = "{'name': 'near', 'start': 'dock'}, {'name': 'far', 'start': 'store'}";
        string id = (await client.SolveAsync(Wave(robots, Missions(1)))).Text("id");
        var answer = await Ask(client, id, "near", "dock").JsonAsync();
        Assert.Equal(("m1", "policy", "move:ward"), (answer.Text("mission"), answer.Text("source"), answer.Text("action")));
        Assert.Equal("goal", (await Ask(client, id, "near", "ward").JsonAsync()).Text("source"));
        Assert.Contains("has no mission", await Ask(client, id, "far", "store").RefusedAsync(HttpStatusCode.Conflict));
        Assert.Contains("Unknown robot 'naer'", await Ask(client, id, "naer", "dock").RefusedAsync(HttpStatusCode.BadRequest));
        Assert.Contains("'robot' is missing", await Ask(client, id, null, "dock").RefusedAsync(HttpStatusCode.BadRequest));

        string order = """{"robot": "near", "state": {"node": "dock"}, "order": {"manufacturer": "m", "serialNumber": "1"}}""";
        var nodes = (await client.PostJsonAsync($"v1/jobs/{id}/action?format=vda5050", order).JsonAsync())["nodes"]!.AsArray();
        Assert.Equal(["dock", "ward"], nodes.Select(node => node!.Text("nodeId")));
    }

    [Fact]
    public async Task A_replan_after_a_closure_keeps_to_the_prices_and_reports_real_time()
    {
        var client = await shared.ClientAsync();
        await client.StoreSiteAsync("annex", Yard.Json($"{{'map': {{{Map}}}, 'options': {{'objective': 'mcmp'}}}}"));
        // One robot takes the lift and one the ramp. A second on either would wait 100 s, so the yard is the next best.
        string entries = $"{{{Lift}, 'queueSeconds': 100}}, {{{Ramp}, 'queueSeconds': 100}}";
        var job = await client.SolveAsync(Wave(Robots(3), Missions(3), entries, "'site': 'annex'"));
        Assert.Equal(("optimal", "annex"), (job.Text("stopReason"), job["site"]!.Text("name")));
        string id = job.Text("id");
        var byCost = (await client.GetJsonAsync($"v1/jobs/{id}/policy"))["assignments"]!.AsArray()
            .OrderBy(part => part.Number("fpCost")).Select(part => part!.Text("robot")).ToList();

        await client.CloseAsync("annex", Yard.Closed("dock", "yard"));
        Assert.Equal("policy", (await Ask(client, id, byCost[0], "dock").JsonAsync()).Text("source"));
        var answer = await Ask(client, id, byCost[2], "dock").JsonAsync();
        Assert.Equal(("replanned", 50), (answer.Text("source"), Math.Round(answer["replanned"].Number("fpCost"), 3)));
        Assert.Equal(answer.Text("action") == "move:ward" ? 10 : 30, answer["remaining"].Number("meanSeconds"), 1e-9);
    }

    [Fact]
    public async Task A_replan_goes_the_long_way_round_a_dear_lift_and_says_when_it_overfills_one()
    {
        var client = await shared.ClientAsync();
        await client.StoreSiteAsync("wing", Yard.Json($"{{'map': {{{Map}}}}}"));
        // The slow robot would lose 200 s on the ramp, so that is the price of the lift's one place.
        string robots = "{'name': 'slow', 'start': 'dock', 'speed': 0.1}, {'name': 'fast', 'start': 'dock'}";
        string id =
            (await client.SolveAsync(Wave(robots, Missions(2), $"{{{Lift}, 'capacity': 1}}", "'site': 'wing'"))).Text("id");

        await client.CloseAsync("wing", Yard.Closed("dock", "ramp"));
        var answer = await Ask(client, id, "fast", "dock").JsonAsync();
        Assert.Equal(
            ("replanned", "move:yard", "[]"), (answer.Text("source"), answer.Text("action"), answer["warnings"]!.ToJsonString()));

        await client.CloseAsync("wing", """{"nodes": ["ramp", "yard"]}""");
        answer = await Ask(client, id, "fast", "dock").JsonAsync();
        Assert.Equal(("move:ward", 10), (answer.Text("action"), answer["remaining"].Number("meanSeconds")));
        Assert.Contains("'lift', which has no room", answer["warnings"]![0]!.ToString());
        Assert.Contains("no site 'wung'", await client.PostJsonAsync("v1/jobs", Wave(robots, Missions(1), map: "'site': 'wung'"))
            .RefusedAsync(HttpStatusCode.BadRequest));
    }

    [Fact]
    public async Task A_stored_policy_is_whole_after_a_restart()
    {
        await using var store = await TestStore.CreateAsync(Store.Sqlite);
        string id, before;
        await using (var first = await store.ServeAsync())
        {
            id = (await first.Client.SolveAsync(Wave(Robots(2), Missions(3), $"{{{Lift}, 'capacity': 1}}, {{{Ramp}}}")))
                .Text("id");
            before = await first.Client.GetStringAsync($"v1/jobs/{id}/policy");
        }
        await using var second = await store.ServeAsync();
        Assert.Contains("noRobot", before);
        Assert.Equal(before, await second.Client.GetStringAsync($"v1/jobs/{id}/policy"));
        Assert.Equal("policy", (await Ask(second.Client, id, "r1", "dock").JsonAsync()).Text("source"));
    }

    private static Task<HttpResponseMessage> Ask(HttpClient client, string job, string? robot, string node) =>
        client.PostJsonAsync(
            $"v1/jobs/{job}/action", JsonSerializer.Serialize(new { robot, state = new { node }, timeLimitSeconds = 30 }));
}
