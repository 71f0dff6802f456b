namespace CoGNeRe.Solvers.Tests;

/// <summary>One solve with every snapshot kept, checked for what must hold of any.</summary>
internal sealed record Run(SolveResult Result, IReadOnlyList<Solution> Solutions)
{
    public Snapshot Best => Result.Best.Snapshot;

    public static Run Of(Problem problem, SolveOptions options = null, Constraints constraints = null)
    {
        options = (options ?? new()) with { SnapshotIntervalSeconds = 0 };
        var request = new PlanningRequest(problem) { Options = options, Constraints = constraints };
        var solutions = new List<Solution>();
        var result = Planner.Solve(request, solutions.Add);
        Assert.True(result.Error is null, $"{result.Error}");
        Assert.Same(solutions.LastOrDefault(), result.Best);
        Assert.Equal(Enumerable.Range(1, solutions.Count), solutions.Select(solution => solution.Snapshot.Sequence));
        foreach (var (before, after) in solutions.Zip(solutions.Skip(1), (a, b) => (a.Snapshot, b.Snapshot)))
            AssertNoWorse(request.Objective, before, after);
        return new(result, solutions);
    }

    /// <param name="what">Names the case in a failure.</param>
    /// <param name="solvable">Whether a goal can be reached, as an oracle says.</param>
    public void AssertProved(string what, bool solvable = true) =>
        Assert.True(Result.StopReason == (solvable ? StopReason.Optimal : StopReason.Unsolvable),
            $"{what}: {Result.StopReason}, {Result.Best?.Snapshot}");

    private static void AssertNoWorse(Objective objective, Snapshot before, Snapshot after)
    {
        Close.OrBelow(after.CostBound ?? 0, before.CostBound ?? 0, "the earlier cost bound", 1e-12);
        Close.OrBelow(before.ProbabilityBound, after.ProbabilityBound, "the later probability bound", 1e-12);
        if (before.MeetsConstraints == false)
            return;
        Assert.NotEqual(false, after.MeetsConstraints);
        if (objective == Objective.FinitePenalty)
            Close.OrBelow(before.FpCost, after.FpCost, "the later cost", 1e-11);
        else
            Close.OrBelow(after.GoalProbability, before.GoalProbability, "the earlier goal probability", 1e-8);
    }
}
