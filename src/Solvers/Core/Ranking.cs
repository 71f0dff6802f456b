namespace CoGNeRe.Solvers.Core;

/// <summary>
/// What a request's objective and constraints make of a policy's figures: which is better, and how large the gap is.
/// </summary>
internal sealed class Ranking(PlanningRequest request)
{
    public IObjective Objective { get; } = Objectives.Of(request);

    public Constraints? Constraints { get; } =
        request.Constraints is { MinGoalProbability: not null } or { Budgets.Count: > 0 } ? request.Constraints : null;

    /// <summary>What the excess over a budget is measured in: the budget, unless that is 0 or next to it.</summary>
    public static double UnitOf(double budget) => budget == 0 ? 1 : Math.Max(budget, 1e-6);

    public double FpCost(PolicyFigures figures) =>
        figures.FpCost(request.Options.DeadEndPenalty, request.Options.ReplanPenalty ?? request.Options.DeadEndPenalty);

    /// <summary>The cost that the objective minimises, or that breaks its ties.</summary>
    public double Cost(PolicyFigures figures) => Objective.Cost(figures, FpCost(figures));

    public bool MeetsConstraints(PolicyFigures figures) => Violation(figures) <= Tolerances.Constraint;

    /// <summary>
    /// Whether bounds apply to a policy. One that only meets the constraints within their tolerance may beat them.
    /// </summary>
    public bool IsBounded(PolicyFigures figures) => Violation(figures) <= Tolerances.ValueTie;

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
        int cheaper = Sign(costB - costA, Tolerances.ValueTie * Math.Max(costA, costB)), safer = CompareSafety(a, b);
        var (first, second, third) = Objective.Order(cheaper, safer, tieBreak);
        return first != 0 ? first : second != 0 ? second : third;
    }

    /// <summary>Positive if <paramref name="a"/> reaches a goal more often than <paramref name="b"/>.</summary>
    public int CompareSafety(PolicyFigures a, PolicyFigures b)
    {
        var (lead, scale) = a.GoalProbability < 0.5
            ? (a.GoalProbability - b.GoalProbability, Math.Max(a.GoalProbability, b.GoalProbability))
            : (b.Risk - a.Risk, Math.Max(a.Risk, b.Risk));
        return Sign(lead, Constraints is null ? Tolerances.ProbabilityTie * scale : Tolerances.Constraint);
    }

    public double? Gap(PolicyFigures figures, double costBound, double probabilityBound)
    {
        if (!MeetsConstraints(figures))
            return null;
        double cost = Cost(figures);
        double costGap = Objective.MinimisesCost ? (cost - costBound) / Math.Max(1, cost) : 0;
        double probabilityGap = Objective.MaximisesProbability ? probabilityBound - figures.GoalProbability : 0;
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
