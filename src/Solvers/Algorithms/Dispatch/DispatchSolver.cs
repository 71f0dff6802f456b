using CoGNeRe.Solvers.Algorithms.Dispatch.Pricing;
using CoGNeRe.Solvers.Algorithms.Dispatch.Proof;
using CoGNeRe.Solvers.Algorithms.Dispatch.Results;

namespace CoGNeRe.Solvers.Algorithms.Dispatch;

/// <summary>
/// Decides who takes which mission, and by which way, by Dantzig-Wolfe decomposition. A column is one robot's policy for one
/// mission. <see cref="PriceSearch"/> finds the prices and the Lagrangian bound, and <see cref="GapClosing"/> the proof.
/// </summary>
/// <param name="solverFor">Picks the solver for one robot's mission.</param>
internal sealed class DispatchSolver(Func<PlanningRequest, ISolver> solverFor) : ISolver
{
    /// <summary>An hour: what it costs to leave a mission, or to have to fetch a robot.</summary>
    private const double UsualPenalty = 3600;

    public bool UsesSpace => false;

    public static bool Serves(PlanningRequest request) => request.Problem is FleetProblem;

    /// <summary>
    /// A site's choice of objective and algorithm is meant for single missions, and its other options carry over.
    /// </summary>
    public static SolveOptions Defaults(SolveOptions? site) => site is null
        ? new() { DeadEndPenalty = UsualPenalty }
        : site with { Objective = null, Algorithm = Algorithm.Cognere, Cognere = null };

    /// <exception cref="InputException">The request has a setting that a fleet cannot have.</exception>
    public static void Check(PlanningRequest request)
    {
        string? fault = request switch
        {
            { Options.Algorithm: not Algorithm.Cognere and var other } =>
                $"options.algorithm: '{JsonEnum.Name(other)}' plans for one robot. A fleet needs the default, 'cognere'.",
            { Options.Cognere: { } settings } when settings != new CognereOptions() =>
                "options.cognere: A fleet has a master of its own, which these settings do not apply to. Remove them.",
            { Objective: not Objective.FinitePenalty and var other } =>
                $"options.objective: A fleet cannot have '{JsonEnum.Name(other)}'. Its objective is 'finitePenalty', " +
                "in which risk, time and queueing add up. Raise options.deadEndPenalty to put more weight on risk.",
            { Constraints: { MinGoalProbability: not null } or { Budgets.Count: > 0 } } =>
                "constraints: A fleet cannot have constraints, because meeting them needs policies that draw at random. " +
                "Use a shared entry's 'capacity', a robot's 'battery' or options.deadEndPenalty.",
            _ => null,
        };
        if (fault is not null)
            throw new InputException(fault);
    }

    public void Solve(SolveContext context)
    {
        var fleet = (FleetProblem)context.Request.Problem;
        if (fleet.Robots.Count < fleet.Missions.Count)
            context.Incumbent.LowerProbabilityBound((double)fleet.Robots.Count / fleet.Missions.Count);
        var policies = new PolicyPricer(context, solverFor);
        var pricer = new Pricer(context, fleet, policies);
        var best = new BestAssignment(context, fleet, pricer);
        var round = new PriceSearch(context, fleet, pricer, policies, best).Run();
        best.ReportPrices();
        if (!context.Incumbent.IsSettled)
            best.OfferRounded(best.Columns.ToList(), sweeps: int.MaxValue, maySolve: true);
        new GapClosing(context, fleet, pricer, best, round).Run();
        if (context.Incumbent.Verdict is null)
        {
            context.Incumbent.Warn(
                "The assignment is not proved optimal: too many policies lie within the gap to try them all. Its figures are " +
                "exact, and the bound holds. Set options.relativeGap to stop sooner.");
        }
    }
}
