using CoGNeRe.Planning.Evaluation;
using CoGNeRe.Planning.Model;
using CoGNeRe.Planning.Policies;
using CoGNeRe.Solvers.Lp;

namespace CoGNeRe.Solvers.Tests.Lp;

public class LinearProgramTests
{
    [Fact]
    public void A_new_column_is_priced_by_the_duals_and_solved_from_the_old_basis()
    {
        using var lp = new LinearProgram(Budget.Unlimited, new());
        int demand = lp.AddRow(4, 4);
        lp.AddEntry(demand, 2);
        int dear = lp.EndColumn(cost: 6);
        Assert.Equal((LpStatus.Optimal, 12, 3), (lp.Solve(Simplex.Dual), lp.Objective, lp.Duals[demand]));

        lp.AddEntry(demand, 1);
        int cheap = lp.EndColumn(cost: 1);

        Assert.Equal((LpStatus.Optimal, 4, 1), (lp.Solve(Simplex.Primal), lp.Objective, lp.Pivots));
        Assert.Equal((false, true, 4), (lp.IsBasic(dear), lp.IsBasic(cheap), lp.ReducedCosts[dear]));
    }

    [Fact]
    public void A_column_that_highs_refuses_fails_the_solve()
    {
        using var lp = new LinearProgram(Budget.Unlimited, new());
        lp.AddEntry(lp.AddRow(1, 1), 1e30);
        lp.EndColumn(1);

        Assert.Equal(LpStatus.Failed, lp.Solve(Simplex.Dual));
    }

    [Fact]
    public void The_time_limit_ends_a_run_that_is_under_way()
    {
        // Far more than a second's work for the simplex method.
        const int Size = 6000;
        var random = new Random(1);
        var columns = Enumerable.Range(0, 3 * Size).Select(_ =>
            Enumerable.Range(0, 20).Select(_ => random.Next(Size)).Distinct().ToArray()).ToArray();
        using var lp = new LinearProgram(new(seconds: 1, long.MaxValue, default), new());

        var stop = Assert.Throws<BudgetException>(() =>
        {
            for (int row = 0; row < Size; row++)
                lp.AddRow(1, double.PositiveInfinity);
            foreach (int[] rows in columns)
            {
                Array.ForEach(rows, row => lp.AddEntry(row, random.NextDouble() + 0.1));
                lp.EndColumn(1 + random.NextDouble());
            }
            lp.Solve(Simplex.Dual);
        });

        Assert.Equal(Exhausted.Time, stop.What);
    }

    [Fact]
    public void The_flow_lp_of_a_policy_gives_the_evaluators_figures()
    {
        for (int seed = 0; seed < 200; seed++)
        {
            var problem = SmallProblem.Random(seed, mostStates: 12);
            var single = problem with { Actions = [.. problem.Actions.DistinctBy(action => action.State)] };
            var space = single.Build().CreateSpace(Budget.Unlimited, mergeStates: false).ExpandAll();
            var policy = new PolicyTable(space);
            foreach (var choice in new ChoiceRange(0, space.ChoiceCount))
                policy[space.Source(choice)] = choice;

            var figures = new PolicyEvaluator(space).Evaluate(policy);

            Close.To(FlowProgram.Least(single, 0, 1, 1, double.PositiveInfinity).Value, figures.DeadEndProbability,
                $"seed {seed}", 1e-9);
            if (figures.DeadEndProbability == 0)
            {
                Close.To(
                    FlowProgram.Least(single, 1, 0, 0, double.PositiveInfinity).Value, figures.McmpCost, $"seed {seed}", 1e-8);
            }
        }
    }
}
