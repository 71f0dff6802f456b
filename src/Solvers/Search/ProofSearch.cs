using CoGNeRe.Solvers.Heuristics;
using CoGNeRe.Solvers.Scheduling;

namespace CoGNeRe.Solvers.Search;

/// <summary>
/// Drives a <see cref="BoundSearch"/> with the problem's own heuristics, and is its heuristic. If the proof is slow to come and
/// many states turn out symmetric, a <see cref="QuotientSearch"/> takes over, and hands back once it has filled in the optimal
/// policy.
/// </summary>
internal sealed class ProofSearch(StateSpace space, CostModel costs, double precision) : IHeuristic
{
    /// <summary>
    /// Symmetry is looked for after this much search, so that easy problems never pay for it, and once more later.
    /// </summary>
    private static readonly long[] Trials = [2 * RoundSchedule.FirstRound, RoundSchedule.LongestRound];

    private readonly HeuristicSchedule schedule = new(space, costs);
    private QuotientSearch? quotient;
    private int trials;

    public long WorkPerCall => quotient?.WorkPerCall ?? schedule.WorkPerCall;

    /// <summary>A bound at the initial state, which may be above the full search's own.</summary>
    public double Bound => quotient?.Bound ?? 0;

    /// <summary>Whether an optimal policy is known and is being written out, so that no other is worth looking for.</summary>
    public bool IsUnfolding => quotient is { IsSolved: true, IsDone: false };

    public double Of(StateId state) => quotient?.Of(state) ?? schedule.Of(state);

    /// <summary>Builds whatever a search that has cost this much has earned.</summary>
    public void Prepare(LowerBound values, long searchWork)
    {
        if (quotient is null && trials < Trials.Length && searchWork >= Trials[trials] && !space.IsFullyExpanded)
            (quotient, trials) = (QuotientSearch.IfWorthwhile(values, precision), trials + 1);
        if (quotient is not null)
            quotient.AdvanceHeuristic(searchWork);
        else if (schedule.TryAdvance(searchWork))
            values.ReevaluateHeuristic();
    }

    public void Step(BoundSearch search, long work)
    {
        if (quotient is not { IsDone: false })
        {
            search.Step(work);
            return;
        }
        quotient.Step(work);
        if (quotient.IsDone)
            search.Values.ReevaluateHeuristic();
    }

    /// <summary>Spends about this much work on bringing the full search's greedy policy up to date.</summary>
    public void UpdateGreedyPolicy(long work) => quotient?.Unfold(work);
}
