namespace CoGNeRe.Benchmarks.Scenarios;

/// <summary>Time to the first policy and to a proof, on the thesis's problems and two far beyond them.</summary>
internal static class Proofs
{
    private static readonly string[] Problems =
    [
        "thesis/blocksworld/bw_5", "thesis/blocksworld/bw_6", "thesis/triangle-tireworld/tire_2",
        "thesis/triangle-tireworld/tire_3", "thesis/triangle-tireworld/tire_5", "thesis/ex-blocksworld/exbw_p02",
        "thesis/ex-blocksworld/exbw_p03", "ippc2008/triangle-tireworld/p10", "ippc2008/blocksworld/p05",
    ];

    public static async Task RunAsync(Bench bench)
    {
        if (!Bench.HasCorpus())
            return;
        await bench.RestartAsync();
        Bench.Header("Problem", "FP cost", "Goal probability", "First policy ms", "Proof ms", "States seen", "Peak MB so far");
        foreach (string name in Problems)
        {
            var run = await bench.ProveAsync(Input.Public(name));
            var snapshots = await bench.SnapshotsAsync(run);
            Bench.Row(
                name, $"{run.Best?.FpCost:0.####}", $"{run.Best?.GoalProbability:0.####}",
                $"{1000 * snapshots[0].ElapsedSeconds:0.0}",
                $"{1000 * run.Seconds:0.0}", $"{run.Best?.Stats.States}", $"{(await bench.ServiceAsync()).PeakMegabytes:0}");
        }
    }
}
