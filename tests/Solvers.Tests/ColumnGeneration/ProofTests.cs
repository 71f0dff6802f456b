namespace CoGNeRe.Solvers.Tests;

/// <summary>Problems in which a gain is too small to see in one round of a loop, and adds up to most of the cost.</summary>
public class ProofTests
{
    public static TheoryData<int, Objective> Rings
    {
        get
        {
            TheoryData<int, Objective> rings = [];
            foreach (int size in new[] { 3, 256, 300, 1000, 6000 })
            {
                rings.Add(size, Objective.FinitePenalty);
                rings.Add(size, Objective.Mcmp);
            }
            return rings;
        }
    }

    [Theory]
    [MemberData(nameof(Rings))]
    public void A_free_ring_with_a_slow_leak_is_followed_to_the_cheaper_door(int size, Objective objective)
    {
        AssertOptimum(Leaking(size, 1e-10, doorCost: 99.95), objective, 99.95);
        AssertOptimum(Leaking(size, 1e-15, doorCost: 1), objective, 1);
    }

    [Theory]
    [MemberData(nameof(Rings))]
    public void Many_heads_in_a_row_come_in_the_end_where_walking_is_free(int size, Objective objective)
    {
        AssertOptimum(Flipping(size, heads: 46), objective, 1);
        AssertOptimum(Flipping(Math.Min(size, 1000), heads: 400), objective, 1);
    }

    [Fact]
    public void A_gain_too_rare_to_evaluate_keeps_its_bound_and_ends_without_a_proof()
    {
        var run = Run.Of(Flipping(300, heads: 1500).Build());

        Assert.True(run.Result.StopReason == StopReason.Converged, $"{run.Result.StopReason}: {run.Best}");
        Assert.Contains(run.Result.Warnings, warning => warning.Contains("without a proof", StringComparison.Ordinal));
        AssertBounds(run, 1, "1,500 heads");
    }

    [Theory]
    [InlineData(Algorithm.ValueIteration, null)]
    [InlineData(Algorithm.Rtdp, null)]
    [InlineData(Algorithm.Lrtdp, null)]
    [InlineData(Algorithm.Ilao, null)]
    [InlineData(Algorithm.PrimalLp, null)]
    [InlineData(Algorithm.DualLp, null)]
    [InlineData(Algorithm.Cognere, Master.Leakage)]
    [InlineData(Algorithm.Cognere, Master.SingleGiveUp)]
    [InlineData(Algorithm.Cognere, Master.Farkas)]
    public void No_other_algorithm_claims_more_than_is_true_of_such_rings(Algorithm algorithm, Master? master)
    {
        var options = new SolveOptions { Algorithm = algorithm, Cognere = master is { } m ? new() { Master = m } : null };
        foreach (var (problem, optimum) in new[] { (Leaking(300, 1e-13, 1), 1), (Flipping(300, 46), 1) })
        {
            var run = Run.Of(problem.Build(), options with { TimeLimitSeconds = 3 });

            AssertBounds(run, optimum, $"{problem.StateCount} states");
            if (run.Result.StopReason == StopReason.Optimal)
                Close.To(optimum, run.Best.FpCost, "cost");
        }
    }

    [Theory]
    [MemberData(nameof(ObjectiveTests.Objectives), MemberType = typeof(ObjectiveTests))]
    public void Large_components_with_free_loops_and_events_of_1e_15_get_the_exact_optimum(Objective objective)
    {
        for (int seed = 0; seed < 24; seed++)
        {
            var (core, stretched) = StiffProblem.Random(seed, states: seed % 8 == 7 ? 5000 : 300 + (seed % 8 * 100));
            var oracle = new ExactOracle(core);
            // Some are made on demand, so that heuristic search meets them too.
            Problem problem = seed % 8 == 0
                ? PpddlProblem.Read([new("stiff", stretched.ToPpddl())], costs: CostMode.Declared)
                : stretched.Build();

            var run = Run.Of(problem, new() { Objective = objective, Threads = 1 });

            string what = $"seed {seed}";
            run.AssertProved(what, solvable: oracle.MaxProbability > 0);
            foreach (var (snapshot, _) in run.Solutions)
                Close.OrBelow(snapshot.ProbabilityBound, oracle.MaxProbability, $"the greatest probability, {what}", 1e-12);
            if (objective == Objective.FinitePenalty)
            {
                AssertBounds(run, oracle.LeastFpCost(500), what);
                Close.To(oracle.LeastFpCost(500), run.Best.FpCost, what);
                continue;
            }
            Close.To(oracle.MaxProbability, run.Best.GoalProbability, what);
            if (objective == Objective.Mcmp)
            {
                // Policies whose probabilities differ by less than the documented tie are equally safe.
                AssertBounds(run, oracle.McmpCost(), what);
                Close.OrBelow(oracle.McmpCost(), run.Best.McmpCost, what, 1e-6);
                Close.OrBelow(run.Best.McmpCost, oracle.McmpCost(slack: 1e-10), what, 1e-6);
            }
        }
    }

    private static void AssertOptimum(SmallProblem problem, Objective objective, double optimum)
    {
        var run = Run.Of(problem.Build(), new() { Objective = objective });

        run.AssertProved($"{problem.StateCount} states");
        Close.To(optimum, run.Best.FpCost, "cost");
        AssertBounds(run, optimum, $"{problem.StateCount} states");
    }

    private static void AssertBounds(Run run, double optimum, string what) =>
        Assert.All(run.Solutions, solution => Close.OrBelow(optimum, solution.Snapshot.CostBound, $"a bound, {what}"));

    private static SmallProblem Leaking(int size, double chance, double doorCost) => new(size + 2,
    [
        .. Ring(size, size + 1),
        new(size - 1, "on", 0, 0, [(0, 1 - chance), (size, chance)]),
        new(size, "out", doorCost, 0, [(size + 1, 1)]),
    ]);

    private static SmallProblem Flipping(int size, int heads) => new(size + heads + 2,
    [
        .. Ring(size, size + heads + 1),
        new(size - 1, "on", 0, 0, [(size, 1)]),
        .. Enumerable.Range(size, heads).Select(state => new SmallAction(state, "flip", 0, 0, [(0, 0.5), (state + 1, 0.5)])),
        new(size + heads, "out", 1, 0, [(size + heads + 1, 1)]),
    ]);

    /// <summary>Each state can pay 100 to leave, and all but the last can walk on for free.</summary>
    private static IEnumerable<SmallAction> Ring(int size, int goal) =>
        Enumerable.Range(0, size).Select(state => new SmallAction(state, "pay", 100, 0, [(goal, 1)]))
            .Concat(Enumerable.Range(0, size - 1).Select(state => new SmallAction(state, "on", 0, 0, [(state + 1, 1)])));
}
