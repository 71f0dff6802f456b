using CoGNeRe.Solvers.Heuristics.Maps;
using CoGNeRe.Solvers.Heuristics.Ppddl;
using CoGNeRe.Solvers.Heuristics.Relaxations;

namespace CoGNeRe.Solvers.Heuristics.Catalog;

/// <summary>Picks the heuristics that serve a space. Where none does, the heuristic is 0 everywhere.</summary>
internal static class HeuristicCatalog
{
    /// <summary>The stages of all that serve a space follow each other in this order, so cheap families come first.</summary>
    private static readonly IHeuristicSource[] Sources =
    [
        new MapHeuristics(),
        new RelaxationHeuristics(),
        new PpddlSchedule(),
    ];

    /// <inheritdoc cref="IHeuristicSource.Stages"/>
    public static IEnumerable<HeuristicStage> Admissible(StateSpace space, CostModel costs) =>
        Sources.SelectMany(source => source.Stages(space, costs)).DefaultIfEmpty(new(0, () => new Blind()));

    /// <inheritdoc cref="IHeuristicSource.Guide"/>
    public static IGuide Guide(StateSpace space) => First(source => source.Guide(space)) ?? new Blind();

    /// <summary>A lower bound on the cost of every plan of the all-outcomes determinisation: h_max for PPDDL.</summary>
    public static IHeuristic Max(StateSpace space, CostModel costs) =>
        First(source => source.ForPlans(space, costs, admissible: true)) ?? new Blind();

    /// <summary>A closer estimate of that cost, which may be too high: h_add for PPDDL.</summary>
    public static IHeuristic Add(StateSpace space, CostModel costs) =>
        First(source => source.ForPlans(space, costs, admissible: false)) ?? new Blind();

    private static T? First<T>(Func<IHeuristicSource, T?> ask) => Sources.Select(ask).FirstOrDefault(found => found is not null);

    private sealed class Blind : IGuide
    {
        public double Of(StateId state) => 0;

        public bool IsHelpful(int action) => false;
    }
}
