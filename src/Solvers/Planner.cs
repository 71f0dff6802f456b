using CoGNeRe.Solvers.Algorithms;
using CoGNeRe.Solvers.Maps;
using CoGNeRe.Solvers.Maps.Reports;
using CoGNeRe.Solvers.Requests;
using CoGNeRe.Solvers.Scheduling;
using CoGNeRe.Solvers.Search;

namespace CoGNeRe.Solvers;

/// <summary>Solves planning requests.</summary>
public static class Planner
{
    /// <summary>Each makes a reporter for the requests that it serves, and returns null for the others.</summary>
    private static readonly Func<PlanningRequest, IPolicyReporter?>[] ReporterSources = [MissionReporter.For];

    /// <summary>Solves a request on the calling thread, until there is a proof or a limit is met.</summary>
    /// <param name="request">The problem and how to solve it.</param>
    /// <param name="onSnapshot">
    /// Gets each better solution: in order, one at a time, from any thread. It must return at once.
    /// </param>
    /// <param name="resumeFrom">
    /// The last solution of an interrupted run. Numbers carry on from it, its policy is evaluated on this request's problem, and
    /// no worse policy is reported. Its bounds carry over only if this process found them for the same problem and objective.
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
        using var core = Cores.Take();
        var result = Solve(
            request,
            request.Options.MakeBudget(cancellation),
            solution =>
            {
                Resumption.Remember(solution, request);
                onSnapshot?.Invoke(solution);
            },
            resumeFrom is null ? null : Resumption.Of(resumeFrom, request));
        return Review(request, result, cancellation);
    }

    /// <summary>Adds the warnings that take further solves. It is for a result that goes to a user.</summary>
    internal static SolveResult Review(PlanningRequest request, SolveResult result, CancellationToken cancellation) =>
        DetourReview.Of(request, result, (other, budget) => Solve(other, budget), cancellation) is { } detour
            ? result with { Warnings = [.. result.Warnings, detour] }
            : result;

    /// <summary>
    /// Solves a request that has been checked, within <paramref name="budget"/> and not the request's own limits. The caller
    /// accounts for the thread in <see cref="Cores"/>.
    /// </summary>
    internal static SolveResult Solve(
        PlanningRequest request, Budget budget, Action<Solution>? onSnapshot = null, Resumption? resumption = null)
    {
        var counters = new SolveCounters();
        using var incumbent = new Incumbent(request, budget, counters, onSnapshot, resumption)
        {
            Reporters = [.. ReporterSources.Select(source => source(request)).OfType<IPolicyReporter>()],
        };
        var outer = SolveCounters.Current;
        SolveCounters.Current = counters;
        var (reason, error) = Run(request, budget, counters, incumbent);
        SolveCounters.Current = outer;
        long failures = counters.Read().LpFailures;
        if (failures > 0)
        {
            incumbent.Warn(
                $"HiGHS failed on {failures} of the linear programs that it was given. The figures and bounds still hold, " +
                "because policies are evaluated and bounds are checked without it.");
        }
        return new(reason, incumbent.Finish(), incumbent.Warnings, error) { LpFailures = failures };
    }

    private static (StopReason Reason, Exception? Error) Run(
        PlanningRequest request, Budget budget, SolveCounters counters, Incumbent incumbent)
    {
        try
        {
            incumbent.Resume();
            var context = new SolveContext(request, budget, incumbent, counters);
            var solver = AlgorithmCatalog.SolverFor(request);
            var space = counters.Space = solver.UsesSpace ? context.Space : null;
            if (space?.IsGoal(space.Initial) == true)
                incumbent.Offer(new PolicyTable(space));
            else
                solver.Solve(context);
            if (space is not null && incumbent.Verdict is StopReason.Optimal or StopReason.GapReached)
                GiveUpReview.Run(context);
            foreach (string reason in incumbent.IsUnsolvable ? request.Problem.ExplainUnsolvable(budget) : [])
                incumbent.Warn(reason);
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
