using CoGNeRe.Planning.Kinds.Ppddl.States;

namespace CoGNeRe.Solvers.Heuristics.Relaxations;

/// <summary>The heuristics of PPDDL's delete relaxation: h_FF to guide, and h_max and h_add for deterministic search.</summary>
internal sealed class RelaxationHeuristics : IHeuristicSource
{
    public IGuide? Guide(StateSpace space) => space is PpddlSpace ppddl ? TieredGuide.For(ppddl) : null;

    public IHeuristic? ForPlans(StateSpace space, CostModel costs, bool admissible) =>
        space is not PpddlSpace ppddl ? null
        : admissible ? RelaxedHeuristic.Max(ppddl, costs)
        : RelaxedHeuristic.Add(ppddl, costs);
}
