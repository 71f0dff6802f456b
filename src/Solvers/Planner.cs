using CoGNeRe.Solvers.Algorithms.Baselines;
using CoGNeRe.Solvers.Algorithms.ColumnGeneration;
using CoGNeRe.Solvers.Algorithms.Thesis;
using CoGNeRe.Solvers.Requests;
using CoGNeRe.Solvers.Scheduling;
using CoGNeRe.Solvers.Search;

namespace CoGNeRe.Solvers;

/// <summary>Solves planning requests.</summary>
public static class Planner
{
    /// <summary>Solves a request on the calling thread, until there is a proof or a limit is met.</summary>
    /// <param name="request">The problem and how to solve it.</param>
    /// <param name="onSnapshot">
    /// Gets each better solution: in order, one at a time, from any thread. It must return at once.
    /// </param>
    /// <param name="resumeFrom">
    /// The last solution of an interrupted run. Numbers carry on from it, and nothing worse is reported.
    /// </param>
    /// <param name="cancellation">Stops the solve with <see cref="StopReason.Cancelled"/>.</param>
    /// <returns>Why it ended, and the best solution. A fault in the solve is returned, not thrown.</returns>
    /// <exception cref="InputException">An option is out of range or does not apply to the algorithm.</exception>
    public static SolveResult Solve(
        PlanningRequest request, Action<Solution>? onSnapshot = null, Solution? resumeFrom = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(request);
        RequestChecks.Check(request);
        var budget = request.Options.MakeBudget(cancellation);
        var counters = new SolveCounters();
        using var incumbent = new Incumbent(request, budget, counters, onSnapshot, resumeFrom);
        using var core = Cores.Take();
        var (reason, error) = Run(request, budget, counters, incumbent);
        return new(reason, incumbent.Finish(), incumbent.Warnings, error);
    }

    private static ISolver SolverFor(SolveOptions options) => options.Algorithm switch
    {
        Algorithm.Cognere when (options.Cognere?.Master ?? Master.Recombined) == Master.Recombined => new RecombinedSolver(),
        Algorithm.Cognere => new PathSolver(),
        Algorithm.ValueIteration => new ValueIteration(),
        Algorithm.Rtdp => new Rtdp(),
        Algorithm.Lrtdp => new Lrtdp(),
        Algorithm.Ilao => new ImprovedLao(),
        Algorithm.FfReplan => new FfReplan(),
        Algorithm.RobustFf => new RobustFf(),
        Algorithm.PrimalLp => new PrimalLp(),
        Algorithm.DualLp => new DualLp(),
        _ => throw new ArgumentOutOfRangeException(nameof(options), options.Algorithm, "There is no such algorithm."),
    };

    private static (StopReason Reason, Exception? Error) Run(
        PlanningRequest request, Budget budget, SolveCounters counters, Incumbent incumbent)
    {
        try
        {
            var space = counters.Space = request.Problem.CreateSpace(budget, request.Options.MergeStates);
            var context = new SolveContext(request, space, incumbent, counters);
            if (space.IsGoal(space.Initial))
                incumbent.Offer(new(space));
            else
                SolverFor(request.Options).Solve(context);
            if (incumbent.Verdict is StopReason.Optimal or StopReason.GapReached)
                GiveUpReview.Run(context);
            return (incumbent.Verdict ?? StopReason.Converged, null);
        }
        catch (BudgetException stop)
        {
            if (stop.Detail is { } detail)
                incumbent.Warn(detail);
            return (incumbent.Verdict ?? stop.What switch
            {
                Exhausted.Time => StopReason.TimeLimit,
                Exhausted.Memory => StopReason.MemoryLimit,
                _ => StopReason.Cancelled,
            }, null);
        }
        catch (OutOfMemoryException)
        {
            return (StopReason.MemoryLimit, null);
        }
        catch (Exception fault)
        {
            return (StopReason.Error, fault);
        }
    }
}
