using CoGNeRe.Planning.Model;

namespace CoGNeRe.Solvers.Tests;

public class ObjectiveTests
{
    public static TheoryData<Objective> Objectives => [Objective.FinitePenalty, Objective.MaxProbability, Objective.Mcmp];

    [Theory]
    [MemberData(nameof(Objectives))]
    public void The_result_is_the_best_of_all_policies_and_every_snapshot_is_true(Objective objective)
    {
        for (int seed = 0; seed < 400; seed++)
        {
            var problem = SmallProblem.Random(seed);
            var options = new SolveOptions { Objective = objective, DeadEndPenalty = seed % 3 == 0 ? 20 : 500 };
            var policies = Oracle.AllPolicies(problem);

            var given = Run.Of(problem.Build(), options);
            var onDemand = Run.Of(PpddlProblem.Read([new("small", problem.ToPpddl())], costs: CostMode.Declared), options);

            AssertBest(policies, options, given, $"explicit, seed {seed}");
            AssertBest(policies, options, onDemand, $"PPDDL, seed {seed}");
            foreach (var (snapshot, policy) in given.Solutions)
            {
                var figures = Oracle.Evaluate(problem, policy);
                Close.To(figures.Goal, snapshot.GoalProbability, $"the rules' goal probability, seed {seed}", 1e-11);
                Close.To(figures.Replan, snapshot.ReplanProbability, $"the rules' replan probability, seed {seed}", 1e-11);
                Close.To(figures.FpCost(options.DeadEndPenalty), snapshot.FpCost, $"the rules' cost, seed {seed}", 1e-11);
                Assert.Equal(policy.Rules.Count, snapshot.PolicyStates);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Objectives))]
    public void Probabilities_down_to_1e_10_and_costs_from_1e_8_to_1e9_give_the_best_policy_or_no_claim(Objective objective)
    {
        int proved = 0;
        for (int seed = 0; seed < 400; seed++)
        {
            var problem = Extreme(SmallProblem.Random(seed, mostStates: 6), new(seed));
            var options = new SolveOptions { Objective = objective, DeadEndPenalty = seed % 2 == 0 ? 500 : 1e10 };
            var policies = Oracle.AllPolicies(problem);

            var run = Run.Of(problem.Build(), options);

            if (run.Result.StopReason == StopReason.Converged && objective == Objective.Mcmp)
                continue;
            proved++;
            run.AssertProved($"seed {seed}", problem.Build().IsSolvable());
            if (objective == Objective.FinitePenalty)
                Close.To(policies.Min(policy => policy.FpCost(options.DeadEndPenalty)), run.Best.FpCost, $"cost, seed {seed}");
            else
                Close.To(policies.Max(policy => policy.Goal), run.Best.GoalProbability, $"goal probability, seed {seed}");
            if (objective == Objective.Mcmp)
                Close.OrBelow(Oracle.Mcmp(policies).Cost, run.Best.McmpCost, $"cost, seed {seed}", 1e-6);
        }
        Assert.InRange(proved, 395, 400);
    }

    [Theory]
    [MemberData(nameof(Objectives))]
    public void Merging_states_changes_no_result(Objective objective)
    {
        for (int seed = 0; seed < 120; seed++)
        {
            var problem = new RandomPpddl(seed).Read();
            var merged = Run.Of(problem, new() { Objective = objective });
            var whole = Run.Of(problem, new() { Objective = objective, MergeStates = false });

            merged.AssertProved($"merged, seed {seed}", problem.IsSolvable());
            whole.AssertProved($"whole, seed {seed}", problem.IsSolvable());
            var space = problem.CreateSpace(Budget.Unlimited, mergeStates: false).ExpandAll();
            foreach (var run in new[] { merged, whole })
            {
                if (objective == Objective.FinitePenalty)
                {
                    Close.To(ExhaustiveValues.Of(space, 500)[space.Initial], run.Best.FpCost, $"cost, seed {seed}");
                }
                else
                {
                    Close.To(
                        1 - ExhaustiveValues.Of(space, 1, _ => 0)[space.Initial], run.Best.GoalProbability, $"goal, seed {seed}");
                }
            }
            if (objective == Objective.Mcmp)
                Close.To(whole.Best.McmpCost, merged.Best.McmpCost, $"cost, seed {seed}");
        }
    }

    [Theory]
    [InlineData(100.01, 100)]
    [InlineData(99.99, 99.99)]
    public void A_loop_that_is_left_once_in_1e10_rounds_is_told_from_a_near_rival(double direct, double expected)
    {
        var problem = new ExplicitProblemBuilder().AddGoal("goal")
            .AddAction("a", "direct", direct, [("goal", 1)])
            .AddAction("a", "out", 0.5e-8, [("b", 1)])
            .AddAction("b", "back", 0.5e-8, [("a", 1 - 1e-10), ("goal", 1e-10)])
            .Build("a");

        var run = Run.Of(problem);

        Assert.Equal(StopReason.Optimal, run.Result.StopReason);
        Close.To(expected, run.Best.FpCost, "cost", 1e-9);
    }

    [Fact]
    public void Mcmp_pays_to_avoid_a_risk_of_1e_10()
    {
        var problem = new ExplicitProblemBuilder().AddGoal("goal")
            .AddAction("start", "quick", 1, [("goal", 1 - 1e-10), ("pit", 1e-10)])
            .AddAction("start", "sure", 100, [("goal", 1)])
            .Build("start");

        var run = Run.Of(problem, new() { Objective = Objective.Mcmp });

        Assert.Equal((StopReason.Optimal, 1.0, 100.0), (run.Result.StopReason, run.Best.GoalProbability, run.Best.McmpCost));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Mcmp_proves_the_cheaper_of_two_chances_of_1e_10_whatever_the_penalty(bool onDemand)
    {
        var small = new SmallProblem(3, [
            new(0, "dear", 9, 0, [(1, 1 - 1e-10), (2, 1e-10)]), new(0, "cheap", 7, 0, [(1, 1 - 1e-10), (2, 1e-10)]),
            new(0, "hopeless", 1, 0, [(1, 1)])]);
        Problem problem = onDemand ? PpddlProblem.Read([new("small", small.ToPpddl())], costs: CostMode.Declared) : small.Build();

        var run = Run.Of(problem, new() { Objective = Objective.Mcmp, DeadEndPenalty = 1e9 });

        Assert.Equal((StopReason.Optimal, 7.0, 7.0), (run.Result.StopReason, run.Best.McmpCost, run.Best.CostBound));
    }

    [Fact]
    public void Every_state_of_a_long_chain_gets_its_action_however_unlikely_it_is()
    {
        const int Length = 30_000;
        var builder = new ExplicitProblemBuilder().AddGoal("goal").AddAction($"{Length}", "finish", 1, [("goal", 1)]);
        for (int i = 0; i < Length; i++)
            builder.AddAction($"{i}", "try", 1, [("goal", 0.5), ($"{i + 1}", 0.5)]).AddAction($"{i}", "back", 0, [("0", 1)]);

        var run = Run.Of(builder.Build("0"), new() { Objective = Objective.Mcmp });

        Assert.Equal(StopReason.Optimal, run.Result.StopReason);
        Close.To(2, run.Best.McmpCost, "cost", 1e-12);
        var decided = run.Result.Best.Policy.Rules.ToDictionary(rule => rule.State.ToString(), rule =>
            rule.Choices.Single().Action);
        Assert.All(decided.Where(rule => rule.Value == "try"), rule =>
            Assert.Contains($"{int.Parse(rule.Key, null) + 1}", decided));
    }

    private static void AssertBest(IReadOnlyList<OracleFigures> policies, SolveOptions options, Run run, string what)
    {
        var safest = Oracle.Mcmp(policies);
        double least = options.Objective == Objective.Mcmp
            ? safest.Cost : policies.Min(policy => policy.FpCost(options.DeadEndPenalty));
        Assert.True(
            (safest.Goal < 1e-20 ? StopReason.Unsolvable : StopReason.Optimal) == run.Result.StopReason, $"{what}: {run.Result}");
        Assert.Equal(0, run.Best.ReplanProbability);
        if (options.Objective != Objective.FinitePenalty)
            Close.To(safest.Goal, run.Best.GoalProbability, $"goal probability, {what}", 1e-9);
        if (options.Objective != Objective.MaxProbability)
            Close.To(least, options.Objective == Objective.Mcmp ? run.Best.McmpCost : run.Best.FpCost, $"cost, {what}", 1e-9);
        foreach (var (snapshot, _) in run.Solutions)
        {
            Close.OrBelow(least, snapshot.CostBound ?? 0, $"cost bound, {what}");
            Close.OrBelow(snapshot.ProbabilityBound, safest.Goal, $"best goal probability against its bound, {what}");
        }
    }

    internal static SmallProblem Extreme(SmallProblem problem, Random random) => problem with
    {
        Actions = [.. problem.Actions.Select(action =>
        {
            double[] weights = [.. action.Outcomes.Select(outcome => outcome.Probability * (random.Next(6) == 0 ? 1e-10 : 1))];
            return action with
            {
                Cost = action.Cost == 0 ? 0 : random.GetItems([1e-8, 1, action.Cost, 1e9], 1)[0],
                Outcomes = [.. action.Outcomes.Select((outcome, i) => (outcome.Target, weights[i] / weights.Sum()))],
            };
        })],
    };
}
