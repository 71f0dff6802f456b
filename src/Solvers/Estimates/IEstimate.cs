namespace CoGNeRe.Solvers.Estimates;

/// <summary>A guess at the cost from a state to a goal. It belongs to one space, and so to one thread. Callers cache its answers.</summary>
internal interface IEstimate
{
    /// <summary>0 at a goal, and infinite only where no goal can be reached. The state need not have been expanded.</summary>
    double Of(StateId state);
}

/// <summary>An estimate that steers greedy search. It may overestimate.</summary>
internal interface IGuide : IEstimate
{
    /// <summary>Whether an action looks like progress in the state last given to <see cref="IEstimate.Of"/>.</summary>
    bool IsHelpful(int action);
}
