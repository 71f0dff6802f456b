namespace CoGNeRe.Solvers.Search;

/// <summary>
/// Finds a job's first plan, for any algorithm. If a careful search is not done at once, a hasty one takes turns with it, to give
/// the robot something to do. The careful one then gets a while longer, since a policy is best improved from a short plan.
/// </summary>
internal static class FirstPlan
{
    private const long TurnEffort = 4_000_000;

    /// <summary>After a hasty plan, the careful search may take this many times as long as it has had.</summary>
    private const int Patience = 12;

    /// <summary>
    /// Offers each plan that it finds, and returns the cheapest. Null if there is none, or none within the effort.
    /// </summary>
    public static PlanStep[]? Find(SolveContext context, PlanSearch careful, long allowance)
    {
        var space = context.Space;
        var end = careful.Find([space.Initial], null, guided: true, TurnEffort);
        var lookahead = careful.Guide.CanLookAhead && end == SearchEnd.OutOfEffort ? new PlanSearch(space) { LooksAhead = true } : null;
        var lookaheadEnd = lookahead?.Find([space.Initial], null, guided: true, TurnEffort);
        while (end == SearchEnd.OutOfEffort && lookaheadEnd != SearchEnd.Found && careful.Effort < allowance)
        {
            end = careful.Resume(TurnEffort);
            if (end == SearchEnd.OutOfEffort && lookaheadEnd == SearchEnd.OutOfEffort)
                lookaheadEnd = lookahead?.Resume(2 * TurnEffort);
        }
        if (lookahead is null || lookaheadEnd != SearchEnd.Found)
            return end == SearchEnd.Found ? Offer(context, careful) : null;
        var first = Offer(context, lookahead);
        if (careful.Resume(Math.Min(allowance, Patience * careful.Effort)) != SearchEnd.Found)
            return first;
        var second = Offer(context, careful);
        return CostOf(space, second) <= CostOf(space, first) ? second : first;
    }

    /// <summary>What a plan costs, with the retries of its actions.</summary>
    public static double CostOf(StateSpace space, PlanStep[] plan) =>
        plan.Sum(step => space.Cost(step.Choice) / space.LeaveProbability(step.Choice));

    private static PlanStep[] Offer(SolveContext context, PlanSearch found)
    {
        var policy = new PolicyTable(context.Space);
        foreach (var step in found.Plan)
            policy[context.Space.Source(step.Choice)] = step.Choice;
        context.Incumbent.Offer(policy);
        return [.. found.Plan];
    }
}
