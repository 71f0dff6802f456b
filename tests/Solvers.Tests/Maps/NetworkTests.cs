using System.Text.Json;

namespace CoGNeRe.Solvers.Tests;

/// <summary>The figures of moves, and missions that are one route.</summary>
public sealed class NetworkTests
{
    /// <summary>From a to c directly is 100 m, through a door. By b it is 2 × 130 m, and by d it is 2 × 50.5 m.</summary>
    private const string Fork = """
        levels: {L: {
          vertices: [[0, 0, {name: a}], [50, 120, {name: b}], [100, 0, {name: c}], [50, -7.0887234393789, {name: d}]],
          lanes: [[0, 2, {door_name: gate}], [0, 1], [1, 2], [0, 3], [3, 2]]}}
        """;

    private const string NotByD = """{"from": "a", "to": "d", "closed": true}""";

    [Theory]
    [InlineData(0.5, 100.5)]
    [InlineData(2, 101)]
    public void A_door_adds_its_seconds(double door, double cost) =>
        Assert.Equal(cost, Solve(Fork, $"\"doorSeconds\": {door}").Best!.Snapshot.McmpCost, 1e-9);

    [Theory]
    [InlineData(1)]
    [InlineData(40)]
    public void A_failure_rate_gives_the_same_risk_however_finely_the_lane_is_drawn(int pieces)
    {
        var vertices = Enumerable.Range(0, pieces + 1)
            .Select(i => $"[{500.0 * i / pieces}, 0, {{name: {(i == 0 ? "a" : i == pieces ? "c" : $"n{i}")}}}]");
        var lanes = Enumerable.Range(0, pieces).Select(i => $"[{i}, {i + 1}]");
        string line = $"levels: {{L: {{vertices: [{string.Join(", ", vertices)}], lanes: [{string.Join(", ", lanes)}]}}}}";
        var best = Solve(line, """ "defaults": {"failuresPerKilometer": 0.4} """).Best!.Snapshot;
        Assert.Equal(Math.Exp(-0.2), best.GoalProbability, 1e-12);
    }

    [Theory]
    [InlineData(0.0005, NotByD, true)]
    [InlineData(0.002, NotByD, false)]
    [InlineData(0.0005, """{"from": "a", "to": "d"}""", false)]
    [InlineData(0.0015, """{"from": "a", "to": "d", "seconds": 100, "failureProbability": 0.0009}""", true)]
    public void Mcmp_warns_of_a_long_detour_for_a_slight_gain(double riskOfDirect, string byD, bool warns)
    {
        var result = Solve(
            Fork,
            $$""" "doorSeconds": 0, "edges": [{"from": "a", "to": "c", "failureProbability": {{riskOfDirect}}}, {{byD}}]""");
        Assert.Equal(1, result.Best!.Snapshot.GoalProbability);
        Assert.Equal(warns, result.Warnings.Any(warning => warning.Contains("260 s in place of")));
        Assert.Equal(warns ? 1 : 0, result.Warnings.Count);
    }

    [Fact]
    public void One_search_gives_what_value_iteration_gives_with_and_without_passages_on_the_way()
    {
        int bySearchAlone = 0;
        for (int seed = 0; seed < 40; seed++)
        {
            using var text = new MemoryStream();
            new Planning.Generators.Warehouse(6, 9) { Passages = seed % 3, FailureProbability = 0.01, Crowded = 0.3, Seed = seed }
                .Write(text);
            var request = RequestReader.Read([new("request", null, text.ToArray())]);
            var options = new SolveOptions { Objective = Objective.FinitePenalty, DeadEndPenalty = 5 + (10 * seed) };
            var result = Planner.Solve(request with { Options = options });
            var reference = Planner.Solve(request with { Options = options with { Algorithm = Algorithm.ValueIteration } });
            Assert.Equal(StopReason.Optimal, result.StopReason);
            Assert.Equal(reference.Best!.Snapshot.FpCost, result.Best!.Snapshot.FpCost, 1e-4);
            bySearchAlone += result.Best.Snapshot.Stats.Iterations == 0 ? 1 : 0;
        }
        Assert.InRange(bySearchAlone, 10, 35);
    }

    private static SolveResult Solve(string map, string fields) => Planner.Solve(RequestReader.Read(
        $$"""{"problem": {"map": {"content": {{JsonSerializer.Serialize(map)}}, "start": "a", "goals": "c", {{fields}} } } }"""));
}
