using System.Globalization;
using CoGNeRe.Planning.Kinds.Maps.Missions;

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

    /// <summary>
    /// The review is cut off after this long, or half as long as the solve took if that is more. It is far more than a review
    /// usually takes, so that a cold or busy process gives the same warning.
    /// </summary>
    private const double LeastSeconds = 5;

    /// <summary>
    /// A solve that saw more states than this is too dear to repeat on the off chance. If it has passages, it is reviewed only if
    /// the same mission with all of them open, which takes a few searches, shows a detour too.
    /// </summary>
    private const int FewStates = 2000;

    /// <summary>The warning for a solve that has ended, if it calls for one.</summary>
    public static string? Of(
        PlanningRequest request, SolveResult result, Func<PlanningRequest, Budget, SolveResult> solve,
        CancellationToken cancellation)
    {
        if (request is not { Problem: MapProblem { Mission: var mission }, Objective: Objective.Mcmp, Constraints: null }
            || result is not { StopReason: StopReason.Optimal or StopReason.GapReached, Best.Snapshot: var safest }
            || mission.Places.IsSafe)
        {
            return null;
        }

        var options = request.Options with
        {
            Algorithm = Algorithm.Cognere,
            Cognere = null,
            ReplanPenalty = null,
            RelativeGap = Gap,
            Threads = 1,
            TimeLimitSeconds = Math.Min(
                Math.Max(LeastSeconds, safest.ElapsedSeconds / 2), request.Options.TimeLimitSeconds - safest.ElapsedSeconds),
        };
        var budget = options.MakeBudget(cancellation);
        if (safest.Stats.States > FewStates && mission.Passages.Count is > 0 and var passages)
        {
            var allOpen = mission.Start with { Known = Knowledge.Of(passages, open: Enumerable.Range(0, passages), blocked: []) };
            var easier = new PlanningRequest(new MapProblem(mission with { Start = allOpen })) { Options = options };
            if (solve(easier, budget).Best?.Snapshot is not { } ifOpen || Review(easier, ifOpen, solve, budget) is null)
                return null;
        }
        return Review(request with { Options = options }, safest, solve, budget);
    }

    private static string? Review(
        PlanningRequest request, Snapshot safest, Func<PlanningRequest, Budget, SolveResult> solve, Budget budget)
    {
        double quickEnough = safest.McmpCost / (1 + MuchTime), penalty = (safest.McmpCost - quickEnough) / SlightRisk;
        for (int round = 0; round < MostSolves && NumberRange.Positive.Holds(penalty) && !budget.IsSpent; round++)
        {
            var options = request.Options with { Objective = Objective.FinitePenalty, DeadEndPenalty = penalty };
            var other = solve(request with { Options = options }, budget).Best?.Snapshot;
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
