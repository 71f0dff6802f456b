using CoGNeRe.Planning.Ppddl;
using CoGNeRe.Solvers.Estimates.Patterns;

namespace CoGNeRe.Solvers.Estimates;

/// <summary>Picks the estimates that suit a kind of problem.</summary>
internal static class Estimators
{
    /// <summary>
    /// Admissible estimates, each stronger and costlier than the one before and built only when asked for. There is at
    /// least one. Capped at the penalty, each is a lower bound on the optimal value under <paramref name="costs"/>.
    /// </summary>
    public static IEnumerable<Rung> Admissible(StateSpace space, CostModel costs) => space switch
    {
        MapSpace map => MapEstimates.Admissible(map, costs),
        PpddlSpace ppddl => PatternLadder.Rungs(ppddl, costs),
        _ => [new(0, () => new Blind())],
    };

    /// <summary>An estimate for greedy search that needs no costly preparation.</summary>
    public static IGuide Guide(StateSpace space) => space switch
    {
        PpddlSpace ppddl => new RelaxedPlanGuide(ppddl),
        MapSpace map => MapEstimates.Guide(map),
        _ => new Blind(),
    };

    /// <summary>
    /// h_max, which bounds the cost of every plan of the all-outcomes determinisation. Zero unless the problem is PPDDL.
    /// </summary>
    public static IEstimate Max(StateSpace space, CostModel costs) =>
        space is PpddlSpace ppddl ? RelaxedEstimate.Max(ppddl, costs) : new Blind();

    /// <summary>h_add, which may overestimate. Zero unless the problem is PPDDL.</summary>
    public static IEstimate Add(StateSpace space, CostModel costs) =>
        space is PpddlSpace ppddl ? RelaxedEstimate.Add(ppddl, costs) : new Blind();

    private sealed class Blind : IGuide
    {
        public double Of(StateId state) => 0;

        public bool IsHelpful(int action) => false;
    }
}
