using static System.Net.HttpStatusCode;
using static CoGNeRe.Api.Tests.Yard;

namespace CoGNeRe.Api.Tests;

public sealed class SqliteSiteTests(SharedService shared) : SiteTests(shared, Store.Sqlite);

public sealed class PostgresSiteTests(SharedService shared) : SiteTests(shared, Store.Postgres);

/// <summary>The routes of sites, on each database. Each test has a site of its own.</summary>
public abstract class SiteTests(SharedService shared, Store kind) : IClassFixture<SharedService>
{
    [SkippableFact]
    public async Task A_site_is_stored_replaced_listed_and_erased_and_its_jobs_stay_readable()
    {
        var client = await shared.ClientAsync(kind);
        using var created = await client.PutJsonAsync("v1/sites/life", Site());
        Assert.Equal(
            (Created, "\"1\"", "/v1/sites/life"), (created.StatusCode, created.Headers.ETag!.Tag, $"{created.Headers.Location}"));
        var job = await client.SolveAsync(Mission("life"));
        Assert.Equal(("optimal", "finitePenalty"), (job.Text("stopReason"), job.Text("objective")));
        Assert.Equal(Json("{'name':'life','version':1}"), job["site"]!.ToJsonString());
        Assert.Equal(10, job.FpCost(), 1e-9);

        await client.PutJsonAsync("v1/sites/life", Site(), "If-None-Match: *").RefusedAsync(PreconditionFailed);
        await client.PutJsonAsync("v1/sites/life", Site(), "If-Match: \"7\"").RefusedAsync(PreconditionFailed);
        await client.PutJsonAsync("v1/sites/unborn", Site(), "If-Match: *").RefusedAsync(PreconditionFailed);
        using var replaced = await client.PutJsonAsync("v1/sites/life", Site(", 'speed': 2"), "If-Match: \"1\"");
        Assert.Equal((OK, "\"2\""), (replaced.StatusCode, replaced.Headers.ETag!.Tag));
        Assert.Equal(5, (await client.SolveAsync(Mission("life"))).FpCost(), 1e-9);
        var listed = (await client.GetJsonAsync("v1/sites"))["items"]!.AsArray()
            .Single(site => site!.Text("name") is "life" or "unborn")!;
        Assert.Equal((2, 5, 6), (listed.Number("version"), listed.Number("nodes"), listed.Number("edges")));

        Assert.Equal(NoContent, (await client.DeleteAsync("v1/sites/life")).StatusCode);
        await client.GetAsync("v1/sites/life").RefusedAsync(NotFound);
        Assert.Contains("no site 'life'", await client.PostJsonAsync("v1/jobs", Mission("life")).RefusedAsync(BadRequest));
        Assert.Equal("move:b", (await client.ActAsync(job.Text("id"), "a")).Text("action"));
        Assert.Equal(8, (await client.ActAsync(job.Text("id"), "c"))["replanned"].Number("fpCost"), 1e-9);
    }

    [SkippableFact]
    public async Task Observations_blend_with_the_stated_figures_and_change_the_route()
    {
        var client = await shared.ClientAsync(kind);
        await client.StoreSiteAsync("learn", Site(", 'defaults': {'retryProbability': 0.1}" + Gate, ", 'priorWeight': 4"));
        await client.ObserveAsync("learn", Attempts(3, "b", "d", "arrived", 20));
        await client.ObserveAsync("learn", Attempts(2, "b", "d", "retry"));
        await client.ObserveAsync("learn", Attempts(1, "b", "d", "failed", 2));
        await client.ObserveAsync("learn", Json("{'checks': [{'passage': 'gate', 'blocked': true}]}"));

        var site = await client.GetJsonAsync("v1/sites/learn");
        var edge = site.Learned("b", "d");
        Assert.Equal((5, 6), (site.Number("version"), edge.Number("attempts")));
        Assert.Equal(((4 * 5) + 62) / 8.0, edge.Number("seconds"), 1e-12);
        Assert.Equal(2.4 / 10, edge.Number("retryProbability"), 1e-12);
        Assert.Equal(0.1, edge.Number("failureProbability"), 1e-12);
        Assert.Equal(1.8 / 5, site["learned"]!["passages"]![0].Number("blockedProbability"), 1e-12);
        Assert.Equal(16 / 0.9, (await client.SolveAsync(Mission("learn"))).FpCost(), 1e-9);
    }

    [SkippableFact]
    public async Task A_batch_counts_whole_or_not_at_all_and_once_under_its_key()
    {
        var client = await shared.ClientAsync(kind);
        await client.StoreSiteAsync("once", Site());
        string halfBad =
            Json("{'moves': [{'from': 'a', 'to': 'b', 'outcome': 'retry'}, {'from': 'b', 'to': 'a', 'outcome': 'retry'}]}");
        Assert.StartsWith("moves[1]", await client.PostJsonAsync("v1/sites/once/observations", halfBad).RefusedAsync(BadRequest));

        var keyed = Enumerable.Range(0, 8).Select(_ => client.ObserveAsync("once", Attempts(2, "a", "b", "retry"), "k"));
        Assert.All(await Task.WhenAll(keyed), answer => Assert.Equal(2, answer.Number("version")));
        await client.PostJsonAsync("v1/sites/once/observations", Attempts(3, "a", "b", "retry"), "k").RefusedAsync(Conflict);
        await Task.WhenAll(Enumerable.Range(0, 20).Select(_ => client.ObserveAsync("once", Attempts(1, "a", "b", "arrived"))));
        var site = await client.GetJsonAsync("v1/sites/once");
        Assert.Equal((22, 22), (site.Number("version"), site.Learned("a", "b").Number("attempts")));
    }

    [SkippableFact]
    public async Task Closures_and_observations_carry_over_where_the_new_map_has_their_edges()
    {
        var client = await shared.ClientAsync(kind);
        await client.StoreSiteAsync("carry", Site());
        await client.ObserveAsync("carry", Attempts(10, "a", "c", "arrived", 10));
        await client.ObserveAsync("carry", Attempts(10, "e", "a", "arrived", 10));
        await client.CloseAsync("carry", Json("{'edges': [{'from': 'b', 'to': 'd'}, {'from': 'e', 'to': 'a'}]}"));

        // The lanes come in another order, so the moves have other numbers.
        var stored = await client.StoreSiteAsync("carry", Site(lanes: "[0, 2], [0, 3], [0, 1], [2, 3], [1, 3]"));
        Assert.Contains("from 'e' to 'a'", (string)Assert.Single(stored["warnings"]!.AsArray())!);
        await client.StoreSiteAsync("carry", Site());
        var site = await client.GetJsonAsync("v1/sites/carry");
        Assert.Equal(Json("[{'from':'b','to':'d'}]"), site["closures"]!["edges"]!.ToJsonString());
        Assert.Null(site.Learned("e", "a"));
        Assert.Equal(9 + 8, (await client.SolveAsync(Mission("carry"))).FpCost(), 1e-9);
    }

    [SkippableTheory]
    [InlineData("edge", "{'edges': [{'from': 'b', 'to': 'd'}]}", 16)]
    [InlineData("node", "{'nodes': ['b']}", 16)]
    [InlineData("door", "{'passages': ['gate']}", 16)]
    [InlineData("start", "{'nodes': ['a']}", 10)]
    [InlineData("goal", "{'nodes': ['d']}", 3600)]
    public async Task A_new_job_plans_round_a_closure_until_it_is_lifted(string name, string closures, double cost)
    {
        var client = await shared.ClientAsync(kind);
        await client.StoreSiteAsync(name, Site());
        await client.CloseAsync(name, Json(closures));
        Assert.Equal(cost, (await client.SolveAsync(Mission(name))).FpCost(), 1e-9);
        await client.CloseAsync(name, "{}");
        Assert.Equal(10, (await client.SolveAsync(Mission(name))).FpCost(), 1e-9);
    }

    [SkippableFact]
    public async Task A_job_under_way_is_replanned_only_where_its_policy_could_still_run_into_a_closure()
    {
        var client = await shared.ClientAsync(kind);
        await client.StoreSiteAsync("driving", Site());
        string job = (await client.SolveAsync(SiteClient.Mission("driving", "e", "d"))).Text("id");
        await client.CloseAsync("driving", Json("{'nodes': ['b']}"));
        // A new map changes neither the job's figures nor what is closed.
        await client.StoreSiteAsync("driving", Site(", 'speed': 4"));

        var (before, atFork, inside) =
            (await client.ActAsync(job, "e"), await client.ActAsync(job, "a"), await client.ActAsync(job, "b"));
        Assert.Equal(("replanned", 5 + 16), (before.Text("source"), Math.Round(before["replanned"].Number("fpCost"), 9)));
        Assert.Equal(("replanned", "move:c"), (atFork.Text("source"), atFork.Text("action")));
        Assert.Equal(("policy", "move:d"), (inside.Text("source"), inside.Text("action")));
    }
}
