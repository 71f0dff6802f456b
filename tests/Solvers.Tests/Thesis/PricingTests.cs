using CoGNeRe.Planning.Generators;
using CoGNeRe.Planning.Model;
using CoGNeRe.Solvers.Algorithms.Thesis;
using CoGNeRe.Solvers.Algorithms.Thesis.Pricing;
using CoGNeRe.Solvers.Core;

namespace CoGNeRe.Solvers.Tests.Thesis;

public class PricingTests
{
    public static TheoryData<string> Masters => [.. Variants.Masters];

    [Theory]
    [MemberData(nameof(Masters))]
    public void Pricing_costs_are_the_reduced_costs_of_HiGHS_and_rays_are_certificates(string name)
    {
        var options = Variants.Options(name).Cognere;
        var positive = new HashSet<Ending>();
        int rays = 0;
        for (int seed = 0; seed < 100; seed++)
        {
            Problem problem =
                seed == 0 ? Variants.Ppddl(Blocksworld.Slippery(4, 1)) : SmallProblem.Random(seed, mostStates: 12).Build();
            var graph =
                new Determinisation(problem.CreateSpace(Budget.Unlimited, mergeStates: false), new(seed % 2 == 0 ? 500 : 1e7));
            using var master = new PathMaster(graph, PathMasterVariant.Of(options.Master), options.Regrouping, new());
            var pricing = new PricingStack(graph, master.Contains, [PricingSolver.ModifiedBellmanFord]);
            var start = new Prices(graph);
            start.Reset(convexity: 1, isRay: true);
            for (var prices = start; pricing.Run(prices, [], 5).Columns is [_, ..] found; prices = master.Prices)
            {
                Assert.All(found, column => Assert.True(master.Add(column)));
                Assert.True(master.TrySolve());
                rays += master.Prices.IsRay ? 1 : 0;
                for (int i = 0; i < master.Columns.Count; i++)
                {
                    if (master.Columns[i] is not { } column)
                        continue;
                    double priced = master.Prices.ReducedCost(column);
                    Assert.True(priced > -1e-6, $"A column of the master prices at {priced}, seed {seed}.");
                    if (master.Prices.IsRay)
                        continue;
                    Close.To(master.Program.ReducedCosts[i] / graph.LpScale, priced, $"reduced cost, seed {seed}");
                    if (priced > 0.01)
                        positive.Add(column.Ending);
                }
            }
        }
        Assert.Equal(3, positive.Count);
        Assert.Equal(options.Master == Master.Farkas, rays > 0);
    }

    [Theory]
    [InlineData(Regrouping.OneAgainstAll, 3)]
    [InlineData(Regrouping.HubAndSpoke, 2)]
    [InlineData(Regrouping.Chain, 2)]
    public void Rows_are_made_only_for_the_uncertain_actions_that_a_column_takes(Regrouping form, int rows)
    {
        var graph = Graph(new ExplicitProblemBuilder()
            .AddAction("s0", "sure", 1, [("g", 1)])
            .AddAction("s0", "roll", 1, [("g", 0.2), ("a", 0.5), ("b", 0.3)])
            .AddAction("s0", "toss", 1, [("g", 0.5), ("a", 0.5)]));
        using var master = new PathMaster(graph, PathMasterVariant.Of(Master.SingleGiveUp), form, new());

        master.Add(new([ArcOf(graph, "s0", "sure", "g")], Ending.Goal));
        Assert.Equal(1, master.Program.RowCount);
        master.Add(new([ArcOf(graph, "s0", "roll", "g")], Ending.Goal));
        master.Add(new([ArcOf(graph, "s0", "roll", "a")], Ending.GiveUp));
        Assert.Equal(1 + rows, master.Program.RowCount);
    }

    [Theory]
    [InlineData(0, "Goal s0>g", "Cycle s0>s1 s1>s0")]
    [InlineData(1, "Goal s0>g", "Cycle s0>s1 s1>s0", "Cycle s0>s2 s2>s0")]
    [InlineData(2, "Goal s0>g", "Cycle s0>s1 s1>s0", "Cycle s0>s2 s2>s0", "Goal s0>s2 s2>s3 s3>s1 s1>g")]
    [InlineData(int.MaxValue, "Goal s0>g", "Cycle s0>s1 s1>s0", "Cycle s0>s2 s2>s0", "Goal s0>s2 s2>s3 s3>s1 s1>g")]
    public void The_depth_probe_finds_skips_and_self_cycles_then_undos_then_longer_fixes(
        int outsideLength, params string[] expected)
    {
        var graph = Graph(new ExplicitProblemBuilder()
            .AddAction("s0", "go", 1, [("s1", 0.5), ("g", 0.25), ("s2", 0.25)])
            .AddAction("s1", "go", 1, [("g", 0.5), ("s0", 0.25), ("s1", 0.25)])
            .AddAction("s2", "undo", 1, [("s0", 1)])
            .AddAction("s2", "on", 1, [("s3", 1)])
            .AddAction("s3", "fix", 1, [("s1", 1)]));
        var pivot = new Column([ArcOf(graph, "s0", "go", "s1"), ArcOf(graph, "s1", "go", "g")], Ending.Goal);
        string Spell(int arc) => $"{graph.Space.Describe(graph[arc].Source)}>{graph.Space.Describe(graph[arc].Target)}";

        var found = new DepthProbe(graph, outsideLength).Around(pivot);

        Assert.Equal(expected.Order(),
            found.Select(column => $"{column.Ending} {string.Join(' ', column.Arcs.ToArray().Select(Spell))}").Order());
    }

    [Fact]
    public void A_solver_carries_on_from_the_labels_of_the_one_before()
    {
        var graph =
            new Determinisation(Variants.Ppddl(Blocksworld.Slippery(4, 1)).CreateSpace(Budget.Unlimited, false), new(500));
        var prices = new Prices(graph);
        prices.Reset(convexity: 3, isRay: false);
        var problem = new PricingProblem(graph, prices, _ => false);
        problem.Restart(0, long.MaxValue);
        BellmanFord.Run(problem, stopEarly: false);
        var cold = (problem.Scans, problem.CheapestPlan);

        problem.Restart(0, long.MaxValue);
        AStar.Run(problem, _ => 0);
        long byAStar = problem.Scans;

        Assert.True(BellmanFord.Run(problem, stopEarly: false));
        Assert.InRange(byAStar, 2, cold.Scans - 1);
        Assert.Equal(cold.CheapestPlan, problem.CheapestPlan, 1e-9);
        Assert.InRange(problem.Scans - byAStar, 1, cold.Scans - 1);
    }

    [Fact]
    public void Any_stack_in_any_order_proves_the_optimum_if_it_is_complete_and_proves_nothing_if_not()
    {
        int incomplete = 0, acyclicProofs = 0;
        for (int seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            var stack = random.GetItems(Enum.GetValues<PricingSolver>(), random.Next(1, 4));
            var problem = SmallProblem.Random(seed, acyclic: seed % 2 == 0);
            var cognere = Variants.Options(Variants.Masters[random.Next(Variants.Masters.Length)]).Cognere;
            var options =
                new SolveOptions { Cognere = cognere with { Pricing = stack, DepthProbe = seed % 5 < 3 ? seed % 5 : null } };
            double least = Oracle.LeastFpCost(problem, options.DeadEndPenalty);
            bool hasBellmanFord = stack.Intersect([PricingSolver.BellmanFord, PricingSolver.ModifiedBellmanFord]).Any();
            bool hasAdmissible = stack.Intersect([PricingSolver.AStarZero, PricingSolver.WeightedAStar]).Any();

            var run = Run.Of(Variants.Ppddl(problem.ToPpddl(), CostMode.Declared), options);

            Close.OrBelow(least, run.Best.CostBound, $"cost bound, seed {seed}");
            if (hasBellmanFord || (hasAdmissible && seed % 2 == 0))
            {
                run.AssertProved($"seed {seed}", problem.Build().IsSolvable());
                Close.To(least, run.Best.FpCost, $"cost, seed {seed}");
                acyclicProofs += hasBellmanFord ? 0 : 1;
            }
            else if (!hasAdmissible && least > 1e-6 && run.Result.StopReason != StopReason.Unsolvable)
            {
                Assert.Equal((seed, StopReason.Converged, 0.0), (seed, run.Result.StopReason, run.Best.CostBound.Value));
                incomplete++;
            }
        }
        Assert.True(incomplete > 10 && acyclicProofs > 10);
    }

    [Theory]
    [InlineData(PricingSolver.AStarZero)]
    [InlineData(PricingSolver.WeightedAStar)]
    public void A_star_alone_proves_tireworld_but_not_blocksworld_which_has_cycles(PricingSolver solver)
    {
        var options = new SolveOptions { Cognere = new() { Master = Master.Leakage, Pricing = [solver] } };

        var acyclic = Run.Of(Variants.Ppddl(TriangleTireworld.Generate(2)), options);
        var cyclic = Run.Of(Variants.Ppddl(Blocksworld.Slippery(3, 1)), options);

        Assert.Equal(StopReason.Optimal, acyclic.Result.StopReason);
        Close.To(11.859375, acyclic.Best.FpCost, "cost");
        Assert.Equal(StopReason.Converged, cyclic.Result.StopReason);
        Assert.Contains("not complete", Assert.Single(cyclic.Result.Warnings));
    }

    [Fact]
    public void The_Lagrangian_bound_lets_a_looser_gap_stop_the_search_early()
    {
        var problem = Variants.Ppddl(TriangleTireworld.Generate(2));

        var loose = Run.Of(problem, Variants.Options("Leakage") with { RelativeGap = 0.5 });

        Assert.Equal(StopReason.GapReached, loose.Result.StopReason);
        Assert.InRange(loose.Best.CostBound.Value, loose.Best.FpCost / 2, 11.859375);
    }

    [Fact]
    public void Leakage_closes_its_first_plan_on_a_problem_far_too_large_to_price_in_full()
    {
        using var closed = new CancellationTokenSource();
        var request = new PlanningRequest(Variants.Ppddl(Blocksworld.Slippery(12, 1))) { Options = Variants.Options("Leakage") };

        var result = Planner.Solve(
            request, found => closed.CancelAfter(found.Snapshot.GoalProbability > 0.99 ? 0 : -1), null, closed.Token);

        Assert.Equal(StopReason.Cancelled, result.StopReason);
    }

    [Fact]
    public void Farkas_reaches_a_proof_where_the_master_is_too_nearly_feasible_for_HiGHS_to_tell()
    {
        var options = Variants.Options("Farkas") with { Objective = Objective.MaxProbability };

        var run = Run.Of(Variants.Ppddl(TriangleTireworld.Generate(4)), options);

        Assert.Equal(StopReason.Optimal, run.Result.StopReason);
        Close.To(1, run.Best.GoalProbability, "goal probability");
    }

    [Fact]
    public void A_cycle_that_is_negative_by_a_hair_does_not_pass_for_a_bound()
    {
        var graph = Graph(new ExplicitProblemBuilder()
            .AddAction("s0", "direct", 300, [("g", 1)])
            .AddAction("s0", "out", 1e-7, [("s1", 1)])
            .AddAction("s1", "back", 1e-7, [("s0", 1 - 1e-9), ("g", 1e-9)]));
        StateId[] states = [graph.Space.Initial, graph.Space.Find(new NamedState("s1"))];
        Array.ForEach(states, state => graph.From(state));

        // These values are within 2e-7 of satisfying every Bellman inequality, but the optimum is 200.
        double bound = CheckedBound.Of(graph, states, state => graph.Space.IsGoal(state) ? 0 : 300);

        Assert.InRange(bound, 1, 200);
    }

    private static Determinisation Graph(ExplicitProblemBuilder builder) =>
        new(builder.AddGoal("g").Build("s0").CreateSpace(Budget.Unlimited, mergeStates: false), new CostModel(500));

    private static int ArcOf(Determinisation graph, string from, string action, string to)
    {
        var (first, end) = graph.From(graph.Space.Find(new NamedState(from)));
        return Enumerable.Range(first, end - first).Single(arc =>
            graph.Space.ActionName(graph.Space.Action(graph[arc].Choice)) == action
                && $"{graph.Space.Describe(graph[arc].Target)}" == to);
    }
}
