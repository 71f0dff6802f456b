namespace CoGNeRe.Solvers.Scheduling;

/// <summary>
/// Tries to expand every reachable state, breadth first, with as much work as the search has had. It stops when the space looks
/// large, or when heuristic search is costing less per state than enumeration.
/// </summary>
internal sealed class ReachabilityAnalysis(StateSpace space)
{
    /// <summary>The search's head start, within which easy problems are proved.</summary>
    private const long Delay = 3_000_000;

    /// <summary>A heuristic is slow if a call costs this many expansions, as on a floor plan written in PPDDL.</summary>
    private const int SlowHeuristic = 8;

    /// <summary>A frontier that is this much larger than what lies behind it shows a space that grows exponentially.</summary>
    private const int Leeway = 256;

    /// <summary>With this many outcomes for each state seen, new states have all but run out.</summary>
    private const int Saturated = 32;

    private readonly StateIndex reached = new(space);
    private int expanded;
    private long work;

    /// <param name="searchWork">What the search has cost in all.</param>
    /// <param name="heuristicWork">What a call of its heuristic costs.</param>
    public void Advance(long searchWork, long heuristicWork)
    {
        bool isSlow = heuristicWork > SlowHeuristic * space.WorkPerExpansion;
        var allowance = space.Budget.Work.Allow(searchWork - Delay - work);
        for (reached.Add(space.Initial); expanded < reached.Count && !allowance.IsSpent; expanded++)
        {
            if (!(isSlow && reached.Count <= (2 * expanded) + Leeway) && space.OutcomeCount < (long)Saturated * space.StateCount)
                break;
            space.Budget.CheckEvery(expanded);
            foreach (var choice in space.Choices(reached[expanded]))
            {
                foreach (var outcome in space.Outcomes(choice))
                    reached.Add(outcome.Target);
            }
        }
        work += allowance.Used;
    }
}
