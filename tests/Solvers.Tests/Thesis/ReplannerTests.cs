using CoGNeRe.Planning.Generators;
using CoGNeRe.Planning.Model;

namespace CoGNeRe.Solvers.Tests.Thesis;

public class ReplannerTests
{
    [Theory]
    [InlineData(Algorithm.FfReplan, "d", 258.5)]
    [InlineData(Algorithm.RobustFf, "c", 260.75)]
    public void Both_take_the_short_plan_and_then_recover_as_section_3_6_says(Algorithm algorithm, string recovery, double cost)
    {
        var request = Variants.Case("replanner-trap");

        var run = Run.Of(request.Problem, request.Options with { Algorithm = algorithm });

        Assert.Equal((StopReason.Converged, cost), (run.Result.StopReason, run.Best.FpCost));
        Assert.Equal(["s0 a", "s1 b", $"s2 {recovery}"],
            run.Result.Best.Policy.Rules.Select(rule => $"{rule.State} {rule.Choices[0].Action}"));
    }

    [Fact]
    public void Robust_FF_counts_on_likely_outcomes_first_and_on_the_others_where_it_must()
    {
        var problem = new ExplicitProblemBuilder().AddGoal("g")
            .AddAction("s0", "gamble", 1, [("g", 0.1), ("pit", 0.9)])
            .AddAction("s0", "walk", 5, [("g", 0.8), ("s1", 0.2)])
            .AddAction("s1", "climb", 1, [("g", 0.25), ("pit", 0.75)])
            .Build("s0");

        Close.To(0.85, Run.Of(problem, Variants.Options("RobustFf")).Best.GoalProbability, "Robust-FF's goal probability");
        Close.To(0.1, Run.Of(problem, Variants.Options("FfReplan")).Best.GoalProbability, "FF-Replan's goal probability");
    }

    [Fact]
    public void Of_two_actions_that_make_the_same_step_the_likelier_is_taken()
    {
        var problem = new ExplicitProblemBuilder().AddGoal("g")
            .AddAction("s0", "slip", 1, [("g", 0.1), ("pit", 0.9)])
            .AddAction("s0", "aim", 1, [("g", 0.8), ("pit", 0.2)])
            .Build("s0");

        Close.To(0.8, Run.Of(problem, Variants.Options("FfReplan")).Best.GoalProbability, "goal probability");
    }

    [Theory]
    [InlineData(Algorithm.FfReplan, 0)]
    [InlineData(Algorithm.RobustFf, 0.005)]
    public void The_policy_is_closed_never_circles_and_gives_up_only_in_dead_ends(Algorithm algorithm, double open)
    {
        for (int seed = 0; seed < 50; seed++)
        {
            Problem problem = seed % 2 == 0 ? SmallProblem.Random(seed, mostStates: 12).Build() : new RandomPpddl(seed).Read();
            var space = problem.CreateSpace(Budget.Unlimited, mergeStates: false).ExpandAll();
            double[] risks = ExhaustiveValues.Of(space, 1, _ => 0);

            var run = Run.Of(
                problem, new() { Algorithm = algorithm, Objective = Objective.MaxProbability, MergeStates = false, Seed = seed });

            Assert.InRange(run.Best.ReplanProbability, 0, open);
            Assert.Equal(risks[space.Initial] > 1 - 1e-12, run.Result.StopReason == StopReason.Unsolvable);
            foreach (var rule in run.Result.Best.Policy.Rules.Where(rule => rule.Choices[0].Action is null))
                Close.To(1, risks[space.Find(rule.State)], $"risk where it gives up, seed {seed}", 1e-12);
            if (risks.All(risk => risk < 1e-9))
                Assert.Equal(0, run.Best.DeadEndProbability);
        }
    }

    [Theory]
    [InlineData(Algorithm.FfReplan, 0.01, 0.5)]
    [InlineData(Algorithm.RobustFf, 0.99, 1)]
    public void Both_master_blocksworld_but_tireworld_takes_counting_on_punctures(Algorithm algorithm, double least, double most)
    {
        var blocks = Run.Of(Variants.Ppddl(Blocksworld.Slippery(6, seed: 1)), new() { Algorithm = algorithm });
        var tires = Run.Of(Variants.Ppddl(TriangleTireworld.Generate(3)), new() { Algorithm = algorithm });

        Assert.InRange(blocks.Best.GoalProbability, 0.995, 1);
        Assert.InRange(tires.Best.GoalProbability, least, most);
        Assert.Equal(StopReason.Converged, tires.Result.StopReason);
    }

    [Theory]
    [InlineData(Algorithm.FfReplan)]
    [InlineData(Algorithm.RobustFf)]
    [InlineData(Algorithm.Rtdp)]
    [InlineData(Algorithm.Lrtdp)]
    public void A_seed_repeats_a_run_and_another_seed_changes_it(Algorithm algorithm)
    {
        using var file = new MemoryStream();
        new SlipperyGrid(10, 10).Write(file);
        var grid = RequestReader.Read([new("problem", null, file.ToArray())]).Problem;
        string Trace(int seed) => string.Join(' ', Run.Of(grid, new() { Algorithm = algorithm, Seed = seed })
            .Solutions.Select(found => (found.Snapshot.FpCost, found.Snapshot.Stats.States, found.Snapshot.Stats.Iterations)));

        Assert.Equal(Trace(1), Trace(1));
        Assert.NotEqual(Trace(1), Trace(2));
    }
}
