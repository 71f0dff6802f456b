namespace CoGNeRe.Solvers.Scheduling;

/// <summary>
/// Says when a heuristic search should double its region and solve that as a whole. It is time once going over known states has
/// cost several times what finding them did, as happens where many states have the same value.
/// </summary>
internal sealed class ExpansionSchedule(StateSpace space)
{
    /// <summary>
    /// Doubling costs about as much again as the states did. Waiting for this many times that caps its share at a fifth.
    /// </summary>
    private const int RevisitShare = 4;

    /// <summary>
    /// Exact solves that do not end the search are the surest sign of a plateau, so they count this many times.
    /// </summary>
    private const int ExactSolveWeight = 8;

    /// <summary>Keeps a search of a handful of states from expanding after every pass.</summary>
    private const long LeastDiscovery = 20_000;

    private readonly WorkClock clock = space.Budget.Work;
    private long revisits, heuristics;

    /// <param name="states">The states searched so far. They count as made by this search, even if another was first.</param>
    public bool IsDue(int states) => revisits > RevisitShare * (LeastDiscovery + heuristics + (states * space.WorkPerExpansion));

    public void Restart() => (revisits, heuristics) = (0, 0);

    public Measurement MeasurePass() => new(this, weight: 1);

    public Measurement MeasureExactSolve() => new(this, ExactSolveWeight);

    public Measurement MeasureExpansion()
    {
        revisits = 0;
        return new(this, weight: 0);
    }

    private long OnKnownStates => clock.Now - clock.OnExpansions - clock.OnHeuristics;

    /// <summary>Counts the work done until it is disposed.</summary>
    internal readonly struct Measurement(ExpansionSchedule schedule, int weight) : IDisposable
    {
        private readonly long onKnownStates = schedule.OnKnownStates, onHeuristics = schedule.clock.OnHeuristics;

        public void Dispose()
        {
            schedule.revisits += weight * (schedule.OnKnownStates - onKnownStates);
            schedule.heuristics += schedule.clock.OnHeuristics - onHeuristics;
        }
    }
}
