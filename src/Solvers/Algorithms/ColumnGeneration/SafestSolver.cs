using CoGNeRe.Planning.Kinds.Explicit;
using CoGNeRe.Solvers.Heuristics;
using CoGNeRe.Solvers.Search;

namespace CoGNeRe.Solvers.Algorithms.ColumnGeneration;

/// <summary>
/// The objectives that put the goal probability first. The same master with free actions and a penalty of 1 proves the
/// least risk. With real costs and a penalty D, it proves that a policy of risk at most r costs at least W − D·r. Once D
/// is so high that the finite-penalty optimum is as safe as any policy, that bound meets the MCMP cost.
/// </summary>
internal sealed class SafestSolver : IDisposable
{
    /// <summary>
    /// The first penalty is this many times the first plan's cost, and each later one this many times the last.
    /// </summary>
    private const double PenaltyFactor = 32;

    /// <summary>
    /// The first penalty where the first plan is nearly free. The request's own means nothing to these objectives.
    /// </summary>
    private const double LeastPenalty = 500;

    /// <summary>Where raising the penalty has proved nothing, making all states may take this many nanoseconds.</summary>
    private const long ExpansionEffort = 200_000_000;

    /// <summary>Beyond this many raises, the penalty swamps the costs in a double.</summary>
    private const int MostRaises = 11;

    /// <summary>The relative error allowed for in W, which the subtraction of D·r would otherwise magnify.</summary>
    private const double Rounding = 2e-14;

    private readonly Session session;
    private readonly Incumbent incumbent;
    private readonly ColumnGeneration cheapest, safest;
    private double leastRisk;

    public SafestSolver(Session session)
    {
        (this.session, incumbent) = (session, session.Context.Incumbent);
        cheapest = new(session, new(HighPenalty(session)), precision: 0) { Improves = true };
        safest = new(session, CostModel.Risk, precision: 0);
    }

    private bool IsRiskProved => safest.IsSolved || incumbent.Figures?.Risk <= leastRisk * (1 + Tolerances.ValueTie);

    /// <summary>A penalty at which few shortcuts are worth a risk.</summary>
    public static double HighPenalty(Session session) =>
        Math.Max(LeastPenalty, PenaltyFactor * session.PolicyCompletion.FirstPlanCost);

    public void Solve()
    {
        bool wantsCost = incumbent.Ranking.Objective.MinimisesCost;
        while (session.GoesOn && !(IsRiskProved && (cheapest.IsSolved || !wantsCost)))
        {
            if (!cheapest.IsSolved)
                Round(cheapest);
            // While the policy has met no dead end, closing it may yet make it sure, and that needs no proof.
            if (!IsRiskProved && (cheapest.IsSolved || incumbent.Figures is not { DeadEndProbability: 0 }))
                safest.Round(bound => incumbent.LowerProbabilityBound(1 - (leastRisk = bound)));
        }
        if (!wantsCost || !cheapest.IsSolved)
            return;
        bool isExplicit = session.Context.Space is ExplicitSpace;
        if (isExplicit && safest.IsSolved && !incumbent.IsSettled)
            KeepToSafeChoices(safest.Values);
        RaisePenalty();
        if (!(isExplicit && safest.IsSolved) && !incumbent.IsSettled && TrySolveEveryRisk() is { } risks)
            KeepToSafeChoices(risks);
    }

    public void Dispose()
    {
        cheapest.Dispose();
        safest.Dispose();
    }

    private void KeepToSafeChoices(LowerBound risks) =>
        incumbent.RaiseCostBound(new SafeChoices(risks).Solve(incumbent), risks[risks.Space.Initial]);

    /// <summary>The least risk of every state, or null if there are too many.</summary>
    private LowerBound? TrySolveEveryRisk()
    {
        var space = session.Context.Space;
        long limit = space.Effort + ExpansionEffort;
        for (int state = 0; state < space.StateCount && space.Effort < limit; state++)
            space.Choices(new(state));
        if (!space.IsFullyExpanded)
            return null;
        var search = new BoundSearch(space, CostModel.Risk, new GraphDistance(space, CostModel.Risk), new(), precision: 0);
        search.Step();
        return search.IsSolved ? search.Values : null;
    }

    private void RaisePenalty()
    {
        var estimate = new RaisedPenalty(cheapest.Values, safest.Values);
        using var raised = new ColumnGeneration(session, cheapest.Values.Costs, precision: 0, estimate);
        var last = cheapest;
        for (int raises = 0; raises < MostRaises && IsLessSafe(last) && session.GoesOn; raises++, last = raised)
        {
            estimate.Penalty = PenaltyFactor * last.Values.Costs.Penalty;
            raised.Restart(new(estimate.Penalty), estimate);
            while (!raised.IsSolved && session.GoesOn)
                Round(raised);
        }
        // A policy that gives up at once was refused while its bounds were still to come.
        if (last.IsSolved && incumbent.Figures is null)
            incumbent.Offer(last.Builder.Policy);
    }

    private bool IsLessSafe(ColumnGeneration generation) =>
        generation.Builder.Figures is { } found && incumbent.Figures is { } best
            && incumbent.Ranking.CompareSafety(found, best) < 0;

    private void Round(ColumnGeneration generation)
    {
        double bound = 0;
        generation.Round(value => bound = value);
        if (incumbent.Figures is not { } best)
            return;
        double charge = generation.Values.Costs.Penalty * best.Risk;
        incumbent.RaiseCostBound(bound - (charge * (1 + Rounding)), best.Risk);
    }

    /// <summary>
    /// A policy's cost under a higher penalty is its cost under the lower one, plus the difference times its risk.
    /// </summary>
    private sealed class RaisedPenalty(LowerBound cost, LowerBound risk) : IHeuristic
    {
        public double Penalty { get; set; }

        public long WorkPerCall => 1000;

        public double Of(StateId state) =>
            risk[state] >= 1 ? Penalty : cost[state] + ((Penalty - cost.Costs.Penalty) * risk[state]);
    }
}
