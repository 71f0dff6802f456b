namespace CoGNeRe.Solvers.Tests;

public class ReferenceTests
{
    /// <summary>
    /// Every domain and cost mode, by the largest of its problems below this many states, or else its smallest.
    /// </summary>
    private const int QuickStates = 3000;

    [SkippableTheory]
    [InlineData(Objective.FinitePenalty)]
    [InlineData(Objective.Mcmp)]
    public void A_public_problem_of_every_domain_ends_optimal_with_its_listed_values(Objective objective)
    {
        Skip.IfNot(Folders.HasCorpus, Folders.NoCorpus);
        var rows = PpddlCorpus.References()
            .GroupBy(row => (Path.GetDirectoryName(row.Problem), row.Costs))
            .Select(domain => domain.Where(row => row.States is > 1 and < QuickStates).MaxBy(row => row.States)
                ?? domain.Where(row => row.States > 1).MinBy(row => row.States))
            .ToList();
        Assert.InRange(rows.Count, 25, 60);

        foreach (var row in rows)
        {
            var run = Run.Of(row.Read(), new() { Objective = objective });

            run.AssertProved(row.Problem, solvable: row.MaxProbability > 0);
            if (objective == Objective.Mcmp)
                Close.To(row.MaxProbability, run.Best.GoalProbability, row.Problem);
            var (listed, found) = objective == Objective.Mcmp ? (row.McmpCost, run.Best.McmpCost) : (row.FpCost, run.Best.FpCost);
            Close.To(listed, found, row.Problem);
        }
    }
}
