namespace CoGNeRe.Solvers.Search.SubMdps;

/// <summary>
/// Solves a <see cref="SubMdp"/> and proves a lower bound for each node. Every bound rests on a check that no option improves on
/// it, and never on an iteration having ended. It tries three methods, each slower than the one before, until the bounds meet the
/// policy's values: doubles, doubles with ties merged, and wide numbers.
/// </summary>
internal sealed class CertifiedSolver(SubMdp problem)
{
    /// <summary>The first width sees gains of 1e-49. The last sees 1e-280, beyond which a policy cannot be evaluated.</summary>
    private static readonly int[] Widths = [256, 1024];

    private readonly PolicyIteration iteration = new(problem);
    private double[] bounds = [];

    /// <summary>Per node, a proved lower bound on its optimal value.</summary>
    public ReadOnlySpan<double> Bounds => bounds.AsSpan(0, problem.NodeCount);

    /// <summary>Improves the problem's picks, and returns the largest share by which a bound stays below their value.</summary>
    /// <param name="precision">The share that is close enough. 0 means rounding alone.</param>
    /// <param name="onRound">Called whenever the picks have improved.</param>
    public double Solve(double precision, Action? onRound = null)
    {
        problem.Space.Budget.Grow(ref bounds, problem.NodeCount);
        var proved = bounds.AsSpan(0, problem.NodeCount);
        double closeEnough = Math.Max(precision, Tolerances.MergedTies);
        iteration.Improve(onRound);
        iteration.Certify(proved);
        if (problem.Shortfall(proved) > closeEnough)
            WithScratchMemory(() => PlateauRelaxation.Certify(problem, bounds.AsSpan(0, problem.NodeCount)));
        for (int i = 0; i < Widths.Length && problem.Shortfall(proved) > closeEnough; i++)
        {
            int bits = Widths[i];
            WithScratchMemory(() =>
            {
                if (new WidePolicyIteration(problem, bits).TrySolve())
                    problem.Values.CopyTo(bounds);
            });
        }
        return problem.Shortfall(proved);
    }

    /// <summary>Runs a step that keeps none of the memory that it is charged for.</summary>
    private void WithScratchMemory(Action step)
    {
        var budget = problem.Space.Budget;
        long before = budget.OwnBytes;
        step();
        budget.Release(budget.OwnBytes - before);
    }
}
