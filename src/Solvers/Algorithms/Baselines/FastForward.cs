using CoGNeRe.Solvers.Heuristics;

namespace CoGNeRe.Solvers.Algorithms.Baselines;

/// <summary>
/// A planner in the style of FF (Hoffmann and Nebel, 2001): enforced hill climbing over helpful actions, and greedy
/// best-first search over all actions where that fails.
/// </summary>
internal sealed class FastForward(StateSpace space, IGuide guide) : DeterministicSearch(space, guide.WorkPerCall)
{
    /// <summary>
    /// Breadth-first search is lost on a plateau larger than this, where best-first search still has a direction.
    /// </summary>
    private const int LargestPlateau = 2000;

    private readonly CachedHeuristic estimate = new(guide, space.Budget);
    private readonly List<ChoiceId> helpful = [];

    protected override List<PlanStep>? Search(PlanQuery query) => ClimbHill(query) ?? SearchBestFirst(query);

    private List<PlanStep>? ClimbHill(PlanQuery query)
    {
        List<PlanStep> plan = [];
        for (var state = query.Start; !Ends(query, state);)
        {
            if (double.IsInfinity(estimate.Of(state)) || FindBetter(query, state) is not { } better)
                return null;
            plan.AddRange(PathTo(better));
            state = better;
        }
        return plan;
    }

    /// <summary>Breadth first to the nearest state that ends the plan or has a lower estimate.</summary>
    private StateId? FindBetter(PlanQuery query, StateId start)
    {
        StartTree(start);
        double toBeat = estimate.Of(start);
        for (int next = 0; next < Math.Min(Seen.Length, LargestPlateau); next++)
        {
            var state = Seen[next];
            if (IsDeadEnd(state) || double.IsInfinity(estimate.Of(state)))
                continue;
            // The guide knows nothing of artificial goals, so any action may be the one that reaches them.
            if (StepToEnd(query, state) is { } end)
                return end;
            FindHelpful(state);
            foreach (var choice in helpful)
            {
                foreach (var (target, _) in Outcomes(query, choice))
                {
                    if (IsSeen(target))
                        continue;
                    Reach(target, choice);
                    if (!IsDeadEnd(target) && estimate.Of(target) < toBeat)
                        return target;
                }
            }
        }
        return null;
    }

    private void FindHelpful(StateId state)
    {
        Space.Budget.Check();
        guide.Of(state);
        helpful.Clear();
        foreach (var choice in Space.Choices(state))
        {
            if (guide.IsHelpful(Space.Action(choice)))
                helpful.Add(choice);
        }
    }

    private StateId? StepToEnd(PlanQuery query, StateId state)
    {
        StateId? end = null;
        foreach (var choice in Space.Choices(state))
        {
            foreach (var (target, _) in Outcomes(query, choice))
            {
                if (Space.IsGoal(target) || (end is null && Ends(query, target)))
                {
                    Reach(target, choice);
                    end = target;
                }
            }
        }
        return end;
    }

    private List<PlanStep>? SearchBestFirst(PlanQuery query)
    {
        StartTree(query.Start);
        var open = new PriorityQueue<StateId, (double Estimate, int Age)>();
        open.Enqueue(query.Start, (estimate.Of(query.Start), 0));
        while (open.TryDequeue(out var state, out var priority) && double.IsFinite(priority.Estimate))
        {
            if (IsNotWorthGoingOn(query))
                break;
            if (StepToEnd(query, state) is { } end)
                return PathTo(end);
            foreach (var choice in Space.Choices(state))
            {
                Space.Budget.Check();
                foreach (var (target, _) in Outcomes(query, choice))
                {
                    if (IsSeen(target) || IsDeadEnd(target))
                        continue;
                    Reach(target, choice);
                    open.Enqueue(target, (estimate.Of(target), Seen.Length));
                }
            }
        }
        return null;
    }
}
