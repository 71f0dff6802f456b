using CoGNeRe.Planning.Generators;
using CoGNeRe.Planning.Model;
using CoGNeRe.Solvers.Core;

namespace CoGNeRe.Solvers.Tests;

public class PlannerTests
{
    private static readonly Problem TooLargeToProve = PpddlProblem.Read([new("blocks", Blocksworld.Slippery(22, seed: 1))]);

    private static readonly Problem Haul = new ExplicitProblemBuilder().AddGoal("goal")
        .AddAction("start", "haul", 900, [("goal", 1)]).Build("start");

    [Fact]
    public void The_first_plan_is_reported_though_giving_up_is_cheaper_and_giving_up_comes_with_its_proof_and_a_warning()
    {
        var run = Run.Of(Haul);

        Assert.Equal(900, run.Solutions[0].Snapshot.FpCost);
        Assert.All(run.Solutions.Where(solution => solution.Snapshot.FpCost == 500), solution =>
            Assert.Equal(0, solution.Snapshot.Gap));
        Assert.Equal((StopReason.Optimal, 500), (run.Result.StopReason, run.Best.FpCost));
        Assert.Contains("deadEndPenalty", Assert.Single(run.Result.Warnings));
    }

    [Fact]
    public void Giving_up_in_a_true_dead_end_needs_no_warning()
    {
        var problem = new ExplicitProblemBuilder().AddGoal("goal")
            .AddAction("start", "go", 1, [("goal", 0.9), ("a", 0.1)])
            .AddAction("a", "there", 1, [("b", 1)])
            .AddAction("b", "back", 1, [("a", 1)])
            .Build("start");

        var run = Run.Of(problem);

        Close.To(51, run.Best.FpCost, "cost", 1e-12);
        Assert.Empty(run.Result.Warnings);
    }

    [Fact]
    public void The_replan_penalty_is_charged_only_while_the_policy_is_open()
    {
        var problem = new ExplicitProblemBuilder().AddGoal("goal")
            .AddAction("start", "go", 1, [("goal", 0.5), ("aside", 0.5)])
            .AddAction("aside", "recover", 10, [("goal", 1)])
            .Build("start");

        var run = Run.Of(problem, new() { ReplanPenalty = 2000 });

        Assert.Equal((1001, 6), (run.Solutions[0].Snapshot.FpCost, run.Best.FpCost));
    }

    [Fact]
    public void A_loose_gap_stops_the_job_without_a_claim_of_optimality()
    {
        var run = Run.Of(TooLargeToProve, new() { RelativeGap = 0.95 });

        Assert.Equal(StopReason.GapReached, run.Result.StopReason);
        Assert.InRange(run.Best.Gap.Value, Snapshot.OptimalGap, 0.95);
    }

    [Fact]
    public void A_cancel_keeps_the_best_policy_and_a_resumed_run_carries_on_from_it()
    {
        using var cancel = new CancellationTokenSource();
        var request = new PlanningRequest(TooLargeToProve);
        var stopped = Planner.Solve(
            request, solution => Stop(cancel, solution.Snapshot.GoalProbability > 0.5), cancellation: cancel.Token);
        Assert.Equal(StopReason.Cancelled, stopped.StopReason);
        Assert.Equal(stopped.Best.Snapshot.PolicyStates, stopped.Best.Policy.Rules.Count);

        using var again = new CancellationTokenSource();
        var later = new List<Snapshot>();
        Planner.Solve(request, solution => { later.Add(solution.Snapshot); again.Cancel(); }, stopped.Best, again.Token);

        Assert.Equal(stopped.Best.Snapshot.Sequence + 1, later[0].Sequence);
        Assert.All(later, snapshot => Close.OrBelow(stopped.Best.Snapshot.FpCost, snapshot.FpCost, "cost"));
        Assert.All(later, snapshot =>
            Close.OrBelow(snapshot.CostBound.Value, stopped.Best.Snapshot.CostBound, "the earlier bound"));

        static void Stop(CancellationTokenSource source, bool now) => source.CancelAfter(now ? 0 : 60_000);
    }

    [Fact]
    public void Each_limit_gives_its_own_stop_reason()
    {
        Assert.Equal(StopReason.TimeLimit, Run.Of(TooLargeToProve, new() { TimeLimitSeconds = 0.05 }).Result.StopReason);
        Assert.Equal(StopReason.MemoryLimit, Run.Of(TooLargeToProve, new() { MemoryLimitMegabytes = 8 }).Result.StopReason);
    }

    [Fact]
    public void With_a_long_interval_only_the_first_and_the_last_snapshot_come()
    {
        var request = new PlanningRequest(PpddlProblem.Read([new("blocks", Blocksworld.Slippery(9, seed: 2))]))
        {
            Options = new() { SnapshotIntervalSeconds = 3600 },
        };
        var snapshots = new List<Snapshot>();

        Planner.Solve(request, solution => snapshots.Add(solution.Snapshot));

        Assert.Equal([false, true], snapshots.Select(snapshot => snapshot.Gap <= Snapshot.OptimalGap));
    }

    [Fact]
    public void A_bound_that_an_evaluated_policy_beats_is_a_fault_and_no_proof()
    {
        var space = Haul.CreateSpace(Budget.Unlimited, mergeStates: false);
        using var incumbent = new Incumbent(new(Haul), space.Budget, new(), null, null);
        incumbent.Offer(new(space) { [space.Initial] = space.Choices(space.Initial)[0] });

        Assert.Throws<ArithmeticException>(() => incumbent.RaiseCostBound(901));
        Assert.Null(incumbent.Verdict);
    }
}
