using CoGNeRe.Solvers.Heuristics;

namespace CoGNeRe.Solvers.Search;

/// <summary>
/// Raises W until the policy that is greedy for it is closed and costs exactly W. Greedy passes do most of the work. When
/// they stop finding new states, a lift of the greedy envelope either proves it optimal or shows where to go on. When
/// they cost far more than the states that they find, the searched region is doubled and lifted as a whole.
/// </summary>
internal sealed class BoundSearch
{
    /// <summary>Passes without a new state are worth going on with while values still move by this much, relatively.</summary>
    private const double SmallResidual = 1e-4;
    private const int MostIdlePasses = 12;

    /// <summary>
    /// Backups may cost this many times what the states cost to make and estimate, before the region is doubled.
    /// </summary>
    private const int BackupShare = 4;

    private readonly StateSpace space;
    private readonly GreedyPricing pass;
    private readonly SubMdpSolver lift;
    private readonly ReducedCostExpansion expansion;
    private readonly StateIndex envelope;

    /// <summary>
    /// In a whole space, the optimum under the costs before a restart. New costs as a rule change little of it.
    /// </summary>
    private PolicyTable? lastOptimum;
    private long effortAtWidening, estimateEffortAtStart;
    private int states, idlePasses;

    /// <param name="space">The space to search.</param>
    /// <param name="costs">The costs to minimise.</param>
    /// <param name="estimate">Where W starts. <see cref="Bound"/> is a bound only if this is admissible.</param>
    /// <param name="counters">Where plans and cycles are counted.</param>
    /// <param name="precision">How far below the optimum, relatively, the final bound may be. 0 means by rounding alone.</param>
    /// <param name="onProgress">Called now and then in a long step, when the greedy policy may be worth evaluating.</param>
    public BoundSearch(
        StateSpace space, CostModel costs, IHeuristic estimate, SolveCounters counters, double precision, Action? onProgress = null)
    {
        this.space = space;
        Values = new(space, costs, estimate);
        pass = new(Values, counters);
        lift = new(Values, precision, onProgress);
        expansion = new(Values);
        envelope = new(space);
    }

    public LowerBound Values { get; }

    public double Bound => Values[space.Initial];

    public bool IsSolved { get; private set; }

    /// <summary>Once solved, the states that the greedy policy can reach, breadth first.</summary>
    public ReadOnlySpan<StateId> Envelope => envelope.Members;

    /// <summary>Roughly how many nanoseconds the search has taken.</summary>
    public long Effort { get; private set; }

    /// <summary>Starts again under other costs, in the same memory. <see cref="Effort"/> keeps counting.</summary>
    public void Restart(CostModel costs, IHeuristic estimate)
    {
        if (IsSolved && space.IsFullyExpanded)
        {
            lastOptimum ??= new(space);
            for (var state = new StateId(0); state < space.StateCount; state = new(state + 1))
                lastOptimum[state] = Values.Greedy[state];
        }
        Values.Restart(costs, estimate);
        (IsSolved, states, idlePasses) = (false, 0, 0);
        (effortAtWidening, estimateEffortAtStart) = (Upkeep, Values.EstimateEffort);
    }

    /// <summary>
    /// Does one pass, which spends about <paramref name="allowance"/> at most on new states, and whatever lift is due.
    /// </summary>
    public void Step(long allowance = 10_000_000)
    {
        space.Budget.Check();
        long before = Clock;
        // Where every state is known there is nothing to save by searching, and ordered sweeps converge far sooner.
        if (space.IsFullyExpanded)
            Widen(int.MaxValue);
        else if (Upkeep - effortAtWidening > BackupShare * StateEffort)
            Widen(states);
        else
            Pass(allowance);
        Effort += Clock - before;
    }

    private long Clock => space.Effort + Values.EstimateEffort + Values.BackupEffort + lift.Effort;

    /// <summary>
    /// The effort spent on states already known. Lifts count extra: repeated ones mean a plateau, which only widening gets
    /// across.
    /// </summary>
    private long Upkeep => Values.BackupEffort + (8 * lift.Effort);

    /// <summary>
    /// What the states searched so far would cost to make and estimate, even if another search made them first.
    /// </summary>
    private long StateEffort =>
        20_000 + Values.EstimateEffort - estimateEffortAtStart + (states * (space.Effort / Math.Max(1, space.ExpandedCount)));

    private void Pass(long allowance)
    {
        pass.Run(allowance);
        states += pass.NewStates;
        idlePasses = pass.NewStates > 0 || pass.IsPartial ? 0 : idlePasses + 1;
        if (idlePasses > 0 && (pass.Residual < SmallResidual || idlePasses >= MostIdlePasses))
        {
            idlePasses = 0;
            IsSolved = lift.TryRaise(pass.Envelope, Values.Greedy) && lift.Encloses(envelope);
        }
    }

    private void Widen(int newStates)
    {
        var region = expansion.Region(newStates);
        states = Math.Max(states, region.Length);
        if (!lift.TryRaise(region, lastOptimum))
            throw new ArithmeticException("Policy iteration did not settle: the problem is beyond the precision of doubles.");
        IsSolved = lift.Encloses(envelope);
        effortAtWidening = Upkeep;
    }
}
