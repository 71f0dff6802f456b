using CoGNeRe.Planning.Generators;
using CoGNeRe.Planning.Input;
using CoGNeRe.Planning.Model;

namespace CoGNeRe.Solvers.Tests.Thesis;

/// <summary>Every master and every optimal baseline against the default, and against answers that no solver made.</summary>
public class AgreementTests
{
    public static TheoryData<string> Solvers => [.. Variants.Masters, .. Variants.OptimalBaselines];

    [Theory]
    [MemberData(nameof(Solvers))]
    public void With_dead_ends_and_free_loops_the_result_is_the_best_of_all_policies(string solver)
    {
        for (int seed = 0; seed < 100; seed++)
        {
            var problem = SmallProblem.Random(seed);
            var policies = Oracle.AllPolicies(problem);
            var options = Variants.Options(solver) with { DeadEndPenalty = seed % 3 == 0 ? 20 : 500, Seed = seed };
            double least = policies.Min(policy => policy.FpCost(options.DeadEndPenalty));
            double safest = policies.Max(policy => policy.Goal);
            Problem posed = seed % 2 == 0 ? problem.Build() : Variants.Ppddl(problem.ToPpddl(), CostMode.Declared);

            var byDefault = Run.Of(posed, new() { DeadEndPenalty = options.DeadEndPenalty });
            var cheapest = Run.Of(posed, options);
            var surest = Run.Of(posed, options with { Objective = Objective.MaxProbability });

            Assert.Equal((seed, byDefault.Result.StopReason), (seed, cheapest.Result.StopReason));
            Assert.Equal((seed, byDefault.Result.StopReason), (seed, surest.Result.StopReason));
            Close.To(least, cheapest.Best.FpCost, $"cost, seed {seed}");
            Close.To(byDefault.Best.FpCost, cheapest.Best.FpCost, $"cost against the default's, seed {seed}");
            Close.To(safest, surest.Best.GoalProbability, $"goal probability, seed {seed}");
            Assert.All(cheapest.Solutions, found => Close.OrBelow(least, found.Snapshot.CostBound, $"cost bound, seed {seed}"));
            Assert.All(surest.Solutions,
                found => Close.OrBelow(found.Snapshot.ProbabilityBound, safest, $"best probability, seed {seed}"));
        }
    }

    [Theory]
    [MemberData(nameof(Solvers))]
    public void On_PPDDL_with_every_construct_the_result_is_that_of_exhaustive_iteration(string solver)
    {
        for (int seed = 0; seed < 30; seed++)
        {
            var problem = new RandomPpddl(seed).Read();
            var space = problem.CreateSpace(Budget.Unlimited, mergeStates: false).ExpandAll();

            var run = Run.Of(problem, Variants.Options(solver));

            run.AssertProved($"seed {seed}", problem.IsSolvable());
            Close.To(ExhaustiveValues.Of(space, 500)[space.Initial], run.Best.FpCost, $"cost, seed {seed}");
        }
    }

    [Theory]
    [MemberData(nameof(Solvers))]
    public void The_cases_with_known_answers_give_them(string solver)
    {
        var chosen = Variants.Options(solver);
        var cases = Variants.Cases()
            .Where(node => node["request"]["constraints"] is null && node["request"]["options"]?["objective"] is null);
        Assert.Contains(cases, node => (string)node["name"] == "leak-trap" && (double)node["expect"]["fpCost"] == 251);
        foreach (var node in cases)
        {
            var request = RequestReader.Read($"{node["request"]}");

            var run = Run.Of(request.Problem, request.Options with { Algorithm = chosen.Algorithm, Cognere = chosen.Cognere });

            Assert.Equal(
                $"{node["name"]} {node["expect"]["stopReason"]}", $"{node["name"]} {JsonEnum.Name(run.Result.StopReason)}");
            Close.To((double)node["expect"]["fpCost"], run.Best.FpCost, $"cost of {node["name"]}");
        }
    }

    [Theory]
    [MemberData(nameof(Solvers))]
    public void With_extreme_numbers_no_bound_is_false_and_no_proof_wrong(string solver)
    {
        int proved = 0, count = 80;
        for (int seed = 0; seed < count; seed++)
        {
            var problem = ObjectiveTests.Extreme(SmallProblem.Random(seed, mostStates: 6), new(seed));
            var options = Variants.Options(solver) with { DeadEndPenalty = seed % 2 == 0 ? 500 : 1e10 };
            double least = Oracle.LeastFpCost(problem, options.DeadEndPenalty);

            var run = Run.Of(problem.Build(), options);

            Assert.True(run.Result.StopReason != StopReason.TimeLimit, $"seed {seed}");
            Close.OrBelow(least, run.Best.CostBound, $"cost bound, seed {seed}", 1e-6);
            proved += run.Result.StopReason == StopReason.Converged ? 0 : 1;
        }
        Assert.InRange(proved, 0.8 * count, count);
    }

    [Theory]
    [MemberData(nameof(Solvers))]
    public void The_second_triangle_of_tireworld_costs_what_the_thesis_found(string solver)
    {
        var run = Run.Of(Variants.Ppddl(TriangleTireworld.Generate(2)), Variants.Options(solver));

        Assert.Equal(StopReason.Optimal, run.Result.StopReason);
        Close.To(11.859375, run.Best.FpCost, "cost");
    }

    [SkippableTheory]
    [MemberData(nameof(Solvers))]
    public void The_five_blocks_of_the_thesis_cost_what_it_found(string solver)
    {
        Skip.IfNot(Folders.HasCorpus, Folders.NoCorpus);
        var problem = PpddlCorpus.Read(CostMode.Unit, "thesis/blocksworld/domain.pddl", "thesis/blocksworld/bw_5.pddl");

        var run = Run.Of(problem, Variants.Options(solver));

        Assert.Equal(StopReason.Optimal, run.Result.StopReason);
        Close.To(15.9444444444, run.Best.FpCost, "cost");
    }

    [Theory]
    [MemberData(nameof(Solvers))]
    [InlineData("FfReplan")]
    [InlineData("RobustFf")]
    public void A_cancel_at_the_first_snapshot_keeps_a_policy_that_can_reach_the_goal(string solver)
    {
        using var cancel = new CancellationTokenSource();
        var request = new PlanningRequest(Variants.Ppddl(Blocksworld.Slippery(9, seed: 1)))
        {
            Options = Variants.Options(solver),
        };

        var result = Planner.Solve(request, _ => cancel.Cancel(), cancellation: cancel.Token);

        Assert.Equal(StopReason.Cancelled, result.StopReason);
        Assert.True(result.Best.Snapshot.GoalProbability > 0);
    }
}
