using System.Text.Json;
using static CoGNeRe.Solvers.Tests.Parts;

namespace CoGNeRe.Solvers.Tests;

/// <summary>Starts, turns, lifts and batteries on maps that are small enough to check by hand.</summary>
public class MissionInputTests
{
    /// <summary>A – B – C, 10 m apart, and a one-way lane from C to D.</summary>
    private const string Row = """
        levels:
          L1:
            vertices: [[0, 0, {name: A}], [10, 0, {name: B}], [20, 0, {name: C}], [30, 0, {name: D}]]
            lanes: [[0, 1, {}], [1, 0, {}], [1, 2, {door_name: d}], [2, 1, {door_name: d}], [2, 3, {}]]
        """;

    private const string ToC = "'start': 'A', 'goals': ['C']";
    private const string Energy = "'defaults': {'resourcesPerMeter': {'energy': 1}}";

    [Theory]
    [InlineData("'start': 'A', 'stops': [{'name': 'x', 'nodes': 'B', 'after': 'y'}, {'name': 'y', 'nodes': 'C', 'after': 'x'}]",
        "circle: 'x' after 'y' after 'x'")]
    [InlineData("'start': 'A', 'stops': [{'name': 'load', 'nodes': 'B'}, {'name': 'y', 'nodes': 'C', 'after': 'lod'}]",
        "stops[1].after[0]: Unknown stop 'lod'")]
    [InlineData("'start': 'A', 'stops': [{'name': 'x', 'nodes': 'B'}, {'name': 'x', 'nodes': 'C'}]", "Two stops")]
    [InlineData("'start': 'A', 'stops': [{'name': 'x', 'nodes': []}]", "lists no node")]
    [InlineData($"{ToC}, {Energy}, 'battery': {{'level': 11, 'capacity': 10}}", "battery.level: The level (11) is above")]
    [InlineData($"{ToC}, {Energy}, 'battery': {{'level': 1, 'capacity': 10, 'reserve': 12}}", "battery.reserve")]
    [InlineData($"{ToC}, {Energy}, 'battery': {{'capacity': 10}}", "'level' is missing")]
    [InlineData($"{ToC}, 'battery': {{'level': 1, 'capacity': 10}}", "no edge of this map uses any")]
    [InlineData("'start': {'x': 5, 'y': 40}, 'goals': 'C'", "40 m from the nearest lane")]
    [InlineData("'start': {'x': 5, 'y': 0, 'level': 'L2'}, 'goals': 'C'", "Unknown level 'L2'")]
    [InlineData("'start': {'node': 'A', 'x': 5}, 'goals': 'C'", "either 'node'")]
    [InlineData("'start': {'node': 'A', 'battery': 5}, 'goals': 'C'", "start.battery: This mission has no battery")]
    public void A_mission_that_contradicts_itself_is_refused_by_its_cause(string mission, string cause) =>
        AssertRefused(() => Map(Row, mission), cause);

    [Fact]
    public void Counts_past_their_limits_are_refused()
    {
        const string Passage = "'blockedProbability': 0.5, 'edges': [{'from': 'C', 'to': 'D'}]";
        static string Many(int count, Func<int, string> item) => string.Join(", ", Enumerable.Range(0, count).Select(item));
        string Stops(int count) => $"{ToC}, 'stops': [{Many(count, i => $"{{'name': 's{i}', 'nodes': 'B', 'seconds': 1}}")}]";
        string Passages(int count) =>
            $"{ToC}, 'passages': [{Many(count, i => $"{{'name': 'p{i}', {Passage}}}")}]";
        AssertRefused(() => Map(Row, Stops(65)), "64 is the limit");
        AssertRefused(() => Map(Row, Passages(1001)), "1000, which is the limit");
        AssertClose(20 + 64, Solve(Map(Row, Stops(64), "'options': {'objective': 'finitePenalty', 'deadEndPenalty': 1e9}"))
            .Snapshot.FpCost);
        AssertClose(20, Solve(Map(Row, Passages(1000))).Snapshot.McmpCost);
    }

    [Theory]
    [InlineData("{'x': 4, 'y': 1}", "C", "@start", 16)]
    [InlineData("{'x': 4, 'y': 1, 'level': 'L1'}", "A", "@start", 4)]
    [InlineData("{'x': 10.1, 'y': -0.2}", "C", "B", 10)]
    [InlineData("{'x': -2, 'y': 0}", "C", "A", 20)]
    [InlineData("{'x': 21, 'y': 0}", "D", "@start", 9)]
    public void A_pose_starts_from_the_nearest_lane_or_node(string pose, string goal, string node, double seconds)
    {
        var (snapshot, policy) = Solve(Map(Row, $"'start': {pose}, 'goals': '{goal}'"));
        Assert.Equal(node, ((MapState)policy.Rules[0].State).Node);
        AssertClose(seconds, snapshot.McmpCost);
    }

    [Theory]
    [InlineData("'start': 'D', 'goals': 'A'", "the edge from 'C' to 'D' is a one-way lane")]
    [InlineData("'start': {'x': 21, 'y': 0}, 'goals': 'C'", "one-way lane")]
    [InlineData($"{ToC}, 'edges': [{{'from': 'A', 'to': 'B', 'closed': true}}]", "the edge from 'A' to 'B' is closed in 'edges'")]
    [InlineData("'start': {'node': 'A', 'blocked': ['d']}, 'goals': 'C', 'passages': [{'name': 'd', 'blockedProbability': 0.1}]",
        "'d' is blocked")]
    [InlineData("'start': 'A', 'goals': 'A', 'stops': [{'name': 'far', 'nodes': 'D'}]", "from the stop 'far' to the goal 'A'")]
    [InlineData($"{ToC}, {Energy}, 'battery': {{'level': 24, 'capacity': 50, 'reserve': 5}}", "the battery is in the way")]
    public void An_unsolvable_mission_says_what_is_in_the_way(string mission, string obstacle)
    {
        var result = Planner.Solve(Map(Row, mission));
        Assert.Equal(StopReason.Unsolvable, result.StopReason);
        Assert.Contains(result.Warnings, warning => warning.Contains(obstacle));
    }

    [Fact]
    public void A_lift_is_a_passage_that_can_be_waited_for()
    {
        const string Floors = """
            levels:
              L1: {vertices: [[0, 0, {name: A}], [5, 0, {name: low, lift: cab}]], lanes: [[0, 1, {}]]}
              L2: {vertices: [[5, 0, {name: high, lift: cab}]], lanes: []}
            """;
        var (snapshot, policy) = Solve(Map(
            Floors,
            "'start': 'A', 'goals': 'high', 'liftSeconds': 20, " +
            "'passages': [{'name': 'cab', 'blockedProbability': 0.25, 'clearSeconds': 60}]"));
        Assert.Equal(new Arrival(40, 25, 85, 85), snapshot.Arrival);
        Assert.Contains(policy.Rules, rule => rule.Choices[0].Action == "wait:cab");
    }

    [Fact]
    public void Where_turns_are_restricted_the_way_on_depends_on_the_node_before()
    {
        // The robot may not rotate at B, so from A it gets to N only by going on to C, turning there, and coming round by M.
        var places = new Dictionary<char,
        (int X, int Y)>
        { ['A'] = (0, 0), ['B'] = (10, 0), ['C'] = (20, 0), ['M'] = (20, 10), ['N'] = (10, 10) };
        var nodes = places.Select(node => new
        {
            nodeId = $"{node.Key}",
            nodePosition = new { x = node.Value.X, y = node.Value.Y },
            vehicleTypeNodeProperties = new[] { new { vehicleTypeId = "v" } },
        });
        var edges = new[] { "AB", "BC", "CM", "MN", "BN" }.Select(edge => new
        {
            edgeId = edge,
            startNodeId = edge[..1],
            endNodeId = edge[1..],
            vehicleTypeEdgeProperties = new[]
            {
                new { vehicleTypeId = "v", vehicleOrientation = 0, rotationAllowed = false,
                    rotationAtEndNodeAllowed = edge == "AB" ? "NONE" : "BOTH" },
            },
        });
        var request = Map(JsonSerializer.Serialize(new { layouts = new[] { new { layoutId = "l", nodes, edges } } }),
            "'start': 'A', 'goals': 'N'");
        var (snapshot, policy) = Solve(request);
        AssertClose(40, snapshot.McmpCost);
        var advisor = new Advisor(request);
        var fromA = advisor.Advise(policy, new MapState("B", [], []) { From = "A" });
        Assert.Equal(AdviceSource.Policy, fromA.Source);
        Assert.Equal([new("C", "BC"), new("M", "CM"), new("N", "MN")], fromA.Route!);
        Assert.Equal("move:N", advisor.Advise(policy, new MapState("B", [], [])).Action);
        AssertRefused(() => advisor.Advise(policy, new MapState("B", [], []) { From = "M" }), "from: The map has no edge");
    }

    [Theory]
    [InlineData(25.0, "move:B")]
    [InlineData(25.4, "move:B")]
    [InlineData(19.99, "charge")]
    [InlineData(0.0, "charge")]
    public void A_measured_level_need_not_be_one_that_the_policy_foresaw(double level, string action)
    {
        var request = Map(Row,
            $"{ToC}, {Energy}, 'battery': {{'level': 25, 'capacity': 30, 'chargers': [{{'node': 'A', 'secondsPerUnit': 1}}]}}");
        Assert.Equal(
            action, new Advisor(request).Advise(Solve(request).Policy, new MapState("A", [], []) { Battery = level }).Action);
    }

    [Theory]
    [InlineData("finitePenalty")]
    [InlineData("mcmp")]
    public void Grouped_levels_give_a_safe_policy_and_a_bound_that_holds_for_the_true_amounts(string objective)
    {
        // Each move drains a little over 10, so 50 allow four attempts, and rounding must not allow a fifth.
        const string Edges = "'edges': [{'from': 'A', 'to': 'B', 'resources': {'energy': 10.0000013}}, " +
            "{'from': 'B', 'to': 'C', 'resources': {'energy': 10.0000029}}]";
        var request = Map(
            Row, $"{ToC}, {Edges}, 'defaults': {{'retryProbability': 0.5}}, 'battery': {{'level': 50, 'capacity': 50}}",
            $"'options': {{'objective': '{objective}'}}");
        var result = Planner.Solve(request);
        var best = result.Best!.Snapshot;
        Assert.Contains(request.Problem.Warnings, warning => warning.Contains("rounded up"));
        AssertClose(11 / 16.0, best.GoalProbability);
        Assert.Equal(StopReason.Converged, result.StopReason);
        Assert.InRange(best.CostBound!.Value, 0, objective == "mcmp" ? best.McmpCost : best.FpCost);
        Assert.InRange(best.ProbabilityBound, 11 / 16.0, 1);
    }
}
