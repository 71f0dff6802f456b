namespace CoGNeRe.Solvers.Algorithms.Missions;

/// <summary>A search that solves a mission, or a relaxation of it, under one cost model.</summary>
internal interface IExactSearch
{
    /// <summary>A lower bound on the chance of missing the goal, which the search has found on its way.</summary>
    double LeastRisk => 0;

    /// <summary>A proved lower bound on the value of the start, or null if finding it takes more work.</summary>
    double? TrySolve(long work);

    /// <summary>Once it is solved: a policy of that value, or null if only the relaxation has one.</summary>
    PolicyTable? Policy(SolveContext context);
}
