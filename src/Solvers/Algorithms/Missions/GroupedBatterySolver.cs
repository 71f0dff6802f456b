using CoGNeRe.Planning.Evaluation;
using CoGNeRe.Solvers.Heuristics.Catalog;
using CoGNeRe.Solvers.Search;

namespace CoGNeRe.Solvers.Algorithms.Missions;

/// <summary>
/// Solves a mission whose battery levels are grouped. With each drain rounded up, every policy is safe for the true robot, but a
/// bound says nothing of it. With each drain rounded down it is the other way round. So the policies come from solving the first
/// and the bounds from solving the second, and the job is optimal only if the two meet.
/// </summary>
/// <param name="create">Makes the algorithm that the request asks for.</param>
internal sealed class GroupedBatterySolver(Func<ISolver> create) : ISolver
{
    /// <summary>
    /// The penalty of the MCMP bound is this many times the policy's cost, so that few shortcuts are worth their risk.
    /// </summary>
    private const double PenaltyFactor = 32;

    public static bool Serves(PlanningRequest request) => request.Problem is MapProblem { IsExact: false };

    public void Solve(SolveContext context)
    {
        var (request, incumbent) = (context.Request, context.Incumbent);
        var mission = ((MapProblem)request.Problem).Mission;
        if (request.Objective == Objective.FinitePenalty)
        {
            var unlimited = new MapProblem(mission with { Battery = null }).CreateSpace(context.Budget, mergeStates: false);
            double bound = HeuristicCatalog.Admissible(unlimited, context.Costs()).First().Build().Of(unlimited.Initial);
            incumbent.RaiseCostBound(Math.Min(bound, request.Options.DeadEndPenalty) * (1 - Tolerances.ValueTie));
        }
        var forwarder = new Forwarder(incumbent);
        using (var cautious = new Incumbent(request, context.Budget, context.Stats, null, null) { Reporters = [forwarder] })
            create().Solve(context with { Incumbent = cautious });
        if (!incumbent.IsSettled)
            Bound(context, request with { Problem = new MapProblem(mission with { Battery = mission.Battery!.RoundedDown() }) });
        if (incumbent.Figures is null)
            incumbent.OfferRules(new([new(mission.Describe(mission.Start), [new(null, 1)])]));
        if (incumbent.Verdict is null)
            incumbent.Warn("The gap that is left is what grouping the battery's levels may cost. More time would not close it.");
    }

    private void Bound(SolveContext context, PlanningRequest relaxed)
    {
        var incumbent = context.Incumbent;
        var (verdict, proved) = Prove(context, relaxed);
        if (verdict == StopReason.Unsolvable)
            incumbent.DeclareUnsolvable(context.Space);
        if (verdict == StopReason.Infeasible)
            incumbent.DeclareInfeasible("minGoalProbability cannot be met, even with each move's energy rounded down.");
        if (proved is null)
            return;
        incumbent.LowerProbabilityBound(proved.ProbabilityBound);
        if (relaxed.Objective == Objective.FinitePenalty)
        {
            incumbent.RaiseCostBound(proved.CostBound ?? 0);
        }
        else if (relaxed.Objective == Objective.Mcmp && incumbent.Figures is { } best)
        {
            // The relaxation's bound is one on policies as safe as its own. For a riskier one, a finite penalty gives the bound.
            double penalty = PenaltyFactor * Math.Max(1, best.McmpCost);
            var options =
                relaxed.Options with { Objective = Objective.FinitePenalty, DeadEndPenalty = penalty, ReplanPenalty = null };
            double bound = proved.GoalProbability - best.GoalProbability <= Tolerances.ProbabilityTie
                ? proved.CostBound ?? 0
                : (Prove(context, relaxed with { Options = options }).Last?.CostBound ?? 0) - (penalty * best.Risk);
            incumbent.RaiseCostBound(bound, best.Risk);
        }
    }

    private (StopReason? Verdict, Snapshot? Last) Prove(SolveContext job, PlanningRequest relaxed)
    {
        using var hopeful = new Incumbent(relaxed, job.Budget, job.Stats, null, null);
        var context = new SolveContext(relaxed, job.Budget, hopeful, job.Stats);
        create().Solve(context);
        if (hopeful.Verdict is StopReason.Optimal or StopReason.GapReached)
            GiveUpReview.Run(context);
        return (hopeful.Verdict, hopeful.Finish()?.Snapshot);
    }

    /// <summary>Passes each new best policy on to the job's own incumbent, and none of the bounds.</summary>
    private sealed class Forwarder(Incumbent job) : IPolicyReporter
    {
        public Func<Snapshot, Snapshot> Describe(PolicyTable policy, PolicyEvaluator evaluator, PolicyFigures figures)
        {
            job.Offer(policy);
            return snapshot => snapshot;
        }
    }
}
