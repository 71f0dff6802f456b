using CoGNeRe.Planning.Model;
using CoGNeRe.Planning.Policies;
using CoGNeRe.Solvers.Core;
using CoGNeRe.Solvers.Scheduling;

namespace CoGNeRe.Solvers.Tests;

/// <summary>What stands between a faulty solver, or a faulty caller, and a false proof.</summary>
public class IncumbentTests
{
    private static readonly Constraints Budgeted = new() { Budgets = new Dictionary<string, double> { ["energy"] = 5 } };

    [Theory]
    [InlineData(Objective.FinitePenalty, false, true)]
    [InlineData(Objective.FinitePenalty, true, false)]
    [InlineData(Objective.Mcmp, false, true)]
    [InlineData(Objective.Mcmp, false, false)]
    [InlineData(Objective.Mcmp, true, true)]
    public void A_policy_that_beats_the_cost_bound_fails_the_solve(Objective objective, bool constrained, bool boundFirst)
    {
        using var rig = new Rig(objective, constrained);
        Action bound = () => rig.Incumbent.RaiseCostBound(50), offer = () => rig.Offer("walk");
        (boundFirst ? bound : offer)();

        var fault = Assert.Throws<ArithmeticException>(boundFirst ? offer : bound);

        Assert.Contains("costs 10, which beats the bound of 50", fault.Message);
        Assert.Null(rig.Incumbent.Verdict);
        Assert.Equal(0, rig.Incumbent.Finish().Snapshot.CostBound);
    }

    [Theory]
    [MemberData(nameof(ObjectiveTests.Objectives), MemberType = typeof(ObjectiveTests))]
    public void So_does_one_that_beats_any_other_proof(Objective objective)
    {
        Action<Rig>[] falseProofs =
        [
            rig => rig.Incumbent.LowerProbabilityBound(0.5),
            rig => rig.Incumbent.DeclareUnsolvable(rig.Context.Space),
            rig => rig.Incumbent.DeclareInfeasible("It cannot be done."),
        ];
        foreach (var prove in falseProofs)
        {
            using var rig = new Rig(objective, constrained: true);
            prove(rig);

            Assert.Throws<ArithmeticException>(() => rig.Offer("walk"));

            Assert.Null(rig.Incumbent.Verdict);
        }
    }

    [Fact]
    public void Under_mcmp_a_riskier_policy_may_cost_less_than_the_bound()
    {
        using var rig = new Rig(Objective.Mcmp, constrained: false);
        rig.Offer("walk");
        rig.Incumbent.RaiseCostBound(10, risk: 0);

        rig.Offer("jump");

        Assert.Equal((StopReason.Optimal, 10), (rig.Incumbent.Verdict, rig.Incumbent.Figures.McmpCost));
    }

    [Fact]
    public void A_resumed_solution_of_another_problem_is_evaluated_on_this_one_and_proves_nothing()
    {
        foreach (var (then, now) in new[] { (3.0, 40.0), (40.0, 3.0) })
        {
            var earlier = Planner.Solve(new(Crossing(then))).Best;
            List<Snapshot> later = [];

            var result = Planner.Solve(new(Crossing(now)), solution => later.Add(solution.Snapshot), earlier);

            Assert.Equal((StopReason.Optimal, now), (result.StopReason, result.Best.Snapshot.FpCost));
            Assert.Equal(earlier.Snapshot.Sequence + 1, later[0].Sequence);
            Assert.All(later, snapshot => Assert.True(snapshot.FpCost == now && snapshot.CostBound <= now, $"{snapshot}"));
        }
    }

    [Fact]
    public void A_made_up_solution_is_not_believed()
    {
        var request = new PlanningRequest(Crossing(10));
        var real = Planner.Solve(request).Best.Snapshot;
        Solution Claiming(string action) => new(
            real with { FpCost = 1, McmpCost = 1, CostBound = 251 }, new([new(new NamedState("bank"), [new(action, 1)])]));

        var risky = Planner.Solve(request, resumeFrom: Claiming("jump"));
        var misfit = Planner.Solve(request, resumeFrom: Claiming("fly"));

        Assert.All(
            [risky, misfit], result => Assert.Equal((10, 10), (result.Best.Snapshot.FpCost, result.Best.Snapshot.CostBound)));
        Assert.Contains("does not fit this problem", Assert.Single(misfit.Warnings));
    }

    [Fact]
    public void A_false_bound_that_an_earlier_version_stored_is_withdrawn_with_a_warning()
    {
        var request = new PlanningRequest(Crossing(10));
        var stored = new Solution(
            Planner.Solve(request).Best.Snapshot with { FpCost = 251, CostBound = 251 },
            new([new(new NamedState("bank"), [new("jump", 1)])]));

        var result = Planner.Solve(request, Budget.Unlimited, resumption: new(stored, IsSameRequest: true));

        Assert.Equal(
            (StopReason.Optimal, 10, 10), (result.StopReason, result.Best.Snapshot.FpCost, result.Best.Snapshot.CostBound));
        Assert.Contains("withdrawn", Assert.Single(result.Warnings));
    }

    [Fact]
    public void A_second_core_reports_a_fault_in_its_last_round_and_returns_its_memory()
    {
        using var rig = new Rig(Objective.FinitePenalty, constrained: false);
        using var working = new ManualResetEventSlim();
        long before = rig.Context.Budget.ChargedBytes;
        var core = new SecondCore(rig.Context, part =>
        {
            part.Budget.Charge(1 << 20);
            working.Set();
            SpinWait.SpinUntil(() => part.Budget.IsSpent);
            throw new InvalidOperationException("late");
        });
        working.Wait();
        Assert.Equal(before + (1 << 20), rig.Context.Budget.ChargedBytes);

        Assert.Equal("late", Assert.Throws<InvalidOperationException>(core.Dispose).Message);

        Assert.Equal(before, rig.Context.Budget.ChargedBytes);
    }

    private static ExplicitProblem Crossing(double walk) => new ExplicitProblemBuilder().AddGoal("goal")
        .AddAction("bank", "walk", walk, [("goal", 1)], new Dictionary<string, double> { ["energy"] = 1 })
        .AddAction("bank", "jump", 1, [("goal", 0.5), ("river", 0.5)])
        .Build("bank");

    private sealed class Rig : IDisposable
    {
        public Rig(Objective objective, bool constrained)
        {
            var request = new PlanningRequest(Crossing(10))
            {
                Options = new() { Objective = objective },
                Constraints = constrained ? Budgeted : null,
            };
            var (budget, counters) = (Budget.Unlimited, new SolveCounters());
            Context = new(request, budget, new(request, budget, counters, null, null), counters);
        }

        public SolveContext Context { get; }

        public Incumbent Incumbent => Context.Incumbent;

        public void Offer(string action)
        {
            var (space, policy) = (Context.Space, new PolicyTable(Context.Space));
            policy[space.Initial] = space.Choices(space.Initial)[action == "walk" ? 0 : 1];
            Incumbent.Offer(policy);
        }

        public void Dispose() => Incumbent.Dispose();
    }
}
