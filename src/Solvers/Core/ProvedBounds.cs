namespace CoGNeRe.Solvers.Core;

/// <summary>
/// All that a solve has proved about the best possible policy, and the check of that against evaluated policies.
/// </summary>
internal sealed record ProvedBounds
{
    /// <summary>No policy that meets the constraints, and whose risk is at most <see cref="CostRisk"/>, costs less.</summary>
    public double Cost { get; init; }

    /// <summary>A policy's risk is its chance of missing the goal. Under MCMP, a riskier policy may well be cheaper.</summary>
    public double CostRisk { get; init; } = double.PositiveInfinity;

    /// <summary>No policy that keeps within the budgets reaches a goal more often.</summary>
    public double Probability { get; init; } = 1;

    /// <summary>No goal can be reached.</summary>
    public bool IsUnsolvable { get; init; }

    /// <summary>No policy meets the constraints.</summary>
    public bool IsInfeasible { get; init; }

    /// <summary>How a policy's figures contradict what was taken as proved, or null if they do not.</summary>
    public string? ContradictionBy(PolicyFigures figures, Ranking ranking)
    {
        if (IsUnsolvable && figures.GoalProbability > 0)
            return "reaches a goal, although none was taken to be reachable";
        if (!ranking.IsBounded(figures))
            return null;
        if (IsInfeasible)
            return "meets the constraints, although they were taken to be infeasible";
        if (figures.GoalProbability > Probability + Snapshot.OptimalGap)
            return Beats("has the goal probability", figures.GoalProbability, Probability);
        double cost = ranking.Cost(figures);
        bool isTooCheap = figures.Risk <= CostRisk && Cost > cost + (Snapshot.OptimalGap * Math.Max(1, cost));
        return ranking.Objective.MinimisesCost && isTooCheap ? Beats("costs", cost, Cost) : null;
    }

    private static string Beats(string what, double figure, double bound) =>
        $"{what} {NumberRange.Show(figure)}, which beats the bound of {NumberRange.Show(bound)}";
}
