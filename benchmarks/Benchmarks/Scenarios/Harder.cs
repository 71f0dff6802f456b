using System.Text;
using CoGNeRe.Planning.Generators;

namespace CoGNeRe.Benchmarks.Scenarios;

/// <summary>
/// The corpus's problems with blocked roads and step counters, and the first plan of a problem with many actions.
/// </summary>
internal static class Harder
{
    public static async Task RunAsync(Bench bench)
    {
        Bench.Header("Problem", "Ending", "Seconds", "FP cost", "Bound", "First plan, s", "Beats giving up, s");
        string folder = Path.Combine(Folders.Corpus, "harder");
        foreach (string problem in Directory.Exists(folder) ? [.. Directory.GetDirectories(folder).Order()] : (string[])[])
        {
            var paths = (Path.Combine(problem, "domain.pddl"), Path.Combine(problem, "problem.pddl"));
            await MeasureAsync(bench, Input.FromFiles(Path.GetFileName(problem), paths), seconds: 10);
        }
        for (int seed = 1; seed <= 3; seed++)
        {
            await MeasureAsync(
                bench, new($"32 blocks, seed {seed}", null, Encoding.UTF8.GetBytes(Blocksworld.Slippery(32, seed))), 1);
        }
    }

    private static async Task MeasureAsync(Bench bench, Input input, int seconds)
    {
        var run = await bench.SolveAsync(input, new() { ["costs"] = "unit", ["timeLimitSeconds"] = seconds });
        var snapshots = await bench.SnapshotsAsync(run);
        var useful = snapshots.FirstOrDefault(snapshot => snapshot.FpCost < new SolveOptions().DeadEndPenalty);
        Bench.Row(
            input.Name, run.StopReason, $"{run.Seconds:0.00}", $"{run.Best?.FpCost:0.####}", $"{run.Best?.CostBound:0.####}",
            snapshots is [var first, ..] ? $"{first.ElapsedSeconds:0.000}" : "none", $"{useful?.ElapsedSeconds:0.00}");
    }
}
