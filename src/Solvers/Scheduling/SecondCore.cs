using System.Runtime.ExceptionServices;

namespace CoGNeRe.Solvers.Scheduling;

/// <summary>
/// Runs a part of a solve on a thread of its own. The part has its own state space and budget, so the two threads share nothing
/// but the incumbent. When it ends, its core and its memory are free for others.
/// </summary>
internal sealed class SecondCore : IDisposable
{
    private readonly CancellationTokenSource stop = new();
    private readonly Thread thread;
    private volatile ExceptionDispatchInfo? fault;

    /// <param name="job">The solve.</param>
    /// <param name="work">Runs until it is done, or its budget throws.</param>
    public SecondCore(SolveContext job, Action<SolveContext> work)
    {
        var core = Cores.Take();
        thread = new(() =>
        {
            using (core)
                Run(job, work);
        })
        { IsBackground = true, Name = "Second core" };
        thread.Start();
    }

    public bool IsRunning => thread.IsAlive;

    /// <summary>Whether a job may start one: it asks for two threads, or leaves that open and a core is idle.</summary>
    public static bool MayStart(SolveOptions options) => options.Threads > 1 || (options.Threads is null && Cores.Idle > 0);

    /// <summary>
    /// Whether one may go on. A core that was taken because it was idle is given back when another job needs it.
    /// </summary>
    public static bool MayGoOn(SolveOptions options) => options.Threads is not null || Cores.Idle >= 0;

    public void ThrowIfFaulted() => fault?.Throw();

    /// <summary>Stops the thread, waits for it, and throws its fault, which may have come in its very last round.</summary>
    public void Dispose()
    {
        stop.Cancel();
        thread.Join();
        stop.Dispose();
        ThrowIfFaulted();
    }

    private void Run(SolveContext job, Action<SolveContext> work)
    {
        var budget = new Budget(job.Budget, stop.Token);
        try
        {
            work(new(job.Request, budget, job.Incumbent, job.Stats));
        }
        catch (Exception stopped) when (stopped is BudgetException or OutOfMemoryException)
        {
            // The job's own thread meets the same limit, or goes on alone.
        }
        catch (Exception error)
        {
            fault = ExceptionDispatchInfo.Capture(error);
        }
        finally
        {
            job.Incumbent.Forget(budget);
            budget.Release(budget.ChargedBytes);
        }
    }
}
