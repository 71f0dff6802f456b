using System.Text.Json;
using static CoGNeRe.Api.Tests.Yard;

namespace CoGNeRe.Api.Tests;

public sealed class EstimateTests(SharedService shared) : IClassFixture<SharedService>
{
    private const string FromAToD = "{'from': ['a'], 'to': ['d']}";

    [Fact]
    public async Task A_matrix_follows_closures_and_observations_and_has_null_where_there_is_no_way()
    {
        var client = await shared.ClientAsync();
        await client.StoreSiteAsync("matrix", Site());
        var plain = await EstimateAsync(client, "matrix", "{'from': ['a', 'd', 'e'], 'to': ['d', 'e']}");
        Assert.Equal("[[10,null],[0,null],[15,0]]", plain["meanSeconds"]!.ToJsonString());
        Assert.Equal("[[1,0],[1,0],[1,1]]", plain["goalProbability"]!.ToJsonString());
        Assert.Null(plain["approximate"]);

        await client.CloseAsync("matrix", Closed("a", "b"));
        await client.ObserveAsync("matrix", Attempts(10, "c", "d", "retry"));
        await client.ObserveAsync("matrix", Attempts(5, "c", "d", "failed"));
        // The lane is left with 0.6 an attempt, a third of that by failing.
        AssertEstimate(8 + (8 / 0.6), 2 / 3.0, await EstimateAsync(client, "matrix", FromAToD));
    }

    [Theory]
    [InlineData("safe", "{'objective': 'mcmp'}", 16, 1)]
    [InlineData("bold", "{}", 10, 0.999)]
    [InlineData("hasty", "{'deadEndPenalty': 1}", 16, 1)]
    public async Task The_sites_objective_picks_the_route_and_a_way_that_a_job_would_give_up_is_still_a_way(
        string site, string options, double seconds, double probability)
    {
        var client = await shared.ClientAsync();
        await client.StoreSiteAsync(
            site, Site(", 'edges': [{'from': 'a', 'to': 'b', 'failureProbability': 0.001}]", $", 'options': {options}"));
        AssertEstimate(seconds, probability, await EstimateAsync(client, site, FromAToD));
    }

    [Fact]
    public async Task A_way_through_a_passage_is_solved_or_else_marked_as_approximate()
    {
        var client = await shared.ClientAsync();
        await client.StoreSiteAsync("gate", Site(Gate));
        var solved = await EstimateAsync(client, "gate", "{'from': ['a'], 'to': ['d'], 'timeLimitSeconds': 60}");
        AssertEstimate((0.8 * 10) + (0.2 * 16), 1, solved);
        Assert.Null(solved["approximate"]);
        var risky = await EstimateAsync(client, "gate", "{'from': ['a'], 'to': ['b'], 'timeLimitSeconds': 60}");
        AssertEstimate(5, 0.8, risky);
        Assert.Null(risky["approximate"]);

        var rushed = await EstimateAsync(client, "gate", "{'from': ['a', 'b'], 'to': ['b'], 'timeLimitSeconds': 0}");
        AssertEstimate(5, 0.8, rushed);
        Assert.Equal("[[true],[false]]", rushed["approximate"]!.ToJsonString());
        Assert.Single(rushed["warnings"]!.AsArray());
    }

    [Fact]
    public async Task Each_estimate_has_the_figures_of_a_job_that_value_iteration_solves()
    {
        var client = await shared.ClientAsync();
        var simulation = new LearningSimulation(client, side: 5, stations: 10, leastRisk: 0.1, seed: 3);
        await simulation.StoreAsync();
        await simulation.DriveAsync(60);
        string[] nodes = ["L:0", "L:7", "L:13", "L:24"];
        var matrix = await EstimateAsync(client, simulation.Site, JsonSerializer.Serialize(new { from = nodes, to = nodes }));
        foreach (var ((row, start), (column, goal)) in nodes.Index().SelectMany(from => nodes.Index().Select(to => (from, to))))
        {
            string mission = SiteClient.Mission(simulation.Site, start, goal)[..^1]
                + Json(", 'options': {'algorithm': 'valueIteration'}}");
            var best = (await client.SolveAsync(mission))["best"];
            Assert.Equal(best.Number("goalProbability"), (double)matrix["goalProbability"]![row]![column]!, 1e-9);
            Assert.Equal(best!["arrival"].Number("meanSeconds"), (double)matrix["meanSeconds"]![row]![column]!, 1e-4);
        }
    }

    [Fact]
    public async Task An_unknown_node_and_too_large_a_matrix_are_refused()
    {
        var client = await shared.ClientAsync();
        await client.StoreSiteAsync("refusals", Site());
        const string Route = "v1/sites/refusals/estimates";
        string unknown = Json("{'from': ['a'], 'to': ['d', 'dd']}");
        Assert.StartsWith(
            "to[1]: Unknown node 'dd'. Did you mean 'd'",
            await client.PostJsonAsync(Route, unknown).RefusedAsync(HttpStatusCode.BadRequest));
        string huge = JsonSerializer.Serialize(new { from = Enumerable.Repeat("a", 1001), to = Enumerable.Repeat("a", 1000) });
        Assert.Contains(
            "MaxEstimates", await client.PostJsonAsync(Route, huge).RefusedAsync(HttpStatusCode.RequestEntityTooLarge));
    }

    private static Task<JsonNode> EstimateAsync(HttpClient client, string site, string body) =>
        client.PostJsonAsync($"v1/sites/{site}/estimates", Json(body)).JsonAsync();

    private static void AssertEstimate(double seconds, double probability, JsonNode answer)
    {
        Assert.Equal(seconds, (double)answer["meanSeconds"]![0]![0]!, 1e-9);
        Assert.Equal(probability, (double)answer["goalProbability"]![0]![0]!, 1e-12);
    }
}
