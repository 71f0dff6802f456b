namespace CoGNeRe.Solvers.Tests.Thesis;

public class CompatibilityTests
{
    private const string Problem = """
        {"explicit": {"initial": "s", "goals": ["g"],
         "actions": [{"state": "s", "name": "go", "outcomes": [{"state": "g", "probability": 1}]}]}}
        """;

    [Theory]
    [InlineData("""{"algorithm": "lrtdp", "cognere": {"master": "leakage"}}""", "options.cognere: ", "'lrtdp' does not use")]
    [InlineData("""{"cognere": {"regrouping": "chain"}}""", "options.cognere.regrouping: ", "no regrouping rows")]
    [InlineData("""{"cognere": {"pricing": ["bellmanFord"]}}""", "options.cognere.pricing: ", "'leakage'")]
    [InlineData("""{"cognere": {"depthProbe": 0}}""", "options.cognere.depthProbe: ", "'recombined'")]
    [InlineData(
        """{"cognere": {"master": "leakage", "regrouping": "chain"}}""", "options.cognere.regrouping: ", "'oneAgainstAll'")]
    [InlineData("""{"cognere": {"master": "farkas"}, "objective": "mcmp"}""", "options.objective: ", "master 'farkas'")]
    [InlineData("""{"algorithm": "dualLp", "objective": "mcmp"}""", "options.objective: ", "'finitePenalty'")]
    [InlineData("""{"algorithm": "robustFf", "relativeGap": 0.1}""", "options.relativeGap: ", "proves no bound")]
    [InlineData("""{"algorithm": "ilao"}, "constraints": {"minGoalProbability": 0.5}""", "constraints: ", "'recombined'")]
    [InlineData("""{"cognere": {"master": "leakage"}}, "constraints": {"minGoalProbability": 0.5}""",
        "constraints: ", "master 'leakage'")]
    public void What_does_not_apply_is_refused_with_the_reason(string options, string place, string reason)
    {
        var refusal =
            Assert.Throws<InputException>(() => RequestReader.Read($$"""{"problem": {{Problem}}, "options": {{options}} }"""));

        Assert.StartsWith(place, refusal.Message);
        Assert.Contains(reason, refusal.Message);
    }

    [Fact]
    public void On_a_map_the_refusal_says_what_to_set_and_setting_it_works()
    {
        using var file = new MemoryStream();
        new Planning.Generators.Warehouse(6, 6) { Passages = 2 }.Write(file);
        var request = RequestReader.Read([new("request", null, file.ToArray())]);
        var finite = new SolveOptions { Objective = Objective.FinitePenalty };

        var refusal =
            Assert.Throws<InputException>(() => Planner.Solve(request with { Options = new() { Algorithm = Algorithm.Lrtdp } }));
        var byLrtdp = Planner.Solve(request with { Options = finite with { Algorithm = Algorithm.Lrtdp } });
        var byReplanning = Planner.Solve(request with { Options = new() { Algorithm = Algorithm.FfReplan } });

        Assert.Contains("default for maps. Set options.objective to 'finitePenalty'", refusal.Message);
        Close.To(Planner.Solve(request with { Options = finite }).Best.Snapshot.FpCost, byLrtdp.Best.Snapshot.FpCost, "cost");
        Assert.True(byReplanning.Best.Snapshot.GoalProbability > 0.9);
    }
}
