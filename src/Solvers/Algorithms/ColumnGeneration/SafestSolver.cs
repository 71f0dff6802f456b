using CoGNeRe.Solvers.Heuristics;
using CoGNeRe.Solvers.Search;

namespace CoGNeRe.Solvers.Algorithms.ColumnGeneration;

/// <summary>
/// The objectives that put the goal probability first. A policy's risk is its chance of missing the goal. With free actions and a
/// penalty of 1, cost is risk, so the same algorithm proves the least risk. With real costs and a penalty D, it proves that a
/// policy of risk at most r costs at least W − D·r. Once D is so high that the best policy under it is as safe as any, that bound
/// meets the MCMP cost.
/// </summary>
internal sealed class SafestSolver : IDisposable
{
    /// <summary>
    /// The first penalty is this many times the first plan's cost, and each later one this many times the last. Each penalty
    /// costs a solve, so the steps are large.
    /// </summary>
    private const double PenaltyFactor = 32;

    /// <summary>
    /// The first penalty where the first plan is nearly free. The request's own means nothing to these objectives.
    /// </summary>
    private const double LeastPenalty = 500;

    /// <summary>Where raising the penalty has proved nothing, expanding all states may take about a fifth of a second.</summary>
    private const long ExpansionWork = 200_000_000;

    /// <summary>Beyond this many raises, the penalty swamps the costs in a double.</summary>
    private const int MostRaises = 11;

    private readonly Session session;
    private readonly Incumbent incumbent;
    private readonly ColumnGenerator cheapest, safest;
    private double leastRisk;

    public SafestSolver(Session session)
    {
        (this.session, incumbent) = (session, session.Context.Incumbent);
        cheapest = new(session, new(HighPenalty(session)), precision: 0) { Improves = true };
        safest = new(session, CostModel.Risk, Tolerances.FinalBound);
    }

    private bool IsRiskProved => safest.IsSolved || incumbent.Figures?.Risk <= leastRisk * (1 + Tolerances.ValueTie);

    /// <summary>A penalty at which few shortcuts are worth a risk.</summary>
    public static double HighPenalty(Session session) =>
        Math.Max(LeastPenalty, PenaltyFactor * session.Completion.FirstPlanCost);

    public void Solve()
    {
        bool wantsCost = incumbent.Ranking.Objective.MinimisesCost;
        while (session.GoesOn && !(IsRiskProved && (cheapest.IsSolved || !wantsCost)))
        {
            if (!cheapest.IsSolved)
                Round(cheapest);
            // While the policy has met no dead end, completing it may yet make it certain, and that needs no proof.
            if (!IsRiskProved && (cheapest.IsSolved || incumbent.Figures is not { DeadEndProbability: 0 }))
                safest.Round(bound => incumbent.LowerProbabilityBound(1 - (leastRisk = bound)));
        }
        if (!wantsCost || !cheapest.IsSolved)
            return;
        if (!incumbent.IsSettled && safest.Search.ShortfallEverywhere is not null)
            KeepToSafeChoices(safest.Search);
        // Where every state is known, risks right to the last digits cost less than higher penalties do.
        bool hasExactRisks = safest.Search.ShortfallEverywhere <= Tolerances.MergedTies;
        if (!hasExactRisks && session.Context.Space.IsFullyExpanded)
            hasExactRisks = TryKeepToSafeChoicesExactly();
        RaisePenalty();
        if (!hasExactRisks)
            TryKeepToSafeChoicesExactly();
    }

    public void Dispose()
    {
        cheapest.Dispose();
        safest.Dispose();
    }

    private void KeepToSafeChoices(BoundSearch risks) =>
        incumbent.RaiseCostBound(new SafeChoices(risks.Values, risks.ShortfallEverywhere ?? 1).Solve(incumbent), risks.Bound);

    /// <summary>Finds the least risk of every state first, unless there are too many or enough is proved already.</summary>
    private bool TryKeepToSafeChoicesExactly()
    {
        if (incumbent.IsSettled)
            return false;
        var space = session.Context.Space;
        var allowance = space.Budget.Work.Allow(ExpansionWork);
        for (int state = 0; state < space.StateCount && !allowance.IsSpent; state++)
            space.Choices(new(state));
        if (!space.IsFullyExpanded)
            return false;
        var search = new BoundSearch(space, CostModel.Risk, new GraphDistance(space, CostModel.Risk), precision: 0);
        search.Step();
        KeepToSafeChoices(search);
        return true;
    }

    private void RaisePenalty()
    {
        var heuristic = new RaisedPenalty(cheapest.Values, safest.Values);
        using var raised = new ColumnGenerator(session, cheapest.Values.Costs, precision: 0, heuristic);
        var last = cheapest;
        for (int raises = 0; raises < MostRaises && IsLessSafe(last) && session.GoesOn; raises++, last = raised)
        {
            heuristic.Penalty = PenaltyFactor * last.Values.Costs.Penalty;
            raised.Restart(new(heuristic.Penalty), heuristic);
            while (!raised.IsSolved && session.GoesOn)
                Round(raised);
        }
        // A policy that gives up at once was refused while its bounds were still to come.
        if (last.IsSolved && incumbent.Figures is null)
            incumbent.Offer(last.Builder.Policy);
    }

    private bool IsLessSafe(ColumnGenerator generation) =>
        generation.Builder.Figures is { } found && incumbent.Figures is { } best
            && incumbent.Ranking.CompareSafety(found, best) < 0;

    private void Round(ColumnGenerator generation)
    {
        double bound = 0;
        generation.Round(value => bound = value);
        if (incumbent.Figures is not { } best)
            return;
        // The subtraction would magnify the rounding error of W, so that is taken off as well.
        double charge = generation.Values.Costs.Penalty * best.Risk;
        incumbent.RaiseCostBound(bound - (charge * (1 + Tolerances.BackupRounding)), best.Risk);
    }

    /// <summary>
    /// A policy's cost under a higher penalty is its cost under the lower one, plus the difference times its risk.
    /// </summary>
    private sealed class RaisedPenalty(LowerBound cost, LowerBound risk) : IHeuristic
    {
        public double Penalty { get; set; }

        /// <summary>Each of the two bounds may have to ask its own heuristic.</summary>
        public long WorkPerCall => 1000;

        public double Of(StateId state) =>
            risk[state] >= 1 ? Penalty : cost[state] + ((Penalty - cost.Costs.Penalty) * risk[state]);
    }
}
