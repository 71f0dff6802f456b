using CoGNeRe.Planning.Kinds.Ppddl.States;
using CoGNeRe.Solvers.Heuristics.Relaxations;

namespace CoGNeRe.Solvers.Heuristics.Pdbs;

/// <summary>
/// The admissible estimates for PPDDL. Their efforts are counted from sizes and steps, never timed, so runs repeat.
/// </summary>
internal sealed class PdbSchedule : IHeuristicSource
{
    /// <summary>The last round takes about this many nanoseconds. Its abstractions then hold a few million transitions.</summary>
    private const long LongestRound = 3_000_000_000;

    private const int RoundGrowth = 3;

    IEnumerable<HeuristicStage> IHeuristicSource.Stages(StateSpace space, CostModel costs) =>
        space is PpddlSpace ppddl ? Stages(ppddl, costs) : [];

    /// <summary>
    /// First h_max, which needs only the relaxation. Then the goal's variables, for which mutexes take a few passes over the
    /// actions. Then rounds of refined patterns, each three times as long as the last. A round waits until the search has cost
    /// twice its own length, or six times if the last one gained nothing, so useless patterns slow a search by about a quarter.
    /// </summary>
    public static IEnumerable<HeuristicStage> Stages(PpddlSpace space, CostModel costs)
    {
        var max = new Lazy<RelaxedHeuristic>(() => RelaxedHeuristic.MaxWithRetries(space, costs), isThreadSafe: false);
        var patterns = new Lazy<PatternCollection>(() => new(space, costs, max.Value), isThreadSafe: false);
        yield return new(0, () => max.Value);

        long first = 600_000 + (space.Task.Actions.Length * (2000L + (50 * space.Task.Words)));
        yield return new(first, () => patterns.Value.Begin(4 * first));
        for (long work = 2 * first; work <= LongestRound; work *= RoundGrowth)
        {
            long length = work;
            bool isPromising = !patterns.IsValueCreated || patterns.Value.IsGaining;
            yield return new((isPromising ? 2 : 6) * length, () => patterns.Value.Improve(length));
        }
    }
}
