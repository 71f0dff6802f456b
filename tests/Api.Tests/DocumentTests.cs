namespace CoGNeRe.Api.Tests;

/// <summary>The OpenAPI document says what the service does.</summary>
public sealed class DocumentTests(SharedService shared) : IClassFixture<SharedService>
{
    [Fact]
    public async Task Every_example_runs_as_it_stands()
    {
        var client = await shared.ClientAsync();
        var paths = (await client.GetJsonAsync("openapi/v1.json"))["paths"]!.AsObject();
        static JsonObject Examples(JsonNode? path) =>
            path!["post"]?["requestBody"]?["content"]!["application/json"]!["examples"]!.AsObject() ?? [];

        // By hand: two calls for the lift and a ride; four drives and a grip; a check and 0.7 × 10 + 0.3 × 22 metres; half and
        // half; 10 m at 1 m/s and 22 m at 2 m/s.
        Dictionary<string, double> costs =
            new() { ["explicit"] = 13, ["ppddl"] = 7, ["map"] = 2 + (13.6 / 0.98), ["constrained"] = 14.5, ["fleet"] = 21 };
        Dictionary<string, string> jobs = [];
        foreach (var (name, example) in Examples(paths["/v1/jobs"]))
        {
            var job = await client.SolveAsync(example!["value"]!.ToJsonString());
            Assert.Equal(("optimal", "[]"), (job.Text("stopReason"), job["warnings"]!.ToJsonString()));
            Assert.Equal(costs[name], job.FpCost(), 1e-6);
            jobs[name] = job.Text("id");
        }
        Assert.Equal(costs.Keys, jobs.Keys);

        foreach (string route in new[] { "/v1/sites/{name}", "/v1/sites/{name}/closures" })
        {
            var example = paths[route]!["put"]!["requestBody"]!["content"]!["application/json"]!["examples"]!["site"]!["value"]!;
            await client.PutJsonAsync(route.Replace("{name}", "site"), example.ToJsonString()).JsonAsync();
        }

        // An example for a route of a job is named after the example job that it suits.
        foreach (var (path, item) in paths.Where(path => path.Key != "/v1/jobs"))
        {
            foreach (var (name, example) in Examples(item))
            {
                await client.PostJsonAsync(
                    path.Replace("{id}", jobs.GetValueOrDefault(name)).Replace("{name}", name),
                    example!["value"]!.ToJsonString()).JsonAsync();
            }
        }
    }

    [Fact]
    public async Task Every_field_and_parameter_is_described()
    {
        var document = await (await shared.ClientAsync()).GetJsonAsync("openapi/v1.json");
        var fields = document["components"]!["schemas"]!.AsObject().Where(schema => schema.Key != "ProblemDetails")
            .SelectMany(schema => schema.Value!["properties"]?.AsObject() ?? []).Select(field => field.Value!).ToList();
        var operations = document["paths"]!.AsObject().SelectMany(path => path.Value!.AsObject())
            .Select(entry => entry.Value!).ToList();
        Assert.True(fields.Count > 100);
        Assert.All(
            fields.Concat(operations.SelectMany(operation => operation["parameters"]?.AsArray() ?? [])),
            field => Assert.True((field!["description"] ?? field["oneOf"]?[1]!["description"]) is not null, field.GetPath()));
        Assert.All(
            operations, operation => Assert.True(operation["summary"] is not null && operation["operationId"] is not null));
    }

    [Theory]
    [InlineData("JobInput", "{0}")]
    [InlineData("OptionsInput", "{'options':{0}}")]
    [InlineData("CognereOptions", "{'options':{'cognere':{0}}}")]
    [InlineData("ConstraintsInput", "{'constraints':{0}}")]
    [InlineData("ProblemInput", "{'problem':{0}}")]
    [InlineData("PpddlInput", "{'problem':{'ppddl':{0}}}")]
    [InlineData("ExplicitInput", "{'problem':{'explicit':{0}}}")]
    [InlineData("ActionInput", "{'problem':{'explicit':{'actions':[{0}]}}}")]
    [InlineData("OutcomeInput", "{'problem':{'explicit':{'actions':[{'outcomes':[{0}]}]}}}")]
    [InlineData("MapInput", "{'problem':{'map':{0}}}")]
    [InlineData("EdgeDefaultsInput", "{'problem':{'map':{'defaults':{0}}}}")]
    [InlineData("EdgeInput", "{'problem':{'map':{'edges':[{0}]}}}")]
    [InlineData("PassageInput", "{'problem':{'map':{'passages':[{0}]}}}")]
    [InlineData("FleetInput", "{'problem':{'fleet':{0}}}")]
    [InlineData("FleetMapInput", "{'problem':{'fleet':{'map':{0}}}}")]
    [InlineData("RobotInput", "{'problem':{'fleet':{'robots':[{0}]}}}")]
    [InlineData("FleetMissionInput", "{'problem':{'fleet':{'missions':[{0}]}}}")]
    [InlineData("SharedInput", "{'problem':{'fleet':{'shared':[{0}]}}}")]
    public async Task A_request_schema_has_exactly_the_fields_that_the_service_knows(string schema, string place)
    {
        var client = await shared.ClientAsync();
        var documented =
            (await client.GetJsonAsync("openapi/v1.json"))["components"]!["schemas"]![schema]!["properties"]!.AsObject();
        string body = place.Replace("{0}", "{'zzzzzzzz':1}").Replace('\'', '"');
        string refusal = await client.PostJsonAsync("v1/validate", body).RefusedAsync(HttpStatusCode.BadRequest);
        string[] known = refusal.Split("known fields are ")[1].TrimEnd('.').Split(", ");
        Assert.Equal(known.Order(), documented.Select(field => field.Key).Order());
    }
}
