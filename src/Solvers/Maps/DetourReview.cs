using System.Globalization;

namespace CoGNeRe.Solvers.Maps;

/// <summary>
/// Finds out whether <c>mcmp</c>, which takes any detour for any gain in safety, has paid much time for next to nothing.
/// </summary>
/// <remarks>
/// It looks for a quicker policy under a finite penalty: the one at which a tenth of the time is worth just the slight risk. If
/// the best policy there takes more risk than that, the penalty is raised until that policy no longer wins. The warning quotes
/// the evaluated figures of what it found.
/// </remarks>
internal static class DetourReview
{
    private const double MuchTime = 0.1, SlightRisk = 0.001;

    /// <summary>Each rules out one corner of the trade between time and risk, of which maps have few.</summary>
    private const int MostSolves = 4;

    /// <summary>A quicker policy need not be proved best, only found.</summary>
    private const double Gap = 0.01;

    /// <summary>The review may take this long, or half as long as the solve did if that is more.</summary>
    private const double LeastSeconds = 0.25;

    /// <summary>The warning for a solve that has ended, if it calls for one.</summary>
    public static string? Of(
        PlanningRequest request, SolveResult result, Func<PlanningRequest, Budget, SolveResult> solve,
        CancellationToken cancellation)
    {
        if (request is not { Problem: MapProblem { Mission.Places.IsSafe: false }, Objective: Objective.Mcmp, Constraints: null }
            || result is not { StopReason: StopReason.Optimal or StopReason.GapReached, Best.Snapshot: { McmpCost: > 0 } safest })
        {
            return null;
        }

        double seconds = Math.Min(
            Math.Max(LeastSeconds, safest.ElapsedSeconds / 2), request.Options.TimeLimitSeconds - safest.ElapsedSeconds);
        var options = request.Options with
        {
            Algorithm = Algorithm.Cognere,
            Cognere = null,
            Objective = Objective.FinitePenalty,
            ReplanPenalty = null,
            RelativeGap = Gap,
            Threads = 1,
            TimeLimitSeconds = seconds,
        };
        var budget = options.MakeBudget(cancellation);
        double quickEnough = safest.McmpCost / (1 + MuchTime), penalty = (safest.McmpCost - quickEnough) / SlightRisk;
        for (int round = 0; round < MostSolves && penalty <= NumberRange.Largest && !budget.IsSpent; round++)
        {
            var bolder = request with { Options = options with { DeadEndPenalty = penalty } };
            var other = solve(bolder, budget).Best?.Snapshot;
            if (other is not { ReplanProbability: 0 } || other.McmpCost >= quickEnough)
                return null;
            double risk = safest.GoalProbability - other.GoalProbability;
            if (risk < SlightRisk)
                return other.GoalProbability > 0 ? Warning(safest, other, risk, penalty) : null;
            penalty = Math.Max(penalty * (1 + MuchTime), (safest.McmpCost - other.McmpCost) / risk * (1 + Gap));
        }
        return null;
    }

    private static string Warning(Snapshot safest, Snapshot quicker, double risk, double penalty) => string.Create(
        CultureInfo.InvariantCulture,
        $"The objective 'mcmp' takes a detour for a slight gain in safety: {safest.McmpCost:0.#} s in place of " +
        $"{quicker.McmpCost:0.#} s, for {risk:G2} more goal probability. To trade risk for time, set objective to " +
        $"'finitePenalty' and deadEndPenalty to the seconds that a lost mission is worth. At {penalty:0} it would not detour.");
}
