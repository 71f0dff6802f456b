using CoGNeRe.Planning.Model;
using CoGNeRe.Solvers.Lp;

namespace CoGNeRe.Solvers.Tests.Lp;

public class DetachedRunTests
{
    [Fact]
    public async Task A_run_that_ignores_the_interrupt_is_left_behind_and_cleaned_up_when_it_ends()
    {
        var (release, cleaned) = (new TaskCompletionSource<int>(), new TaskCompletionSource());
        var run = new DetachedRun(() => release.Task.Result);

        var stop = Assert.Throws<BudgetException>(() => run.Wait(new(0.01, long.MaxValue, CancellationToken.None)));
        run.Afterwards(cleaned.SetResult);

        Assert.Equal(Exhausted.Time, stop.What);
        Assert.Contains("HiGHS", stop.Detail);
        Assert.False(cleaned.Task.IsCompleted);
        release.SetResult(0);
        await cleaned.Task;
    }

    [Theory]
    [InlineData(Algorithm.PrimalLp)]
    [InlineData(Algorithm.DualLp)]
    public void A_large_program_is_solved_on_its_own_thread_and_counted(Algorithm algorithm)
    {
        const int Length = 2 * LinearProgram.QuickRows;
        var corridor = new SmallProblem(
            Length + 1, [.. Enumerable.Range(0, Length).Select(s => new SmallAction(s, "on", 0.1, 0, [(s + 1, 0.5), (s, 0.5)]))]);

        var run = Run.Of(corridor.Build(), new() { Algorithm = algorithm });

        run.AssertProved("corridor");
        Close.To(0.2 * Length, run.Best.FpCost, "cost");
        Assert.Equal((Length, 1, 0), (run.Best.Stats.Rows, run.Best.Stats.LpRuns, run.Best.Stats.LpFailures));
        Assert.InRange(run.Best.Stats.LpPivots, Length / 2, 10 * Length);
    }
}
