namespace CoGNeRe.Solvers.Scheduling;

/// <summary>
/// Tries to make every state of a space, breadth first and with no estimate, for as much effort as the search takes. It goes on
/// only while there are signs that the space is small, and that searching it is the dearer way.
/// </summary>
internal sealed class ReachabilityAnalysis(StateSpace space)
{
    /// <summary>The search's head start, within which easy problems are proved.</summary>
    private const long Delay = 3_000_000;

    /// <summary>An estimate that costs this many expansions crosses the whole problem, as on a floor plan in PPDDL.</summary>
    private const int DearEstimate = 8;

    /// <summary>A frontier that is this much larger than what lies behind it shows a space that grows exponentially.</summary>
    private const int Leeway = 256;

    /// <summary>With this many outcomes for each state seen, new states have all but run out.</summary>
    private const int Saturated = 32;

    private readonly StateIndex reached = new(space);
    private int expanded;
    private long effort;

    /// <param name="searchEffort">What the search has cost in all.</param>
    /// <param name="estimateEffort">What it pays to estimate a state.</param>
    public void Advance(long searchEffort, long estimateEffort)
    {
        bool isDear = estimateEffort > DearEstimate * space.Effort / Math.Max(1, space.ExpandedCount);
        for (reached.Add(space.Initial); expanded < reached.Count && effort < searchEffort - Delay; expanded++)
        {
            if (!(isDear && reached.Count <= (2 * expanded) + Leeway) && space.OutcomeCount < (long)Saturated * space.StateCount)
                return;
            space.Budget.CheckEvery(expanded);
            long before = space.Effort;
            foreach (var choice in space.Choices(reached[expanded]))
            {
                foreach (var outcome in space.Outcomes(choice))
                    reached.Add(outcome.Target);
            }
            effort += space.Effort - before;
        }
    }
}
