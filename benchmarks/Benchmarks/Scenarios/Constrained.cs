using System.Diagnostics;
using CoGNeRe.Planning.Generators;

namespace CoGNeRe.Benchmarks.Scenarios;

/// <summary>A large problem under a limit on its risk, beside the same problem without one.</summary>
internal static class Constrained
{
    public static Task RunAsync(Bench bench)
    {
        Bench.Header("Grid", "Unconstrained ms", "Constrained ms", "Ratio", "Sets of prices");
        for (int seed = 0; seed < 3; seed++)
        {
            var grid = Input.Of("grid", new SlipperyGrid(100, 100) { Pits = 0.05, Seed = seed }.Write);
            var free = grid.Read("""{"threads": 1}""");
            double cheapest = ProbabilityOf(free), safest = ProbabilityOf(grid.Read("""{"objective": "maxProbability"}"""));
            // Halfway between the two, the limit binds and can be met.
            var limited = free with { Constraints = new() { MinGoalProbability = (cheapest + safest) / 2 } };
            var (plain, constrained) = (Time(bench, free), Time(bench, limited));
            Bench.Row($"100×100, seed {seed}", $"{plain.Milliseconds:0}", $"{constrained.Milliseconds:0}",
                $"{constrained.Milliseconds / plain.Milliseconds:0.0}", $"{constrained.Rounds}");
        }
        return Task.CompletedTask;
    }

    private static double ProbabilityOf(PlanningRequest request) => Planner.Solve(request).Best?.Snapshot.GoalProbability ?? 0;

    private static (double Milliseconds, long? Rounds) Time(Bench bench, PlanningRequest request)
    {
        var clock = Stopwatch.StartNew();
        var result = Planner.Solve(request);
        bench.Expect(result.StopReason == StopReason.Optimal, $"A grid ended {result.StopReason}.");
        return (clock.Elapsed.TotalMilliseconds, result.Best?.Snapshot.Stats.Iterations);
    }
}
