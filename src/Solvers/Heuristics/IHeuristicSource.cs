namespace CoGNeRe.Solvers.Heuristics;

/// <summary>A family of heuristics. Each member returns nothing for a space that the family does not serve.</summary>
internal interface IHeuristicSource
{
    /// <summary>
    /// Admissible heuristics, each stronger and costlier than the one before. Capped at the penalty, each is a lower bound on
    /// the optimal value under <paramref name="costs"/>.
    /// </summary>
    IEnumerable<HeuristicStage> Stages(StateSpace space, CostModel costs) => [];

    /// <summary>A heuristic for greedy search that needs no costly preparation.</summary>
    IGuide? Guide(StateSpace space) => null;

    /// <summary>An estimate of the cheapest plan in the all-outcomes determinisation, for deterministic search.</summary>
    IHeuristic? ForPlans(StateSpace space, CostModel costs, bool admissible) => null;
}
