namespace CoGNeRe.Solvers.Tests;

public class ConstraintTests
{
    [Theory]
    [MemberData(nameof(ObjectiveTests.Objectives), MemberType = typeof(ObjectiveTests))]
    public void The_constrained_optimum_is_that_of_the_full_lp(Objective objective)
    {
        int mixed = 0, infeasible = 0;
        for (int seed = 0; seed < 400; seed++)
        {
            var problem = SmallProblem.Random(seed, mostStates: 10);
            var random = new Random(seed);
            double least = seed % 3 == 0 ? 0 : Math.Round(random.NextDouble(), 3) + 0.0001;
            double energy = seed % 3 == 1 ? 1e6 : random.Next(12) / 1.7;
            least = seed % 20 == 1 ? 1 : Math.Min(least, 1);
            var budgets = new Dictionary<string, double> { [SmallProblem.Resource] = energy };
            var constraints = new Constraints { MinGoalProbability = least, Budgets = budgets };

            var run = Run.Of(problem.Build(), new() { Objective = objective }, constraints);

            if (FlowProgram.Least(problem, 0, 1, 1 - least, energy) is not { } risk)
            {
                Assert.True(run.Result.StopReason == StopReason.Infeasible, $"seed {seed}: {run.Result}");
                Assert.Contains("minGoalProbability", run.Result.Warnings[0]);
                infeasible++;
                continue;
            }
            run.AssertProved($"seed {seed}", problem.Build().IsSolvable());
            var figures = Oracle.Evaluate(problem, run.Result.Best.Policy);
            Close.To(figures.FpCost(500), run.Best.FpCost, $"the rules' cost, seed {seed}", 1e-10);
            Close.OrBelow(energy, figures.Energy, $"energy, seed {seed}");
            Close.OrBelow(figures.Goal, least, $"least goal probability, seed {seed}");
            double optimum = objective == Objective.FinitePenalty
                ? FlowProgram.Least(problem, 1, 500, 1 - least, energy).Value
                : FlowProgram.Least(problem, 1, 0, Math.Max(0, risk) + 1e-12, energy).Value;
            if (objective != Objective.FinitePenalty)
                Close.To(1 - risk, figures.Goal, $"goal probability, seed {seed}");
            if (objective != Objective.MaxProbability)
                Close.To(optimum, objective == Objective.Mcmp ? figures.Cost : figures.FpCost(500), $"cost, seed {seed}");
            Assert.All(run.Solutions, solution =>
                Close.OrBelow(optimum, solution.Snapshot.CostBound ?? 0, $"bound, seed {seed}", 1e-7));
            mixed += run.Result.Best.Policy.Rules.Any(rule => rule.Choices.Count > 1) ? 1 : 0;
        }
        Assert.InRange(mixed, 30, 400);
        Assert.InRange(infeasible, 30, 300);
    }

    [Theory]
    [InlineData(Objective.FinitePenalty, 1e9, 1, 1)]
    [InlineData(Objective.FinitePenalty, 1e6, 1000, 1e8)]
    [InlineData(Objective.Mcmp, 500, 1e7, 1)]
    [InlineData(Objective.MaxProbability, 500, 1, 1e-6)]
    public void The_units_of_cost_and_energy_change_nothing(Objective objective, double penalty, double cost, double energy)
    {
        for (int seed = 0; seed < 150; seed++)
        {
            var problem = SmallProblem.Random(seed, mostStates: 25);
            var scaled =
                problem.Actions.Select(action => action with { Cost = cost * action.Cost, Energy = energy * action.Energy });
            double limit = 1 + (seed % 12);

            var run = Run.Of(
                (problem with { Actions = [.. scaled] }).Build(),
                new() { Objective = objective, DeadEndPenalty = cost * penalty },
                new() { Budgets = new Dictionary<string, double> { [SmallProblem.Resource] = energy * limit } });

            run.AssertProved($"seed {seed}", problem.Build().IsSolvable());
            Close.OrBelow(limit, run.Best.Resources[SmallProblem.Resource] / energy, $"energy, seed {seed}", 1e-8);
            var (costWeight, found) = objective == Objective.FinitePenalty
                ? (1 / penalty, run.Best.FpCost / cost / penalty)
                : (0, run.Best.DeadEndProbability);
            Close.To(FlowProgram.Least(problem, costWeight, 1, 1, limit).Value, found, $"seed {seed}");
        }
    }

    [Theory]
    [InlineData(1e3)]
    [InlineData(1e9)]
    [InlineData(1e12)]
    [InlineData(1e15)]
    [InlineData(1e21)]
    [InlineData(1e100)]
    public void An_action_that_uses_far_more_than_the_budget_is_not_taken(double use)
    {
        // Half the runs can afford the second action, and the others retry the third.
        var problem = PpddlProblem.Read([new("task", $"""
            (define (domain d) (:predicates (done)) (:functions (energy))
              (:action waste :effect (and (done) (increase (total-cost) 1) (increase (energy) {use:R})))
              (:action spend :effect (and (done) (increase (total-cost) 2) (increase (energy) 10)))
              (:action try :effect (and (probabilistic 0.5 (done)) (increase (total-cost) 5))))
            (define (problem p) (:domain d) (:init) (:goal (done)))
            """)]);

        var run = Run.Of(problem, constraints: new() { Budgets = new Dictionary<string, double> { ["energy"] = 5 } });

        run.AssertProved($"{use}");
        Close.To(6, run.Best.FpCost, "cost");
        Assert.Empty(run.Result.Warnings);
    }

    [Theory]
    [InlineData(0.95, 100, "minGoalProbability (0.95) cannot be met: the goal probability is at most 0.9.")]
    [InlineData(
        0.8, 5, "minGoalProbability (0.8) cannot be met within the budget for 'energy': the goal probability is at most 0.45.")]
    public void Infeasibility_names_the_limits_that_clash(double least, double energy, string expected)
    {
        var problem = new ExplicitProblemBuilder().AddGoal("goal")
            .AddAction(
                "start", "go", 1, [("goal", 0.9), ("pit", 0.1)], new Dictionary<string, double> { ["energy"] = 10, ["wear"] = 1 })
            .Build("start");
        var budgets = new Dictionary<string, double> { ["energy"] = energy, ["wear"] = 3 };

        var run = Run.Of(problem, constraints: new() { MinGoalProbability = least, Budgets = budgets });

        Assert.Equal((StopReason.Infeasible, false, null), (run.Result.StopReason, run.Best.MeetsConstraints, run.Best.Gap));
        Assert.Equal(expected, Assert.Single(run.Result.Warnings));
    }
}
