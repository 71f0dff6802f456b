using CoGNeRe.Planning.Kinds.Maps;
using CoGNeRe.Planning.Kinds.Ppddl.States;
using CoGNeRe.Solvers.Heuristics.Maps;
using CoGNeRe.Solvers.Heuristics.Pdbs;
using CoGNeRe.Solvers.Heuristics.Relaxations;

namespace CoGNeRe.Solvers.Heuristics;

/// <summary>Picks the estimates that suit a kind of problem.</summary>
internal static class HeuristicCatalog
{
    /// <summary>
    /// Admissible estimates, each stronger and costlier than the one before and built only when asked for. There is at
    /// least one. Capped at the penalty, each is a lower bound on the optimal value under <paramref name="costs"/>.
    /// </summary>
    public static IEnumerable<HeuristicStage> Admissible(StateSpace space, CostModel costs) => space switch
    {
        MapSpace map => MapHeuristics.Admissible(map, costs),
        PpddlSpace ppddl => PdbSchedule.Stages(ppddl, costs),
        _ => [new(0, () => new Blind())],
    };

    /// <summary>An estimate for greedy search that needs no costly preparation.</summary>
    public static IGuide Guide(StateSpace space) => space switch
    {
        PpddlSpace ppddl => new FfHeuristic(ppddl),
        MapSpace map => MapHeuristics.Guide(map),
        _ => new Blind(),
    };

    /// <summary>
    /// h_max, which bounds the cost of every plan of the all-outcomes determinisation. Zero unless the problem is PPDDL.
    /// </summary>
    public static IHeuristic Max(StateSpace space, CostModel costs) =>
        space is PpddlSpace ppddl ? RelaxedHeuristic.Max(ppddl, costs) : new Blind();

    /// <summary>h_add, which may overestimate. Zero unless the problem is PPDDL.</summary>
    public static IHeuristic Add(StateSpace space, CostModel costs) =>
        space is PpddlSpace ppddl ? RelaxedHeuristic.Add(ppddl, costs) : new Blind();

    private sealed class Blind : IGuide
    {
        public double Of(StateId state) => 0;

        public bool IsHelpful(int action) => false;
    }
}
