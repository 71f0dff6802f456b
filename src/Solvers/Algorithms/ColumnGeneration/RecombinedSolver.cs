using CoGNeRe.Solvers.Search;

namespace CoGNeRe.Solvers.Algorithms.ColumnGeneration;

/// <summary>The default algorithm: column generation with the recombined master, under any objective and constraints.</summary>
internal sealed class RecombinedSolver : ISolver
{
    public void Solve(SolveContext context)
    {
        using var session = new Session(context);
        session.OfferFirstPlan();
        if (context.Incumbent.Ranking.Constraints is { } constraints)
        {
            using var constrained = new ConstrainedSolver(session, constraints);
            constrained.Solve();
        }
        else if (!context.Incumbent.Ranking.Objective.MaximisesProbability)
        {
            var costs = context.Costs();
            using var generation = new ColumnGeneration(session, costs, Tolerances.FinalBound) { Improves = true };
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
