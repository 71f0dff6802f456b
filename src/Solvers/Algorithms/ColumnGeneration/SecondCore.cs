using System.Runtime.ExceptionServices;
using CoGNeRe.Solvers.Scheduling;
using CoGNeRe.Solvers.Search;

namespace CoGNeRe.Solvers.Algorithms.ColumnGeneration;

/// <summary>
/// Improves the policy on a thread of its own while the job's thread raises the bound. It has its own space and its own
/// HiGHS, so the two share nothing but the incumbent. A core that was taken because it was idle is given back when
/// another job needs it.
/// </summary>
internal sealed class SecondCore : IDisposable
{
    private readonly CancellationTokenSource stop = new();
    private readonly Thread thread;
    private volatile ExceptionDispatchInfo? fault;

    public SecondCore(SolveContext job, CostModel costs)
    {
        var core = Cores.Take();
        thread = new(() =>
        {
            using (core)
                Run(job, costs);
        })
        { IsBackground = true, Name = "Policy improvement" };
        thread.Start();
    }

    public bool IsRunning => thread.IsAlive;

    public void ThrowIfFaulted() => fault?.Throw();

    public void Dispose()
    {
        stop.Cancel();
        thread.Join();
        stop.Dispose();
    }

    private void Run(SolveContext job, CostModel costs)
    {
        var budget = new Budget(job.Budget, stop.Token);
        try
        {
            var context = new SolveContext(job.Request, budget, job.Incumbent, job.Stats);
            var completion = new PolicyCompletion(context.Space, context.Stats);
            var schedule = new HeuristicSchedule(context.Space, costs);
            var values = new LowerBound(context.Space, costs, schedule);
            using var builder = new PolicyBuilder(context, completion, costs);
            var improver = new Improver(builder, values);
            if (!completion.TryStart(context, long.MaxValue))
                return;
            for (long before = -1; improver.Effort > before && (job.Options.Threads is not null || Cores.Idle >= 0);)
            {
                before = improver.Effort;
                improver.Advance(Session.FirstRoundEffort);
                if (schedule.TryAdvance(improver.Effort / 2))
                    values.ReevaluateHeuristic();
            }
        }
        catch (Exception stopped) when (stopped is BudgetException or OutOfMemoryException)
        {
            // The job's own thread meets the same limit, or goes on alone.
        }
        catch (Exception error)
        {
            fault = ExceptionDispatchInfo.Capture(error);
        }
    }
}
