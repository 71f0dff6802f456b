namespace CoGNeRe.Benchmarks.Scenarios;

/// <summary>
/// How many missions a site needs to learn its slow and risky lanes, in a <see cref="LearningSimulation"/>. Costs are given as
/// the excess over planning on the true figures. Nothing here is timed.
/// </summary>
internal static class Learning
{
    private const int Side = 10, Stations = 10;
    private const double LeastRisk = 0.01, Near = 0.03;

    private static readonly int[] Stages = [0, 250, 500, 1000, 2000, 4000, 8000];

    public static async Task RunAsync(Bench bench)
    {
        var client = (await bench.ServiceAsync()).Client;
        Bench.Header(
        [
            "Seed", "True figures, s", "Shortest paths", .. Stages.Select(missions => $"After {missions}"), "Within 3% from",
            "Saved over shortest paths",
        ]);
        for (int seed = 1; seed <= bench.Repeats; seed++)
        {
            var simulation = new LearningSimulation(client, Side, Stations, LeastRisk, seed);
            await simulation.StoreAsync();
            var (best, shortest, costs) = (simulation.BestCost, simulation.ShortestPathCost, new List<double>());
            foreach (int missions in Stages)
            {
                await simulation.DriveAsync(missions - simulation.MissionsDriven);
                costs.Add(await simulation.PlannedCostAsync());
            }
            bench.Expect(costs.Min() >= best * (1 - 1e-9), "A planned route beat the best one.");
            int near = costs.FindLastIndex(cost => cost > best * (1 + Near)) + 1;
            Bench.Row(
            [
                $"{seed}", $"{best:0.0}", .. costs.Prepend(shortest).Select(cost => $"{(cost / best) - 1:+0.0%}"),
                near < Stages.Length ? $"{Stages[near]}" : "never", $"{1 - (costs[^1] / shortest):0%}",
            ]);
        }
    }
}
