namespace CoGNeRe.Solvers.Lp;

/// <summary>
/// A run of HiGHS on a thread of its own. HiGHS looks for an interrupt between pivots but not while it factorises a basis, which
/// can take minutes. So the solve waits for the run only as long as its budget allows, and then leaves it to end by itself.
/// </summary>
internal sealed class DetachedRun(Func<int> run)
{
    /// <summary>How often the budget is looked at, and then how long HiGHS has to notice the interrupt.</summary>
    private const int PollMilliseconds = 5, GraceMilliseconds = 50;

    private readonly Task<int> task =
        Task.Factory.StartNew(run, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <exception cref="BudgetException">The budget ran out, and HiGHS is still busy.</exception>
    public int Wait(Budget budget)
    {
        while (!task.Wait(PollMilliseconds))
        {
            if (!budget.IsSpent || task.Wait(GraceMilliseconds))
                continue;
            try
            {
                budget.Check();
            }
            catch (BudgetException stop)
            {
                throw new BudgetException(
                    stop.What, "HiGHS was in a step that cannot be interrupted. It keeps a core busy until that step ends.");
            }
        }
        return task.Result;
    }

    /// <summary>Calls <paramref name="cleanUp"/> once the run has ended, which may be now.</summary>
    public void Afterwards(Action cleanUp) =>
        task.ContinueWith(
            _ => cleanUp(), CancellationToken.None, TaskContinuationOptions.ExecuteSynchronously, TaskScheduler.Default);
}
