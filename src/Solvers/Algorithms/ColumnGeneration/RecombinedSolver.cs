using CoGNeRe.Solvers.Search;

namespace CoGNeRe.Solvers.Algorithms.ColumnGeneration;

/// <summary>The default algorithm: column generation with the recombined master, under any objective and constraints.</summary>
internal sealed class RecombinedSolver : ISolver
{
    public void Solve(SolveContext context)
    {
        using (var session = new Session(context))
            Solve(session);
        if (context.Incumbent.Verdict is null)
        {
            context.Incumbent.Warn(
                "The search ended without a proof, because the problem's numbers are too far apart for its arithmetic. " +
                "The policy's figures and the gap still hold.");
        }
    }

    private static void Solve(Session session)
    {
        var context = session.Context;
        session.OfferFirstPlan();
        if (context.Incumbent.Ranking.Constraints is { } constraints)
        {
            using var constrained = new ConstrainedSolver(session, constraints);
            constrained.Solve();
        }
        else if (context.Incumbent.Ranking.Objective.MaximisesProbability)
        {
            using var safest = new SafestSolver(session);
            safest.Solve();
        }
        else
        {
            using var generation = new ColumnGenerator(session, context.Costs(), Tolerances.FinalBound) { Improves = true };
            while (!generation.IsSolved && session.GoesOn)
                generation.Round(context.Incumbent.RaiseCostBound);
        }
    }
}
