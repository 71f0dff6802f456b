using CoGNeRe.Planning.Evaluation;
using CoGNeRe.Planning.Model;
using CoGNeRe.Planning.Policies;
using CoGNeRe.Solvers.Algorithms.ColumnGeneration;
using CoGNeRe.Solvers.Core;
using CoGNeRe.Solvers.Search.SubMdps;

namespace CoGNeRe.Solvers.Tests;

/// <summary>Problems in which hundreds or thousands of states all lead to each other.</summary>
public class LargeComponentTests
{
    [Theory]
    [InlineData(Objective.FinitePenalty)]
    [InlineData(Objective.MaxProbability)]
    public void Random_corridors_lattices_and_tangles_get_the_optimum_of_the_full_lp(Objective objective)
    {
        for (int seed = 0; seed < 30; seed++)
        {
            var problem = Lattice(seed);

            var run = Run.Of(problem.Build(), new() { Objective = objective });

            run.AssertProved($"seed {seed}", problem.Build().IsSolvable());
            if (objective == Objective.FinitePenalty)
                Close.To(FlowProgram.Least(problem, 1, 500, 1, 1).Value, run.Best.FpCost, $"cost, seed {seed}");
            else
                Close.To(1 - FlowProgram.Least(problem, 0, 1, 1, 1).Value, run.Best.GoalProbability, $"goal, seed {seed}");
        }
    }

    [Fact]
    public void Free_loops_that_are_left_once_in_1e7_steps_get_one_value_whether_states_are_given_or_made_on_demand()
    {
        for (int seed = 350; seed < 354; seed++)
        {
            var (problem, random) = (Lattice(seed), new Random(seed));
            var options = new SolveOptions { DeadEndPenalty = new[] { 500, 5000, 1e6, 30 }[random.Next(4)], Threads = 1 };
            SmallAction Rarer(SmallAction action) =>
                action.Outcomes is [var usual, { Probability: 0.25 } slip] && random.Next(4) == 0
                    ? action with { Outcomes = [(usual.Target, 1 - 1e-7), (slip.Target, 1e-7)] }
                    : action;
            problem = problem with { Actions = [.. problem.Actions.Select(Rarer)] };

            var given = Run.Of(problem.Build(), options);
            var made = Run.Of(PpddlProblem.Read([new("lattice", problem.ToPpddl())], costs: CostMode.Declared), options);

            given.AssertProved($"given, seed {seed}", problem.Build().IsSolvable());
            made.AssertProved($"made, seed {seed}", problem.Build().IsSolvable());
            Close.To(given.Best.FpCost, made.Best.FpCost, $"seed {seed}");
        }
    }

    [Theory]
    [MemberData(nameof(ObjectiveTests.Objectives), MemberType = typeof(ObjectiveTests))]
    public void A_gambler_with_fair_odds_wins_in_proportion_to_the_stake(Objective objective)
    {
        const int Target = 20_000, Stake = 5000;
        const double Fee = 1e-7;
        var builder = new ExplicitProblemBuilder().AddGoal($"{Target}");
        for (int i = 1; i < Target; i++)
            builder.AddAction($"{i}", "bet", Fee, [($"{i - 1}", 0.5), ($"{i + 1}", 0.5)]);

        var run = Run.Of(builder.Build($"{Stake}"), new() { Objective = objective });

        run.AssertProved("gambler");
        Close.To((double)Stake / Target, run.Best.GoalProbability, "goal probability");
        Close.To(Fee * Stake * (Target - Stake), run.Best.McmpCost, "cost");
    }

    [Fact]
    public void Policy_iteration_follows_a_free_ring_to_its_end_in_whatever_order_it_meets_the_states()
    {
        const int Length = 2000;
        var builder = new ExplicitProblemBuilder().AddGoal("goal").AddAction("0", "out", 3, [("goal", 1)]);
        for (int i = 0; i < Length; i++)
            builder.AddAction($"{i}", "on", 0, [($"{(i + 1) % Length}", 1)]).AddAction($"{i}", "pay", 100, [("goal", 1)]);
        var solver = new CertifiedSolver(Load(builder.Build("1"), new(1)).Problem);

        solver.Solve(precision: 0);

        Assert.All(solver.Bounds.ToArray(), value => Assert.Equal(3, value, 1e-9));
    }

    [Fact]
    public void Highs_takes_the_master_from_giving_up_everywhere_to_the_best_policy_over_its_columns()
    {
        // Enough small loops in a row to fill several blocks, where each block needs the duals of the one before.
        const int Length = 5000;
        var ladder = Enumerable.Range(0, Length).SelectMany(stage => new SmallAction[]
        {
            new(2 * stage, "jump", 0.02, 0, [((2 * stage) + 1, 0.5), ((2 * stage) + 2, 0.5)]),
            new(2 * stage, "climb", 0.06, 0, [((2 * stage) + 2, 1)]),
            new((2 * stage) + 1, "recover", 0.01, 0, [(2 * stage, 1)]),
        });
        Close.To(0.05 * Length, CostByHighs(new((2 * Length) + 1, [.. ladder])), "ladder", 1e-9);
        for (int seed = 0; seed < 200; seed++)
        {
            var problem = SmallProblem.Random(seed);
            Close.To(Oracle.LeastFpCost(problem, 500), CostByHighs(problem), $"seed {seed}", 1e-9);
        }
    }

    /// <summary>In one piece, HiGHS would take minutes to factorise this master, whatever the time limit.</summary>
    [Fact]
    public void A_tangle_of_30000_states_is_proved_in_blocks()
    {
        const int Size = 30_000;
        var random = new Random(1);
        var builder = new ExplicitProblemBuilder().AddGoal("goal");
        for (int i = 0; i < Size; i++)
        {
            builder.AddAction($"{i}", "step", 1, [
                ($"{(i + 1) % Size}", 0.3), ($"{random.Next(Size)}", 0.3), ($"{random.Next(Size)}", 0.3), ("goal", 0.1)]);
        }

        var run = Run.Of(builder.Build("0"));

        run.AssertProved("tangle");
        Close.To(10, run.Best.FpCost, "cost");
        Assert.InRange(run.Best.Stats.Rows, 1, MasterProgram.LargestComponent);
        Assert.InRange(run.Best.Stats.LpRuns, Size / MasterProgram.LargestComponent, Size);
    }

    /// <summary>Moves go to near neighbours on a ring, on a lattice of some width, or anywhere. Many are free.</summary>
    private static SmallProblem Lattice(int seed)
    {
        var random = new Random(seed);
        int count = random.Next(300, seed % 3 == 2 ? 700 : 1300), width = seed % 3 == 0 ? 2 : random.Next(15, 35);
        double freeShare = random.Next(3) * 0.45, pitShare = random.Next(3) * 0.02;
        int[] moves = [-1, 1, -width, width];
        int Near(int state) => seed % 3 == 2 ? random.Next(count) : (state + moves[random.Next(4)] + count) % count;
        List<SmallAction> actions = [new(count / 2, "finish", 1, 0, [(count, 0.8), (Near(0), 0.2)])];
        for (int state = 0; state < count; state++)
        {
            for (int a = state > 0 && random.NextDouble() < pitShare ? 3 : 0; a < 3; a++)
            {
                double cost = random.NextDouble() < freeShare ? 0 : random.NextDouble(), slip = random.Next(3) * 0.25;
                actions.Add(new(state, $"a{a}", cost, 0, [(Near(state), 1 - slip), (Near(state), slip)]));
            }
        }
        return new(count + 1, actions);
    }

    private static double CostByHighs(SmallProblem small)
    {
        var (space, problem) = Load(small.Build(), new(0));
        using var program = new MasterProgram(problem, space.Budget, new());
        Assert.False(program.Divide());
        program.Solve();
        var policy = new PolicyTable(space);
        for (int node = 0; node < problem.NodeCount; node++)
            policy[problem.StateOf(node)] = problem.DecisionOf(node);
        return new PolicyEvaluator(space).Evaluate(policy).FpCost(500, 500);
    }

    private static (StateSpace Space, SubMdp Problem) Load(Problem whole, Random order)
    {
        var space = whole.CreateSpace(Budget.Unlimited, mergeStates: false).ExpandAll();
        StateId[] states =
            [.. Enumerable.Range(0, space.StateCount).Select(id => new StateId(id)).Where(id => !space.IsGoal(id))];
        order.Shuffle(states);
        var problem = new SubMdp(space);
        problem.Load(states, new Everything());
        return (space, problem);
    }

    private sealed class Everything : IBoundary
    {
        public CostModel Costs => new(500);

        public bool Includes(ChoiceId choice) => true;

        public double ValueOf(StateId state) => throw new InvalidOperationException("No state lies outside.");
    }
}
