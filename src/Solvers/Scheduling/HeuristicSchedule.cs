using CoGNeRe.Solvers.Heuristics;
using CoGNeRe.Solvers.Heuristics.Catalog;

namespace CoGNeRe.Solvers.Scheduling;

/// <summary>
/// The strongest admissible estimate that a search has earned so far. It climbs a rung once the search has cost as much
/// as that rung takes to build, so an easy problem never pays for more, and a hard one pays at most twice. If all the states
/// come to be known, their distances to the goal are the last rung.
/// </summary>
internal sealed class HeuristicSchedule(StateSpace space, CostModel costs) : IHeuristic
{
    /// <summary>Nothing improves while a rung is built, so one that takes longer than this waits twice as long.</summary>
    private const long LongBuild = 50_000_000;

    private readonly IEnumerator<HeuristicStage> stages = HeuristicCatalog.Admissible(space, costs).GetEnumerator();
    private readonly ReachabilityAnalysis survey = new(space);
    private IHeuristic? current;
    private bool hasNext;

    public long WorkPerCall => Current.WorkPerCall;

    private IHeuristic Current
    {
        get
        {
            if (current is null)
            {
                stages.MoveNext();
                current = BuildNext();
            }
            return current;
        }
    }

    public double Of(StateId state) => Current.Of(state);

    /// <summary>
    /// Climbs a rung if <paramref name="searchEffort"/>, in the nanoseconds of <see cref="IHeuristic.WorkPerCall"/>, has earned it.
    /// Earlier answers are then still bounds, but worth asking for again.
    /// </summary>
    public bool TryAdvance(long searchEffort)
    {
        if (current is null or GraphDistance)
            return false;
        survey.Advance(searchEffort, current.WorkPerCall);
        if (!space.IsFullyExpanded && !(hasNext && searchEffort >= (stages.Current.BuildWork > LongBuild ? 2 : 1) * stages.Current.BuildWork))
            return false;
        current = BuildNext();
        return true;
    }

    private IHeuristic BuildNext()
    {
        if (space.IsFullyExpanded)
            return new GraphDistance(space, costs);
        var estimate = stages.Current.Build();
        hasNext = stages.MoveNext();
        return estimate;
    }
}
