using NJsonSchema;

namespace CoGNeRe.Api.Tests;

/// <summary>Answers as VDA 5050 orders.</summary>
public sealed class OrderTests(SharedService shared) : IClassFixture<SharedService>
{
    private const string Header = "'manufacturer': 'acme', 'serialNumber': 'r1'";

    /// <summary>A – B – C – D in a row, with a door between B and C.</summary>
    private static readonly string Corridor = Quoted($$$"""
        {'problem': {'map': {'start': START, 'goals': ['D'],
          'content': {'layouts': [{'layoutId': 'hall',
            'nodes': [{{{Node('A')}}}, {{{Node('B')}}}, {{{Node('C')}}}, {{{Node('D')}}}],
            'edges': [{{{Edge("AB")}}}, {{{Edge("BC")}}}, {{{Edge("CD")}}}]}]},
          'passages': [{'name': 'door', 'blockedProbability': 0.2, 'edges': [{'from': 'B', 'to': 'C'}]}] } } }
        """);

    [Fact]
    public async Task The_route_is_released_and_the_horizon_is_not()
    {
        var order =
            await OrderAsync("'A'", "A", $"{Header}, 'orderId': 'o7', 'orderUpdateId': 2, 'headerId': 9, 'sequenceId': 4");
        Assert.Equal("2.1.0 o7 2 9", $"{order["version"]} {order["orderId"]} {order["orderUpdateId"]} {order["headerId"]}");
        Assert.Equal(["A 4 true", "B 6 true", "C 8 false", "D 10 false"], Listed(order["nodes"]!, "nodeId"));
        Assert.Equal(["eAB 5 true", "eBC 7 false", "eCD 9 false"], Listed(order["edges"]!, "edgeId"));
        Assert.Equal("""{"x":10,"y":0,"mapId":"floor1"}""", order["nodes"]![1]!["nodePosition"]!.ToJsonString());
        Assert.Equal(2, (double)order["edges"]![0]!["maxSpeed"]!);

        var atDoor = await OrderAsync("'A'", "B", Header);
        Assert.Equal(["B 0 true", "C 2 false", "D 4 false"], Listed(atDoor["nodes"]!, "nodeId"));
        Assert.Equal("check:door", atDoor["nodes"]![0]!.Text("nodeDescription"));
    }

    [SkippableTheory]
    [InlineData("2.1.0", "")]
    [InlineData("3.0.0", ", 'version': '3.0'")]
    public async Task Orders_validate_against_the_schema_of_the_standard(string version, string asked)
    {
        Skip.IfNot(Folders.HasCorpus, Folders.NoCorpus);
        var schema = await JsonSchema.FromFileAsync(Path.Combine(Folders.Corpus, "maps", $"vda5050-{version}-order.schema.json"));
        foreach (var (start, node) in new[] { ("'A'", "A"), ("'A'", "B"), ("'A'", "D"), ("{'x': 4, 'y': 1}", "@start") })
        {
            var order = await OrderAsync(start, node, Header + asked);
            Assert.Equal(version, order.Text("version"));
            Assert.Empty(schema.Validate(order.ToJsonString()));
            order["nodes"]![0]!.AsObject().Remove("released");
            Assert.NotEmpty(schema.Validate(order.ToJsonString()));
        }
    }

    [Theory]
    [InlineData("?format=vda5050", "", "needs 'order'")]
    [InlineData("?format=vda5050", ", 'order': {'manufacturer': 'acme'}", "'serialNumber' is missing")]
    [InlineData("?format=vda5050&version=1.1", $", 'order': {{{Header}}}", "2.x or 3.x")]
    [InlineData("?format=vda5050", $", 'order': {{{Header}, 'timestamp': 'noon'}}", "order.timestamp")]
    [InlineData("?format=vda5050", $", 'order': {{{Header}, 'sequenceId': 3}}", "even")]
    [InlineData("", $", 'order': {{{Header}}}", "?format=vda5050")]
    public async Task A_question_that_no_order_can_answer_is_refused(string query, string fields, string reason)
    {
        var client = await shared.ClientAsync();
        var job = await client.SolveAsync(Corridor.Replace("START", "\"A\""));
        var answer = client.PostJsonAsync($"v1/jobs/{job["id"]}/action{query}", Quoted($"{{'state': {{'node': 'A'}}{fields}}}"));
        Assert.Contains(reason, await answer.RefusedAsync(HttpStatusCode.BadRequest));
    }

    private static string Node(char name) =>
        $"{{'nodeId': '{name}', 'mapId': 'floor1', 'nodePosition': {{'x': {10 * (name - 'A')}, 'y': 0}}, " +
        "'vehicleTypeNodeProperties': [{'vehicleTypeId': 'v'}]}";

    private static string Edge(string ends) =>
        $"{{'edgeId': 'e{ends}', 'startNodeId': '{ends[0]}', 'endNodeId': '{ends[1]}', " +
        "'vehicleTypeEdgeProperties': [{'vehicleTypeId': 'v', 'maxSpeed': 2}]}";

    private static string Quoted(string text) => text.Replace('\'', '"');

    private static IEnumerable<string> Listed(JsonNode items, string id) =>
        items.AsArray().Select(item => $"{item![id]} {item["sequenceId"]} {item["released"]}");

    private async Task<JsonNode> OrderAsync(string start, string node, string header)
    {
        var client = await shared.ClientAsync();
        var job = await client.SolveAsync(Corridor.Replace("START", Quoted(start)));
        string question = Quoted($"{{'state': {{'node': '{node}'}}, 'order': {{{header}}}}}");
        return await client.PostJsonAsync($"v1/jobs/{job["id"]}/action?format=vda5050", question).JsonAsync();
    }
}
