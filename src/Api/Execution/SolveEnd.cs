using CoGNeRe.Api.Storage;
using CoGNeRe.Solvers.Scheduling;

namespace CoGNeRe.Api.Execution;

/// <summary>How one run of a job's solver ended.</summary>
/// <param name="Ending">What the job would end with.</param>
/// <param name="LpFailures">How many linear programs HiGHS failed to solve.</param>
/// <param name="Fault">For the log: the exception behind an ending, unless the request was at fault.</param>
internal sealed record SolveEnd(JobEnding Ending, long LpFailures = 0, string? Fault = null)
{
    /// <summary>Solves a job's request on this thread, carrying on from what an earlier run of the same job stored.</summary>
    public static SolveEnd OfSolving(PlanningRequest request, Solution? earlier, Action<Solution> report, CancellationToken stop)
    {
        using var core = Cores.Take();
        var result = Planner.Solve(
            request, request.Options.MakeBudget(stop), report, earlier is null ? null : new(earlier, IsSameRequest: true));
        result = Planner.Review(request, result, stop);
        // Grounding may add to the problem's warnings.
        string[] warnings = [.. request.Problem.Warnings, .. result.Warnings];
        var end = result.Error is { } error ? OfError(error, warnings) : new(new JobEnding(result.StopReason, warnings));
        return end with { LpFailures = result.LpFailures };
    }

    public static SolveEnd OfError(Exception error, params string[] warnings) => error switch
    {
        InputException => new(new JobEnding(StopReason.Error, warnings, error.Message)),
        OutOfMemoryException =>
            new(new(StopReason.MemoryLimit, [.. warnings, "The server itself ran out of memory."]), Fault: $"{error}"),
        _ => new(new(StopReason.Error, warnings, $"{error.GetType().Name}: {error.Message}"), Fault: $"{error}"),
    };
}
