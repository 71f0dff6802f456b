using System.Diagnostics;
using System.Runtime.ExceptionServices;
using CoGNeRe.Solvers.Scheduling;

namespace CoGNeRe.Solvers.Acting;

/// <summary>Plans from a state that a policy does not cover, with the default algorithm and the request's objective.</summary>
internal static class Replanner
{
    /// <returns>The policy from that state, whose first rule is for it, and why it may be outside the guarantees.</returns>
    /// <exception cref="InputException">The state names something that the problem does not have.</exception>
    /// <exception cref="BudgetException">A limit was met before any action was found.</exception>
    public static (Solution Best, IReadOnlyList<string> Warnings) Replan(
        PlanningRequest request, StateDescription state, double seconds, CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        bool isConstrained = new Ranking(request).Constraints is not null;
        var options = request.Options with
        {
            Algorithm = Algorithm.Cognere,
            Cognere = null,
            Objective = request.Objective,
            Threads = 1,
            TimeLimitSeconds = isConstrained ? seconds / 2 : seconds,
        };
        var moved =
            new PlanningRequest(request.Problem.StartingFrom(state)) { Options = options, Constraints = request.Constraints };
        var result = Solve(moved, cancellation);
        var warnings = new List<string>();
        if (isConstrained && result.Best?.Snapshot.MeetsConstraints == true)
        {
            warnings.Add(
                "The constraints were applied afresh from this state. What the robot has already used or risked is not " +
                "counted, so the mission as a whole may break them.");
        }
        else if (isConstrained)
        {
            warnings.Add("No policy was found that meets the constraints from this state. This action is from the safest one.");
            double left = Math.Max(seconds / 2, seconds - Stopwatch.GetElapsedTime(start).TotalSeconds);
            var safest = options with { Objective = Objective.Mcmp, TimeLimitSeconds = left };
            result = Solve(moved with { Options = safest, Constraints = null }, cancellation);
        }

        if (result.Best is not ({ Policy.Rules.Count: > 0 } or { Snapshot.GoalProbability: 1 }))
            throw Failure(result);
        if (result.StopReason is not (StopReason.Optimal or StopReason.GapReached or StopReason.Unsolvable))
            warnings.Add("Replanning was stopped before it had a proof, so this action may not be the best one.");
        return (result.Best, warnings);
    }

    private static SolveResult Solve(PlanningRequest request, CancellationToken cancellation)
    {
        using var core = Cores.Take();
        return Planner.Solve(request, request.Options.MakeBudget(cancellation));
    }

    private static BudgetException Failure(SolveResult result)
    {
        if (result.Error is { } fault)
            ExceptionDispatchInfo.Throw(fault);
        return result.StopReason switch
        {
            StopReason.Cancelled => new(Exhausted.Cancelled),
            StopReason.MemoryLimit => new(Exhausted.Memory),
            _ => new(Exhausted.Time, "Replanning found no action for this state within timeLimitSeconds."),
        };
    }
}
