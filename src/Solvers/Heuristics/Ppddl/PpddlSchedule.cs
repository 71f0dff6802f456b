using CoGNeRe.Planning.Kinds.Ppddl.States;

namespace CoGNeRe.Solvers.Heuristics.Ppddl;

/// <summary>
/// The admissible heuristics for PPDDL. Their work is counted from sizes and steps, never timed, so runs repeat.
/// </summary>
internal sealed class PpddlSchedule : IHeuristicSource
{
    /// <summary>The last round takes about this many nanoseconds. Its abstractions then hold a few million transitions.</summary>
    private const long LongestRound = 3_000_000_000;

    private const int RoundGrowth = 3;

    IEnumerable<HeuristicStage> IHeuristicSource.Stages(StateSpace space, CostModel costs) =>
        space is PpddlSpace ppddl ? Stages(ppddl, costs) : [];

    /// <summary>
    /// First h_max, which needs only the relaxation. Then the goal's variables, for which mutexes take a few passes over the
    /// actions. Then rounds of refinement, each three times as long as the last. A round waits until the search has cost
    /// twice its own length, or six times if the last one gained nothing, so useless rounds slow a search by about a quarter.
    /// </summary>
    private static IEnumerable<HeuristicStage> Stages(PpddlSpace space, CostModel costs)
    {
        var portfolio = new Portfolio(space, costs);
        yield return new(0, () => portfolio.Max);

        var task = space.HeuristicTask.Task;
        long first = 600_000 + (task.Actions.Length * (2000L + (50 * task.Words)));
        yield return new(first, () => portfolio.Begin(4 * first));
        for (long work = 2 * first; work <= LongestRound; work *= RoundGrowth)
        {
            long length = work;
            yield return new((portfolio.IsGaining ? 2 : 6) * length, () => portfolio.Improve(length));
        }
    }
}
