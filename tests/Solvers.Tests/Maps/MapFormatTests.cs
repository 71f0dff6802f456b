using System.Text;
using System.Text.Json.Nodes;
using CoGNeRe.Planning.Input;
using static CoGNeRe.Solvers.Tests.MapSamples;
using static CoGNeRe.Solvers.Tests.Parts;

namespace CoGNeRe.Solvers.Tests;

public class MapFormatTests
{
    private const string AToB = "'start': 'a', 'goals': ['b']";

    public static TheoryData<string> Cases =>
        [.. File.ReadLines(Path.Combine(Folders.Repository, "tests", "Cases", "maps.jsonl"))];

    [SkippableTheory]
    [MemberData(nameof(Cases))]
    public void A_public_map_gives_its_known_answer(string line)
    {
        Skip.IfNot(Folders.HasCorpus, Folders.NoCorpus);
        var known = JsonNode.Parse(line)!;
        known["request"]!["problem"]!["map"]!["content"] = File.ReadAllText(
            Path.Combine(Folders.Corpus, (string)known["mapFile"]!));
        var result = Planner.Solve(RequestReader.Read(known["request"]!.ToJsonString()));
        Assert.Equal((string)known["expect"]!["stopReason"]!, JsonEnum.Name(result.StopReason));
        AssertClose((double)known["expect"]!["fpCost"]!, result.Best!.Snapshot.FpCost);
    }

    [SkippableFact]
    public void The_public_lif_example_is_read_for_each_vehicle_type()
    {
        Skip.IfNot(Folders.HasCorpus, Folders.NoCorpus);
        string lif = File.ReadAllText(Path.Combine(Folders.Corpus, "maps", "example.lif.json"));
        var back = Map(lif, "'start': 'station-002', 'goals': 'Node A', 'vehicleType': 'vehicle-002', 'speed': 5");
        AssertClose(Math.Sqrt(2e6) / 2, Solve(back).Snapshot.McmpCost);
        var closed = Map(lif, "'start': 'node-001', 'goals': 'node-002', 'vehicleType': 'vehicle-001'");
        Assert.Equal(StopReason.Unsolvable, Planner.Solve(closed).StopReason);
    }

    [Theory]
    [InlineData(NavGraph, AToB, 7)]
    [InlineData(NavGraph, AToB + ", 'speed': 0.1", 50)]
    [InlineData(NavGraph, AToB + ", 'edges': [{'from': 'L1:0', 'to': 'L1:1', 'closed': true}]", 20)]
    [InlineData(NavGraph, AToB + ", 'edges': [{'from': 'a', 'to': 'b', 'seconds': 3, 'retryProbability': 0.5}]", 6)]
    [InlineData(NavGraph, AToB + ", 'passages': [{'name': 'gate', 'blockedProbability': 0.25, 'checkSeconds': 1}]",
        3 + 1 + 3 + (0.25 * 23))]
    [InlineData(NavGraph, "'start': 'a', 'goals': ['top'], 'liftSeconds': 11", 7 + 11 + 6)]
    [InlineData(NavGraph, "'start': 'a', 'goals': ['top', 'L2:0']", 7 + 30)]
    [InlineData(Lif, "'start': 'Entrance', 'goals': ['either'], 'vehicleType': 'tug'", 10)]
    [InlineData(Lif, AToB + ", 'vehicleType': 'tug', 'loaded': true", 40)]
    [InlineData(Lif, AToB + ", 'vehicleType': 'fork'", 100)]
    [InlineData(Lif, "'start': 'b', 'goals': ['bay'], 'vehicleType': 'tug'", 5 * Math.PI)]
    [InlineData(Lif, "'start': 'b', 'goals': ['bay'], 'vehicleType': 'tug', 'liftSeconds': 2", (5 * Math.PI) + 2)]
    [InlineData(Tmap2, "'start': 'gate', 'goals': ['row']", 7)]
    [InlineData(Tmap2, "'start': 12, 'goals': ['row'], 'speed': 4", 0.5)]
    public void A_mission_takes_the_seconds_worked_out_by_hand(string map, string mission, double seconds)
    {
        var best = Solve(Map(map, mission)).Snapshot;
        Assert.Equal(1, best.GoalProbability);
        AssertClose(seconds, best.McmpCost, 1e-8);
    }

    [Fact]
    public void Resources_are_used_by_each_attempt()
    {
        var best = Solve(Map(NavGraph, AToB + """
            , 'defaults': {'retryProbability': 0.5, 'resources': {'wear': 1}, 'resourcesPerMeter': {'energy': 2}},
            'edges': [{'from': 'L1:1', 'to': 'b', 'resources': {'energy': 100}}]
            """)).Snapshot;
        AssertClose(4, best.Resources["wear"]);
        AssertClose(2 * (6 + 100), best.Resources["energy"]);
    }

    [Fact]
    public void What_the_map_leaves_in_doubt_is_warned_of()
    {
        Assert.Contains("liftSeconds", Assert.Single(Map(NavGraph, AToB + ", 'doorSeconds': 0").Problem.Warnings));
        Assert.Contains("doorSeconds", Assert.Single(Map(NavGraph, AToB + ", 'liftSeconds': 9").Problem.Warnings));
        Assert.Contains(
            "closes the node 'c'", Assert.Single(Map(Lif, "'start': 'a', 'goals': 'c', 'vehicleType': 'fork'").Problem.Warnings));
        var twins = Map(Lif.Replace("fork", "Tug"), AToB + ", 'vehicleType': 'tug', 'loaded': false");
        Assert.Contains(twins.Problem.Warnings, warning => warning.Contains("'tug' and 'Tug' look alike"));
        var straight = Map(
            Lif.Replace("[0, 0, 0, 1, 1, 1]", "[0, 1]"), "'start': 'b', 'goals': 'c', 'vehicleType': 'tug', 'loaded': false");
        Assert.Contains(straight.Problem.Warnings, warning => warning.Contains("NURBS"));
        AssertClose(Math.Sqrt(200), Solve(straight).Snapshot.McmpCost);
    }

    [Fact]
    public void A_map_as_people_save_it_gives_the_clean_result()
    {
        byte[][] forms =
        [
            [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(NavGraph.ReplaceLineEndings("\r\n"))],
            [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes($"%YAML 1.1\n---\n{NavGraph}\n---\n")],
            Encoding.Latin1.GetBytes($"# Büro\n{NavGraph}".ReplaceLineEndings("\r")),
            Encoding.UTF8.GetBytes(NavGraph.Replace(' ', '\u00a0')),
            "{levels: {L1: {vertices: [[0, 0, {name: a}], [7, 0, {name: b}]], lanes: [[0, 1, {}]]}}}"u8.ToArray(),
        ];
        Assert.All(forms, bytes => Assert.Equal(
            7, Solve(RequestReader.Read([new("map", "m", bytes), Field("start", "a"), Field("goals", "b")])).Snapshot.McmpCost));
        Assert.Equal(7, Solve(Map('\uFEFF' + NavGraph, AToB)).Snapshot.McmpCost);
    }

    [Theory]
    [InlineData("'start': 'tip', 'goals': ['b']", "problem.map.start", "'tip'", "Did you mean 'top'")]
    [InlineData("'start': 'a', 'goals': ['b', 'TOP']", "problem.map.goals[1]", "Did you mean 'top'")]
    [InlineData("'start': 'a', 'goals': []", "'goals'")]
    [InlineData(AToB + ", 'speed': 0", "problem.map.speed", "more than 0")]
    [InlineData(AToB + ", 'speed': 1e-300", "1e15")]
    [InlineData(AToB + ", 'vehicleType': 'tug'", "only to a LIF file")]
    [InlineData(
        AToB + ", 'edges': [{'from': 'b', 'to': 'a'}]", "problem.map.edges[0]", "no edge from 'b' to 'a'", "opposite", "'L2:0'")]
    [InlineData(AToB + ", 'edges': [{'from': 'a', 'to': 'topp'}]", "problem.map.edges[0].to", "Did you mean 'top'")]
    [InlineData(AToB + ", 'edges': [{'from': 'a', 'to': 'b'}, {'from': 'a', 'to': 'b'}]", "edges[1]", "twice")]
    [InlineData(
        AToB + ", 'defaults': {'retryProbability': 0.6, 'failureProbability': 0.5}", "problem.map.defaults", "more than 1")]
    [InlineData(AToB + ", 'defaults': {'retryProbability': 0.6}, 'edges': [{'from': 'a', 'to': 'b', 'failureProbability': 0.5}]",
        "edges[0]", "more than 1")]
    [InlineData(AToB + ", 'passages': [{'name': 'gat', 'blockedProbability': 0.1}]", "passages[0]", "Did you mean 'gate'")]
    [InlineData(
        AToB + ", 'passages': [{'name': 'gate', 'blockedProbability': 30}]", "passages[0].blockedProbability", "from 0 to 1")]
    [InlineData(AToB + ", 'passages': [{'name': 'p', 'blockedProbability': 0, 'edges': [{'from': 'a', 'to': 'top'}]}]",
        "passages[0].edges[0]")]
    [InlineData(AToB + ", 'passages': [{'name': 'gate', 'blockedProbability': 0}, {'name': 'gate', 'blockedProbability': 0}]",
        "Two passages")]
    public void A_mission_that_does_not_fit_the_map_is_refused(string mission, params string[] mentions) =>
        AssertRefused(() => Map(NavGraph, mission), mentions);

    [Theory]
    [InlineData(AToB, "vehicleType", "'tug', 'fork'")]
    [InlineData(AToB + ", 'vehicleType': 'tugg'", "Did you mean 'tug'")]
    [InlineData("'start': 'either', 'goals': 'a', 'vehicleType': 'tug'", "several nodes", "'b', 'c'")]
    public void A_lif_mission_must_be_unambiguous(string mission, params string[] mentions) =>
        AssertRefused(() => Map(Lif, mission), mentions);

    [Theory]
    [InlineData(NavGraph, "[1, 0]", "[1, 2]", "line 21, column 11", "level 'L3' has 2 vertices")]
    [InlineData(NavGraph, "name: top", "name: a", "line 18", "Two nodes are named 'a'")]
    [InlineData(NavGraph, "[3, 0, ", "[3, north, ", "line 6, column 11", "'north'")]
    [InlineData(NavGraph, "L2:", "L1:", "'L1' is given twice")]
    [InlineData(NavGraph, "[0, 0, {name: a}]", "[0, 0, 0, a]", "line 6", "[x, y, z, name]")]
    [InlineData(NavGraph, "{name: a}]", "{name: a]", "line 5", "Not valid YAML")]
    [InlineData(NavGraph, "levels", "floors", "not a map in a known format")]
    [InlineData(Tmap2, "node: row", "node: rows", "line 14", "Did you mean 'row'")]
    [InlineData(Tmap2, "*verts", "*vert", "line 11", "no finished anchor")]
    [InlineData(Lif, "\"endNodeId\": \"c\"", "\"endNodeId\": \"d\"", "line 13", "no node 'd'")]
    public void A_faulty_map_file_is_refused_with_its_line(string map, string text, string changed, params string[] mentions) =>
        AssertRefused(() => Map(map.Replace(text, changed), AToB + (map == Lif ? ", 'vehicleType': 'tug'" : "")), mentions);

    [Fact]
    public void An_alias_bomb_is_refused()
    {
        var levels = Enumerable.Range(1, 40)
            .Select(n => $"x{n}: &x{n} [{string.Join(", ", Enumerable.Repeat($"*x{n - 1}", 9))}]\n");
        AssertRefused(() => Map($"x0: &x0 lol\n{string.Concat(levels)}{NavGraph}", AToB), "alias bomb", "line 8");
    }
}
