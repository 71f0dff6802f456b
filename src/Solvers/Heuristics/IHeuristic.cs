namespace CoGNeRe.Solvers.Heuristics;

/// <summary>
/// A guess at the cost from a state to a goal. It belongs to one space, and so to one thread. Callers cache its answers.
/// </summary>
internal interface IHeuristic
{
    /// <summary>
    /// Roughly how many nanoseconds a call takes, worked out from the problem's size. Solvers share out their effort by such
    /// counts and not by the clock, which keeps a run repeatable.
    /// </summary>
    long Effort => 200;

    /// <summary>0 at a goal, and infinite only where no goal can be reached. The state need not have been expanded.</summary>
    double Of(StateId state);
}

/// <summary>An estimate that steers greedy search. It may overestimate.</summary>
internal interface IGuide : IHeuristic
{
    /// <summary>Whether an action looks like progress in the state last given to <see cref="IHeuristic.Of"/>.</summary>
    bool IsHelpful(int action);

    /// <summary>
    /// Follows the guide's own idea of a plan from the state last given to <see cref="IHeuristic.Of"/>, as far as it really works.
    /// </summary>
    IEnumerable<PlanStep> LookAhead(StateId state) => [];
}

/// <summary>An admissible estimate that has not been built yet.</summary>
/// <param name="Effort">Roughly how many nanoseconds building it takes, worked out from the problem's size.</param>
/// <param name="Build">Builds it. Rungs are built in order, and each at most once.</param>
internal readonly record struct HeuristicStage(long Effort, Func<IHeuristic> Build);
