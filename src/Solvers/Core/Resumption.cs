using System.Runtime.CompilerServices;

namespace CoGNeRe.Solvers.Core;

/// <summary>The last solution of an interrupted run, from which a solve carries on.</summary>
/// <param name="Last">That solution. Its policy is always evaluated again.</param>
/// <param name="IsSameRequest">
/// Whether it is known to come from this very request. Only then do snapshots keep showing its bounds, which cannot be checked.
/// A stop reason never rests on them.
/// </param>
internal sealed record Resumption(Solution Last, bool IsSameRequest)
{
    /// <summary>What each snapshot that this process has handed to a caller was about. A changed copy is not in here.</summary>
    private static readonly ConditionalWeakTable<Snapshot, PlanningRequest> Origins = [];

    public static void Remember(Solution? solution, PlanningRequest request)
    {
        if (solution is not null)
            Origins.AddOrUpdate(solution.Snapshot, request);
    }

    /// <summary>For a solution from a caller, who may have got it from another problem, or made it up.</summary>
    public static Resumption Of(Solution last, PlanningRequest request) => new(
        last,
        Origins.TryGetValue(last.Snapshot, out var origin) && origin.Problem == request.Problem
        && origin.Objective == request.Objective && origin.Constraints == request.Constraints
        && origin.Options.DeadEndPenalty == request.Options.DeadEndPenalty);
}
