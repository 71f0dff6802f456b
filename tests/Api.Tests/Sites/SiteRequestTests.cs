using System.Text;
using static System.Net.HttpStatusCode;
using static CoGNeRe.Api.Tests.Yard;

namespace CoGNeRe.Api.Tests;

/// <summary>How requests for and on sites are read, which does not depend on the database.</summary>
public sealed class SiteRequestTests(SharedService shared) : IClassFixture<SharedService>
{
    // The site has learned that the lane from a to b takes 7.5 s where it states 5, and it states a risk on the way by c.
    [Theory]
    [InlineData("", 12.5)]
    [InlineData(", 'speed': 2", 6.25)]
    [InlineData(", 'doorSeconds': 2", 15.5)]
    [InlineData(", 'edges': [{'from': 'a', 'to': 'b', 'seconds': 1}]", 6)]
    [InlineData(", 'edges': [{'from': 'a', 'to': 'b', 'retryProbability': 0.25}]", 15)]
    [InlineData(", 'edges': [{'from': 'b', 'to': 'd', 'closed': true}]", 8 + (0.999 * 8) + 3.6)]
    [InlineData(", 'edges': [{'from': 'a', 'to': 'c', 'seconds': 0}]", (0.999 * 8) + 3.6)]
    [InlineData(", 'passages': [{'name': 'gate', 'blockedProbability': 0.5}]", (12.5 + 19.592) / 2)]
    public async Task A_missions_fields_override_the_sites_one_by_one(string fields, double cost)
    {
        var client = await shared.ClientAsync();
        string name = Guid.NewGuid().ToString("N");
        await client.StoreSiteAsync(name, Site(", 'edges': [{'from': 'a', 'to': 'c', 'failureProbability': 0.001}]"));
        await client.ObserveAsync(name, Attempts(10, "a", "b", "arrived", 10));
        Assert.Equal(cost, (await client.SolveAsync(Mission(name, fields))).FpCost(), 1e-9);
    }

    [Fact]
    public async Task A_jobs_options_are_laid_over_the_sites()
    {
        var client = await shared.ClientAsync();
        await client.StoreSiteAsync("options", Site(beside: ", 'options': {'algorithm': 'ilao', 'deadEndPenalty': 7}"));
        var plain = await client.SolveAsync(Mission("options"));
        var own = await client.SolveAsync(Mission("options", beside: ", 'options': {'deadEndPenalty': 500}"));
        Assert.Equal(
            ("ilao", 7, "ilao", 10),
            (plain.Text("algorithm"), plain.FpCost(), own.Text("algorithm"), Math.Round(own.FpCost(), 9)));
    }

    [Fact]
    public async Task A_mission_may_pick_another_vehicle_and_keeps_what_the_site_has_learned_and_closed()
    {
        const string Both = "[{'vehicleTypeId': 'tug'}, {'vehicleTypeId': 'fork'}]";
        static string Node(string id, int x) =>
            $"{{'nodeId': '{id}', 'nodePosition': {{'x': {x}, 'y': 0}}, 'vehicleTypeNodeProperties': {Both}}}";
        static string Edge(string ends, string types) =>
            $"{{'edgeId': '{ends}', 'startNodeId': '{ends[0]}', 'endNodeId': '{ends[1]}', 'vehicleTypeEdgeProperties': {types}}}";
        string lif = $"{{'layouts': [{{'layoutId': 'hall', 'nodes': [{Node("a", 0)}, {Node("b", -2)}, {Node("d", 6)}], " +
            $"'edges': [{Edge("ad", "[{'vehicleTypeId': 'tug'}]")}, {Edge("ab", Both)}, {Edge("bd", Both)}]}}]}}";
        var client = await shared.ClientAsync();
        await client.StoreSiteAsync("types", Json($"{{'map': {{'content': {lif}, 'vehicleType': 'tug'}}}}"));
        await client.ObserveAsync("types", Attempts(10, "a", "b", "arrived", 4));

        Assert.Equal(6, (await client.SolveAsync(Mission("types"))).FpCost(), 1e-9);
        Assert.Equal(3 + 8, (await client.SolveAsync(Mission("types", ", 'vehicleType': 'fork'"))).FpCost(), 1e-9);
        await client.CloseAsync("types", Closed("b", "d"));
        Assert.Equal("unsolvable", (await client.SolveAsync(Mission("types", ", 'vehicleType': 'fork'"))).Text("stopReason"));
    }

    [Fact]
    public async Task A_site_may_come_as_a_form_or_as_the_bare_file_in_any_encoding()
    {
        var client = await shared.ClientAsync();
        byte[] file = [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Json(Content()).ReplaceLineEndings("\r\n"))];
        using var form = new MultipartFormDataContent
        {
            { new StringContent("20"), "priorWeight" },
            { new ByteArrayContent(file), "map", "yard.yaml" },
            { new StringContent(Json("{'speed': 2}")), "problem", "settings.json" },
            { new StringContent(""), "options" },
        };
        await client.PutAsync("v1/sites/form", form).JsonAsync();
        await client.PutAsync("v1/sites/bare", new ByteArrayContent(file)).JsonAsync();

        Assert.Equal(20, (await client.GetJsonAsync("v1/sites/form")).Number("priorWeight"));
        Assert.Equal(5, (await client.SolveAsync(Mission("form"))).FpCost(), 1e-9);
        using var mission = new MultipartFormDataContent
        {
            { new StringContent("bare"), "site" }, { new StringContent("a"), "start" }, { new StringContent("d"), "goals" },
        };
        Assert.Equal(10, (await client.PostAsync("v1/jobs?wait=90", mission).JsonAsync()).FpCost(), 1e-9);
    }

    [Theory]
    [InlineData("PUT", "/closures", "{'nodes': ['b', 'bb']}", "nodes[1]: Unknown node 'bb'. Did you mean 'b'")]
    [InlineData("PUT", "/closures", "{'edges': [{'from': 'b', 'to': 'a'}]}", "only the opposite one")]
    [InlineData("PUT", "/closures", "{'passages': ['gates']}", "Did you mean 'gate'?")]
    [InlineData("PUT", "/closures", "{'lanes': []}", "Unknown field 'lanes'")]
    [InlineData("PUT", "/closures", "", "line 1")]
    [InlineData("POST", "/observations", "{'checks': [{'passage': 'gat', 'blocked': true}]}", "Did you mean 'gate'?")]
    [InlineData("POST", "/observations", "{'checks': [{'passage': 'gate'}]}", "'blocked' is missing")]
    [InlineData("POST", "/observations", "{'moves': [{'from': 'a', 'to': 'b', 'outcome': 'fail'}]}", "Did you mean 'failed'?")]
    [InlineData("POST", "/observations", "{'moves': [{'from': 'a', 'to': 'b', 'outcome': 'retry', 'seconds': -1}]}", "negative")]
    [InlineData("PUT", "", "{'map': {'speed': 1}}", "'content' is missing")]
    [InlineData("PUT", "", "{'map': {'start': 'a'}}", "Unknown field 'start'")]
    [InlineData("PUT", "", "{'map': {'content': MAP, 'edges': [{'from': 'a', 'to': 'd'}]}}", "map.edges[0]: The map has no edge")]
    [InlineData("PUT", "", "{'map': {'content': MAP}, 'options': {'deadEndPenalty': -1}}", "options.deadEndPenalty")]
    [InlineData("PUT", "", "{'map': {'content': MAP}, 'halfLifeHours': 0}", "halfLifeHours")]
    public async Task Bad_input_is_refused_with_its_cause_and_changes_nothing(
        string method, string route, string body, string cause)
    {
        var client = await shared.ClientAsync();
        string site = $"v1/sites/{Guid.NewGuid():N}";
        await client.PutJsonAsync(site, Site(Gate)).JsonAsync();
        string before = await client.GetStringAsync(site), json = Json(body.Replace("MAP", Content()));
        var answer = method == "PUT" ? client.PutJsonAsync(site + route, json) : client.PostJsonAsync(site + route, json);
        Assert.Contains(cause, await answer.RefusedAsync(BadRequest));
        Assert.Equal(before, await client.GetStringAsync(site));
    }

    [Theory]
    [InlineData("SiteInput", "", "{0}")]
    [InlineData("SiteMapInput", "", "{'map': {0}}")]
    [InlineData("SiteClosures", "/closures", "{0}")]
    [InlineData("ObservationsInput", "/observations", "{0}")]
    [InlineData("MoveObservation", "/observations", "{'moves': [{0}]}")]
    [InlineData("CheckObservation", "/observations", "{'checks': [{0}]}")]
    [InlineData("EstimatesInput", "/estimates", "{0}")]
    public async Task The_OpenAPI_document_has_exactly_the_fields_that_are_read(string schema, string route, string place)
    {
        var client = await shared.ClientAsync();
        await client.StoreSiteAsync("schemas", Site());
        string body = Json(place.Replace("{0}", "{'zzzzzzzz': 1}")), path = "v1/sites/schemas" + route;
        var answer = route is "" or "/closures" ? client.PutJsonAsync(path, body) : client.PostJsonAsync(path, body);
        string[] read = (await answer.RefusedAsync(BadRequest)).Split("known fields are ")[1].TrimEnd('.').Split(", ");
        var documented = (await client.GetJsonAsync("openapi/v1.json"))["components"]!["schemas"]![schema]!["properties"]!;
        Assert.Equal(read.Order(), documented.AsObject().Select(field => field.Key).Order());
    }

    [Fact]
    public async Task Names_are_checked_and_a_mistyped_one_gets_the_nearest()
    {
        var client = await shared.ClientAsync();
        await client.StoreSiteAsync("North.yard_2-b", Site());
        await client.PutJsonAsync("v1/sites/a%20b", Site()).RefusedAsync(BadRequest);
        await client.PutJsonAsync($"v1/sites/{new string('a', 65)}", Site()).RefusedAsync(BadRequest);
        Assert.Contains("Did you mean 'North.yard_2-b'", await client.GetAsync("v1/sites/north.yard_2-b").RefusedAsync(NotFound));
        Assert.Contains(
            "Did you mean 'North.yard_2-b'",
            await client.PostJsonAsync("v1/jobs", Mission("North.yard")).RefusedAsync(BadRequest));
        string both = Mission("North.yard_2-b", $", 'content': {Content()}");
        Assert.Contains("Send one", await client.PostJsonAsync("v1/jobs", both).RefusedAsync(BadRequest));
    }

    [Fact]
    public async Task Each_limit_is_named_when_it_is_met()
    {
        await using var service = await TestService.StartAsync(
            "Cognere:Limits:MaxSites=1", "Cognere:Limits:MaxSiteMegabytes=0.01", "Cognere:Limits:MaxObservationsPerBatch=2",
            "Cognere:Limits:SiteCacheMegabytes=0.1");
        var client = service.Client;
        string crowded = Site(lanes: string.Join(", ", Enumerable.Repeat("[0, 1]", 1000)));
        Assert.Contains(
            "SiteCacheMegabytes", await client.PutJsonAsync("v1/sites/one", crowded).RefusedAsync(RequestEntityTooLarge));
        await client.StoreSiteAsync("one", Site());
        await client.StoreSiteAsync("one", Site());
        Assert.Contains("MaxSites", await client.PutJsonAsync("v1/sites/two", Site()).RefusedAsync(Conflict));
        Assert.Contains(
            "MaxSiteMegabytes",
            await client.PutJsonAsync("v1/sites/one", Site() + new string(' ', 11_000)).RefusedAsync(RequestEntityTooLarge));
        Assert.Contains(
            "MaxObservationsPerBatch",
            await client.PostJsonAsync("v1/sites/one/observations", Attempts(3, "a", "b", "retry"))
                .RefusedAsync(RequestEntityTooLarge));
    }
}
