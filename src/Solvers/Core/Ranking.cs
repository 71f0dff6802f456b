namespace CoGNeRe.Solvers.Core;

/// <summary>
/// What a request's objective and constraints make of a policy's figures: which is better, and how large the gap is.
/// </summary>
internal sealed class Ranking(PlanningRequest request)
{
    /// <summary>
    /// A constraint counts as met within this much, relative to a budget's <see cref="UnitOf"/>. Mixtures come from an LP, and
    /// meet it no closer.
    /// </summary>
    public const double ConstraintTolerance = 1e-8;

    /// <summary>Costs closer than this, relatively, differ by rounding alone.</summary>
    private const double CostTie = 1e-12;

    /// <summary>
    /// Likewise for probabilities, relative to the nearer of 0 and 1, so that a risk of 1e-10 still differs from none.
    /// </summary>
    private const double ProbabilityTie = 1e-10;

    public Objective Objective { get; } = request.Objective;

    public Constraints? Constraints { get; } =
        request.Constraints is { MinGoalProbability: not null } or { Budgets.Count: > 0 } ? request.Constraints : null;

    /// <summary>What the excess over a budget is measured in: the budget, unless that is 0 or next to it.</summary>
    public static double UnitOf(double budget) => budget == 0 ? 1 : Math.Max(budget, 1e-6);

    public double FpCost(PolicyFigures figures) =>
        figures.FpCost(request.Options.DeadEndPenalty, request.Options.ReplanPenalty ?? request.Options.DeadEndPenalty);

    /// <summary>The cost that the objective minimises, or that breaks its ties.</summary>
    public double Cost(PolicyFigures figures) => Objective == Objective.FinitePenalty ? FpCost(figures) : figures.McmpCost;

    public bool MeetsConstraints(PolicyFigures figures) => Violation(figures) <= ConstraintTolerance;

    /// <summary>
    /// Whether bounds apply to a policy. One that only meets the constraints within their tolerance may beat them.
    /// </summary>
    public bool IsBounded(PolicyFigures figures) => Violation(figures) <= CostTie;

    /// <summary>
    /// Positive if <paramref name="a"/> is the better policy, negative if <paramref name="b"/> is, and 0 for a tie.
    /// </summary>
    /// <param name="a">One policy's figures.</param>
    /// <param name="b">The other's.</param>
    /// <param name="tieBreak">
    /// The order where the objective sees none. Where this is 0 too, the safer or the cheaper one wins.
    /// </param>
    public int Compare(PolicyFigures a, PolicyFigures b, int tieBreak = 0)
    {
        if (!MeetsConstraints(a) || !MeetsConstraints(b))
            return Violation(b).CompareTo(Violation(a));
        double costA = Cost(a), costB = Cost(b);
        int cheaper = Sign(costB - costA, CostTie * Math.Max(costA, costB)), safer = CompareSafety(a, b);
        var (first, second, third) = Objective switch
        {
            Objective.FinitePenalty => (cheaper, tieBreak, safer),
            Objective.MaxProbability => (safer, tieBreak, cheaper),
            _ => (safer, cheaper, tieBreak),
        };
        return first != 0 ? first : second != 0 ? second : third;
    }

    /// <summary>Positive if <paramref name="a"/> reaches a goal more often than <paramref name="b"/>.</summary>
    public int CompareSafety(PolicyFigures a, PolicyFigures b)
    {
        var (lead, scale) = a.GoalProbability < 0.5
            ? (a.GoalProbability - b.GoalProbability, Math.Max(a.GoalProbability, b.GoalProbability))
            : (b.Risk - a.Risk, Math.Max(a.Risk, b.Risk));
        return Sign(lead, Constraints is null ? ProbabilityTie * scale : ConstraintTolerance);
    }

    public double? Gap(PolicyFigures figures, double costBound, double probabilityBound)
    {
        if (!MeetsConstraints(figures))
            return null;
        double cost = Cost(figures);
        double costGap = Objective == Objective.MaxProbability ? 0 : (cost - costBound) / Math.Max(1, cost);
        double probabilityGap = Objective == Objective.FinitePenalty ? 0 : probabilityBound - figures.GoalProbability;
        return Math.Max(0, Math.Max(costGap, probabilityGap));
    }

    private static int Sign(double difference, double tolerance) => Math.Abs(difference) <= tolerance ? 0 : Math.Sign(difference);

    private double Violation(PolicyFigures figures)
    {
        if (Constraints is null)
            return 0;
        double worst = Math.Max(0, (Constraints.MinGoalProbability ?? 0) - figures.GoalProbability);
        foreach (var (resource, limit) in Constraints.Budgets)
            worst = Math.Max(worst, (figures.Resources.GetValueOrDefault(resource) - limit) / UnitOf(limit));
        return worst;
    }
}
