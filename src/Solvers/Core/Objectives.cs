namespace CoGNeRe.Solvers.Core;

/// <summary>What an <see cref="Objective"/> asks for. Solvers go by these properties and never by its name.</summary>
internal interface IObjective
{
    /// <summary>Whether the cost is part of the optimum, and so has a bound and a gap.</summary>
    bool MinimisesCost { get; }

    /// <summary>Whether the goal probability comes first, and so has a gap. If not, a penalty puts a price on risk.</summary>
    bool MaximisesProbability { get; }

    /// <summary>The cost that is minimised, or that breaks ties.</summary>
    double Cost(PolicyFigures figures, double fpCost);

    /// <summary>Puts three comparisons of two policies in their order of importance.</summary>
    (int First, int Second, int Third) Order(int cheaper, int safer, int tieBreak);

    /// <summary>The one finite-penalty problem that has the same optimum, or null if it takes more than one.</summary>
    CostModel? AsSingleCost(SolveOptions options);
}

/// <summary>The objectives.</summary>
internal static class Objectives
{
    private static readonly Dictionary<Objective, IObjective> All = new()
    {
        [Objective.FinitePenalty] = new FinitePenalty(),
        [Objective.MaxProbability] = new MaxProbability(),
        [Objective.Mcmp] = new Mcmp(),
    };

    public static IObjective Of(PlanningRequest request) => All[request.Objective];

    private sealed class FinitePenalty : IObjective
    {
        public bool MinimisesCost => true;

        public bool MaximisesProbability => false;

        public double Cost(PolicyFigures figures, double fpCost) => fpCost;

        public (int, int, int) Order(int cheaper, int safer, int tieBreak) => (cheaper, tieBreak, safer);

        public CostModel AsSingleCost(SolveOptions options) => new(options.DeadEndPenalty);
    }

    private sealed class MaxProbability : IObjective
    {
        public bool MinimisesCost => false;

        public bool MaximisesProbability => true;

        public double Cost(PolicyFigures figures, double fpCost) => figures.McmpCost;

        public (int, int, int) Order(int cheaper, int safer, int tieBreak) => (safer, tieBreak, cheaper);

        public CostModel AsSingleCost(SolveOptions options) => CostModel.Risk;
    }

    private sealed class Mcmp : IObjective
    {
        public bool MinimisesCost => true;

        public bool MaximisesProbability => true;

        public double Cost(PolicyFigures figures, double fpCost) => figures.McmpCost;

        public (int, int, int) Order(int cheaper, int safer, int tieBreak) => (safer, cheaper, tieBreak);

        public CostModel? AsSingleCost(SolveOptions options) => null;
    }
}
