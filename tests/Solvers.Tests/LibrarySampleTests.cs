namespace CoGNeRe.Solvers.Tests;

/// <summary>The sample of <c>docs/library.md</c>, which is also the worked example of <c>docs/algorithm.md</c>.</summary>
public class LibrarySampleTests
{
    [Fact]
    public void The_sample_gives_the_figures_that_the_docs_state()
    {
        var problem = new ExplicitProblemBuilder()
            .AddGoal("shelf")
            .AddAction("dock", "corridor", cost: 10, [("shelf", 1)])
            .AddAction("dock", "ramp", cost: 2, [("shelf", 0.5), ("landing", 0.5)])
            .AddAction("landing", "back", cost: 1, [("dock", 1)])
            .AddAction("landing", "stairs", cost: 1, [("shelf", 0.9), ("fallen", 0.1)])
            .Build("dock");
        var request = new PlanningRequest(problem) { Options = new() { TimeLimitSeconds = 5 } };

        var result = Planner.Solve(request, onSnapshot: better => Console.WriteLine($"Cost {better.Snapshot.FpCost}"));
        var (snapshot, policy) = result.Best!;

        var advice = new Advisor(request).Advise(policy, new NamedState("landing"));
        var evaluation = PolicyEvaluation.Of(request, policy);

        Assert.Equal((StopReason.Optimal, "back"), (result.StopReason, advice.Action));
        Assert.Equal((5, 5, 1), (snapshot.FpCost, evaluation.FpCost, snapshot.GoalProbability));
        Assert.Equal((2, 4, 1), (snapshot.Stats.Rows, snapshot.Stats.Columns, snapshot.Stats.Plans));
    }

    [Fact]
    public void The_page_shows_the_code_that_is_tested()
    {
        string page = File.ReadAllText(Path.Combine(Folders.Repository, "docs", "library.md"));
        string sample = page.Split("```csharp")[1].Split("```")[0];
        string tested = File.ReadAllText(Path.Combine(Folders.Repository, "tests", "Solvers.Tests", $"{GetType().Name}.cs"));

        Assert.Contains("Planner.Solve", sample);
        Assert.Contains(Squeezed(sample), Squeezed(tested));

        static string Squeezed(string code) => string.Concat(code.Where(letter => !char.IsWhiteSpace(letter)));
    }
}
