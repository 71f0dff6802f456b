using CoGNeRe.Solvers.Estimates;
using CoGNeRe.Solvers.Search;

namespace CoGNeRe.Solvers.Recombined;

/// <summary>The default algorithm: column generation with the recombined master.</summary>
internal sealed class RecombinedSolver : ISolver
{
    public void Solve(SolveContext context)
    {
        var (space, incumbent) = (context.Space, context.Incumbent);
        var closing = new Closing(space, context.Stats);
        if (closing.FindRoute(space.Initial, long.MaxValue) == SearchEnd.Exhausted)
        {
            incumbent.DeclareUnsolvable(space);
            return;
        }
        incumbent.Offer(closing.Routes);
        bool risk = incumbent.Ranking.Objective == Objective.MaxProbability;
        using var generation = new ColumnGeneration(context, risk ? CostModel.Risk : new(context.Options.DeadEndPenalty), closing, 1e-9);
        while (!incumbent.IsSettled && !generation.IsSolved)
        {
            generation.Round();
            if (risk)
                incumbent.LowerProbabilityBound(1 - generation.Bound);
            else
                incumbent.RaiseCostBound(generation.Bound);
        }
        if (generation.IsSolved)
            generation.Finish();
    }
}
