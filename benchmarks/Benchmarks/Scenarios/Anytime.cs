using System.Diagnostics;
using System.Text.Json;

namespace CoGNeRe.Benchmarks.Scenarios;

/// <summary>Every algorithm's FP cost after one second on large problems, and how soon a cancel answers.</summary>
internal static class Anytime
{
    private const string Unproved = "ippc2008/zenotravel/p05";

    private static readonly string[] Problems =
    [
        "ippc2008/blocksworld/p07", "ippc2008/blocksworld/p09", "ippc2008/ex-blocksworld/p09", "ippc2008/ex-blocksworld/p10",
        Unproved, "ippc2008/boxworld/p01",
    ];

    public static async Task RunAsync(Bench bench)
    {
        if (!Bench.HasCorpus())
            return;
        string[] algorithms = [.. Enum.GetNames<Algorithm>().Select(JsonNamingPolicy.CamelCase.ConvertName)];
        Bench.Header(["Problem", "First policy ms", "Goal probability", .. algorithms]);
        foreach (string name in Problems)
        {
            var runs = new List<Timed>();
            foreach (string algorithm in algorithms)
            {
                runs.Add(await bench.SolveAsync(
                    Input.Public(name), new() { ["algorithm"] = algorithm, ["timeLimitSeconds"] = 1, ["costs"] = "unit" }));
            }

            var snapshots = await bench.SnapshotsAsync(runs[0]);
            Bench.Row([
                name, snapshots is [var first, ..] ? $"{1000 * first.ElapsedSeconds:0}" : "none",
                $"{runs[0].Best?.GoalProbability:0.####}",
                .. runs.Select(run => run.Best is { } best ? $"{best.FpCost:0.00}" : "none")]);
        }

        var cancels = new List<double>();
        for (int i = 0; i < bench.Repeats; i++)
        {
            var running = await bench.SolveAsync(Input.Public(Unproved), waitSeconds: 1);
            var clock = Stopwatch.StartNew();
            await (await bench.ServiceAsync()).Client.CancelAsync($"{running.Job["id"]}");
            cancels.Add(clock.Elapsed.TotalMilliseconds);
        }
        Console.WriteLine($"\nA cancel of {Unproved} answers in {Bench.Median(cancels):0} ms, at most {cancels.Max():0} ms.");
    }
}
