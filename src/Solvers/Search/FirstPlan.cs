using CoGNeRe.Solvers.Scheduling;

namespace CoGNeRe.Solvers.Search;

/// <summary>
/// Finds a job's first plan, for any algorithm. If greedy search is not done at once, a lookahead search takes turns with it, to
/// give the robot something to do. Greedy search then gets a while longer, since a policy is best improved from a short plan.
/// </summary>
internal static class FirstPlan
{
    private const long Turn = RoundSchedule.FirstRound;

    /// <summary>
    /// After a lookahead plan, greedy search may go on for this many times its own turns. It is about ten times slower where
    /// both succeed.
    /// </summary>
    private const int Patience = 12;

    /// <summary>
    /// Offers each plan that it finds, and returns the cheapest. Null if there is none, or none within the work.
    /// </summary>
    public static PlanStep[]? Find(SolveContext context, PlanSearch greedy, long work)
    {
        var space = context.Space;
        var end = greedy.Find([space.Initial], null, guided: true, Turn);
        var lookahead = greedy.Guide.CanLookAhead && end == SearchEnd.OutOfWork
            ? new PlanSearch(space) { LooksAhead = true }
            : null;
        var lookaheadEnd = lookahead?.Find([space.Initial], null, guided: true, Turn);
        long greedyWork = Turn;
        for (; end == SearchEnd.OutOfWork && lookaheadEnd != SearchEnd.Found && greedyWork < work; greedyWork += Turn)
        {
            end = greedy.Resume(Turn);
            if (end == SearchEnd.OutOfWork && lookaheadEnd == SearchEnd.OutOfWork)
                lookaheadEnd = lookahead?.Resume(2 * Turn);
        }
        if (lookahead is null || lookaheadEnd != SearchEnd.Found)
            return end == SearchEnd.Found ? Offer(context, greedy) : null;
        var first = Offer(context, lookahead);
        if (greedy.Resume(Math.Min(work, Patience * greedyWork)) != SearchEnd.Found)
            return first;
        var second = Offer(context, greedy);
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
        context.Stats.CountPlans();
        context.Incumbent.Offer(policy);
        return [.. found.Plan];
    }
}
