namespace CoGNeRe.Solvers.Heuristics;

/// <summary>
/// An estimate of the cost from a state to a goal. It is admissible if it never exceeds the optimal cost. It belongs to one
/// space, and so to one thread. Callers cache its answers.
/// </summary>
internal interface IHeuristic
{
    /// <summary>
    /// What callers add to the <see cref="WorkClock"/> for a call. The default is that of a few table look-ups.
    /// </summary>
    long WorkPerCall => 200;

    /// <summary>0 at a goal, and infinite only where no goal can be reached. The state need not have been expanded.</summary>
    double Of(StateId state);
}

/// <summary>A heuristic that steers greedy search. It may overestimate.</summary>
internal interface IGuide : IHeuristic
{
    /// <summary>Whether <see cref="LookAhead"/> ever returns a step.</summary>
    bool CanLookAhead => false;

    /// <summary>Whether an action looks like progress in the state last given to <see cref="IHeuristic.Of"/>.</summary>
    bool IsHelpful(int action);

    /// <summary>
    /// Follows the guide's relaxed plan from the state last given to <see cref="IHeuristic.Of"/>, for as long as its actions
    /// can be applied.
    /// </summary>
    IEnumerable<PlanStep> LookAhead(StateId state) => [];
}

/// <summary>An admissible heuristic that has not been built yet.</summary>
/// <param name="BuildWork">About what building it takes, in the units of <see cref="WorkClock"/>.</param>
/// <param name="Build">Builds it. Stages are built in order, and each at most once.</param>
internal readonly record struct HeuristicStage(long BuildWork, Func<IHeuristic> Build);
