using CoGNeRe.Solvers.Search;

namespace CoGNeRe.Solvers.Algorithms.ColumnGeneration;

/// <summary>The default algorithm: column generation with the recombined master, under any objective and constraints.</summary>
internal sealed class RecombinedSolver : ISolver
{
    /// <summary>How far below the optimum a final bound may be, relatively: well inside the gap for <c>optimal</c>.</summary>
    public const double Precision = 1e-9;

    public void Solve(SolveContext context)
    {
        using var session = new Session(context);
        session.OfferFirstPlan();
        if (context.Incumbent.Ranking.Constraints is { } constraints)
        {
            using var constrained = new ConstrainedSolver(session, constraints);
            constrained.Solve();
        }
        else if (context.Request.Objective == Objective.FinitePenalty)
        {
            var costs = new CostModel(context.Options.DeadEndPenalty);
            using var generation = new ColumnGeneration(session, costs, Precision) { Improves = true };
            while (!generation.IsSolved && session.GoesOn)
                generation.Round(context.Incumbent.RaiseCostBound);
        }
        else
        {
            using var safest = new SafestSolver(session);
            safest.Solve();
        }
    }
}
