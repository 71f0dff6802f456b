namespace CoGNeRe.Solvers.Core;

/// <summary>
/// An anytime algorithm. It offers policies and proved bounds to the <see cref="Incumbent"/>, and never reports on
/// itself: the figures and the stop reason come from there.
/// </summary>
internal interface ISolver
{
    /// <summary>Returns when the incumbent is settled or the algorithm's own stopping rule fires.</summary>
    /// <exception cref="BudgetException">The budget ran out first.</exception>
    void Solve(SolveContext context);
}

/// <summary>What a solver works on, and where its results go.</summary>
internal sealed record SolveContext(PlanningRequest Request, StateSpace Space, Incumbent Incumbent, SolveCounters Stats)
{
    public Budget Budget => Space.Budget;

    public SolveOptions Options => Request.Options;
}
