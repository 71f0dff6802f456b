namespace CoGNeRe.Solvers.Search;

/// <summary>What the solvers that minimise one cost have in common: all but the default and the replanners.</summary>
internal static class SingleCost
{
    /// <summary>
    /// The finite-penalty cost, or under <see cref="Objective.MaxProbability"/> the chance of missing the goal.
    /// </summary>
    public static CostModel Costs(this SolveContext context) =>
        context.Incumbent.Ranking.Objective.AsSingleCost(context.Options)
        ?? throw new InvalidOperationException("The objective is not a single cost.");

    /// <summary>Records a proved lower bound on the optimum under <see cref="Costs"/>.</summary>
    public static void RaiseBound(this SolveContext context, double bound)
    {
        if (context.Incumbent.Ranking.Objective.MaximisesProbability)
            context.Incumbent.LowerProbabilityBound(1 - bound);
        else
            context.Incumbent.RaiseCostBound(bound);
    }

    /// <summary>
    /// Offers some plan as the first policy and returns it. Null means that the problem has been declared unsolvable.
    /// </summary>
    public static PlanStep[]? OfferFirstPlan(this SolveContext context)
    {
        var plan = FirstPlan.Find(context, new(context.Space), long.MaxValue);
        if (plan is null)
            context.Incumbent.DeclareUnsolvable(context.Space);
        return plan;
    }
}
