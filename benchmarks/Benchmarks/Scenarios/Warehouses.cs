using CoGNeRe.Planning.Generators;

namespace CoGNeRe.Benchmarks.Scenarios;

/// <summary>
/// Generated warehouses of 5,000 nodes with 8 passages that may be blocked, under the default objective for maps.
/// </summary>
internal static class Warehouses
{
    public static async Task RunAsync(Bench bench)
    {
        Bench.Header("Seed", "First plan ms", "Closed policy ms", "Proved within 1% ms", "End ms", "Stop reason",
            "Goal probability", "Seconds of travel", "Rules");
        for (int seed = 1; seed <= bench.Repeats; seed++)
        {
            var input = Input.Of($"{seed}", new Warehouse { Seed = seed }.Write);
            var run = await bench.SolveAsync(input, new() { ["timeLimitSeconds"] = 10, ["snapshotIntervalSeconds"] = 0.01 });
            var snapshots = await bench.SnapshotsAsync(run);
            Bench.Row(
                input.Name, When(snapshot => snapshot.GoalProbability > 0), When(snapshot => snapshot.ReplanProbability == 0),
                When(snapshot => snapshot.Gap <= 0.01), $"{1000 * run.Best?.ElapsedSeconds:0}", run.StopReason,
                $"{run.Best?.GoalProbability:0.#####}", $"{run.Best?.McmpCost:0.0}", $"{run.Best?.PolicyStates}");

            string When(Func<Snapshot, bool> holds) =>
                snapshots.FirstOrDefault(holds) is { } first ? $"{1000 * first.ElapsedSeconds:0}" : "never";
        }
    }
}
