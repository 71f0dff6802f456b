using CoGNeRe.Solvers.Heuristics;
using CoGNeRe.Solvers.Scheduling;
using CoGNeRe.Solvers.Search;

namespace CoGNeRe.Solvers.Algorithms.ColumnGeneration;

/// <summary>
/// Column generation with the recombined master under one cost model. Each round prices for the bound, and then either
/// concludes or prices for the policy and solves the master. Rounds grow geometrically, so the LP is solved rarely.
/// The first prices for the bound alone, since many proofs take less time than closing the first plan would.
/// </summary>
internal sealed class ColumnGeneration : IDisposable
{
    /// <summary>
    /// The plans that are greedy for W enter the master once the bound's search has cost this many of its solves.
    /// </summary>
    private const int LeadSpacing = 4;

    /// <summary>Closing those plans may cost one part in this many of that search.</summary>
    private const int LeadShare = 20;

    private readonly Session session;
    private readonly BoundSearch search;
    private HeuristicSchedule? schedule;
    private Improver? improver;
    private long roundEffort = Session.FirstRoundEffort, effortAtStart, effortAtLastLead;

    /// <param name="session">What the job's column generations share.</param>
    /// <param name="costs">The costs to minimise.</param>
    /// <param name="precision">How far below the optimum, relatively, the final bound may be. 0 means by rounding alone.</param>
    /// <param name="admissible">An estimate under these costs, or null for the problem's own ladder.</param>
    public ColumnGeneration(Session session, CostModel costs, double precision, IHeuristic? admissible = null)
    {
        this.session = session;
        var context = session.Context;
        var estimate = admissible ?? (schedule = new(context.Space, costs));
        search = new(context.Space, costs, estimate, context.Stats, precision, () => context.Incumbent.Offer(Values.Greedy));
        Builder = new(context, session.PolicyCompletion, costs);
    }

    public PolicyBuilder Builder { get; }

    public LowerBound Values => search.Values;

    /// <summary>Whether the builder's policy is proved optimal under these costs.</summary>
    public bool IsSolved => search.IsSolved;

    /// <summary>Whether rounds also look for better policies, unless a second core does.</summary>
    public bool Improves { get; init; }

    /// <summary>Starts again under other costs. The columns found so far stay.</summary>
    public void Restart(CostModel costs, IHeuristic? admissible = null)
    {
        schedule = admissible is null ? new(Values.Space, costs) : null;
        search.Restart(costs, admissible ?? schedule!);
        Builder.Master.Costs = costs;
        roundEffort = Session.FirstRoundEffort;
        effortAtStart = effortAtLastLead = search.Effort;
    }

    /// <param name="onBound">
    /// Gets the lower bound before any policy is offered, since it may be what proves giving up best.
    /// </param>
    public void Round(Action<double> onBound)
    {
        // Where closing is cheap, a robot gets a whole policy before any estimate is built.
        if (Improves && Builder.Figures is null && session.PolicyCompletion.HasCheapGuide)
            Builder.Extend(null, Session.LongestRoundEffort / 2);
        long before = search.Effort;
        while (search.Effort < before + roundEffort && !search.IsSolved)
        {
            if (schedule?.TryAdvance(search.Effort - effortAtStart) == true)
                Values.ReevaluateHeuristic();
            search.Step(roundEffort);
        }
        onBound(search.Bound);
        session.Spend(search.Effort - before);
        if (search.IsSolved)
            Builder.Conclude(search);
        else if (roundEffort > Session.FirstRoundEffort)
            PriceForPolicy();
        roundEffort = Math.Min(2 * roundEffort, Session.LongestRoundEffort);
    }

    public void Dispose() => Builder.Dispose();

    private void PriceForPolicy()
    {
        if (Improves && !session.TryUseSecondCore(Values.Costs))
        {
            improver ??= new(Builder, Values);
            improver.Advance(roundEffort);
        }
        long sinceLastLead = search.Effort - effortAtLastLead;
        if (sinceLastLead >= LeadSpacing * Builder.Master.LastEffort)
        {
            effortAtLastLead = search.Effort;
            Builder.Extend(Values.Greedy, sinceLastLead / LeadShare);
        }
    }
}
