using CoGNeRe.Solvers.Algorithms.Dispatch.Pricing;
using CoGNeRe.Solvers.Algorithms.Dispatch.Results;

namespace CoGNeRe.Solvers.Algorithms.Dispatch.Proof;

/// <summary>
/// Closes the gap between the Lagrangian bound L and the best assignment. Any assignment costs at least L plus the reduced costs
/// of its columns, and none of those is negative. So one that costs less than L + δ has only columns of reduced cost below δ, and
/// a MIP over all of those columns either finds the optimum or proves that it is at least L + δ. Each stage takes in more of
/// them.
/// </summary>
internal sealed class GapClosing(SolveContext job, FleetProblem fleet, Pricer pricer, BestAssignment best, PricedRound round)
{
    /// <summary>The first MIP is small enough for its root to take about as long as the column generation did.</summary>
    private const int FirstColumnsPerMission = 8, FewestColumns = 400;

    /// <summary>Beyond this, HiGHS's root node alone takes longer than a dispatcher would wait.</summary>
    private const int MostColumns = 120_000;

    /// <summary>Each stage allows this many times the columns and the nodes of the last.</summary>
    private const int Growth = 4;

    private const int FirstNodes = 200;

    private readonly CandidateSearch search = new(job, fleet, pricer, round);

    private bool IsSettled => job.Incumbent.IsSettled;

    /// <summary>The δ that takes in every better assignment, with room for rounding.</summary>
    private double Gap => (best.Cost * (1 + Tolerances.FinalBound)) - round.Bound;

    /// <summary>Returns when the gap is small enough, or when no larger MIP is worth trying.</summary>
    public void Run()
    {
        int columns = Math.Max(FewestColumns, FirstColumnsPerMission * fleet.Missions.Count);
        for (int nodes = FirstNodes; !IsSettled; nodes *= Growth, columns *= Growth)
        {
            bool isLast = columns * Growth > MostColumns;
            if (!job.Budget.Borrow(part => RunStage(columns, isLast ? int.MaxValue : nodes, part)) || isLast)
                return;
        }
    }

    /// <summary>Returns whether a larger stage could do more.</summary>
    private bool RunStage(int mostColumns, int nodeLimit, Budget budget)
    {
        double reach = Gap;
        int[] lastSteps = LastSteps(reach);
        var set = search.Gather(
            reach, [.. lastSteps.Zip(fleet.Shared, (step, entry) => step * entry.QueueSeconds)], mostColumns, budget);
        bool isRelaxed = set.Candidates.Exists(IsRelaxed), isSolved = true;
        if (isRelaxed || set.Flows.Count > 0 || !CanRaiseBound(set))
        {
            // This MIP has only real columns, so it finds good assignments sooner than one that is there to prove a bound.
            var real = set.Candidates.Where(candidate => candidate.IsPolicy).Select(candidate => Candidate.Of(candidate.Column));
            isSolved = Solve(new([.. real], [], 0), completeBelow: null);
        }
        if (CanRaiseBound(set))
            isSolved = Solve(set, round.Bound + set.Reach);
        if (isRelaxed && isSolved && CanRaiseBound(set))
        {
            // The relaxation's optimum is no real assignment, so only the policies themselves can tell.
            reach = Math.Min(reach, Gap);
            set = search.Gather(reach, steepest: null, mostColumns, budget);
            isSolved = !CanRaiseBound(set) || Solve(set, round.Bound + set.Reach);
        }
        return !isSolved || set.Reach < reach;

        bool Solve(CandidateSet choices, double? completeBelow) =>
            new IntegerMaster(job, best, completeBelow).Solve(choices, lastSteps, nodeLimit);
    }

    private bool CanRaiseBound(CandidateSet set) =>
        !IsSettled && round.Bound + set.Reach > job.Incumbent.CostBound * (1 + Tolerances.FinalBound);

    private bool IsRelaxed(Candidate candidate) => !candidate.IsPolicy || candidate.LeastLoads.Zip(candidate.Column.Loads)
        .Any(load => load.First != load.Second && fleet.Shared[load.First.Entry].HasCapacity);

    /// <summary>
    /// For each entry, a step that its queue does not pass in an assignment within reach: n steps beyond the one that costs the
    /// price add queueSeconds × n(n − 1)/2 to the bound. The MIP's queue stops rising there, which can only lower its optimum.
    /// </summary>
    private int[] LastSteps(double reach) =>
    [
        .. fleet.Shared.Select((entry, index) => entry.QueueSeconds == 0 ? 0 : (int)Math.Min(
            2 + (round.Prices[index] / entry.QueueSeconds) + Math.Sqrt(2 * reach / entry.QueueSeconds),
            Math.Min(entry.Capacity, (double)entry.Moves.Length * pricer.Maps.Layers.Sum(layers => layers.Count)))),
    ];
}
