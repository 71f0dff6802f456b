namespace CoGNeRe.Benchmarks.Scenarios;

/// <summary>Time to a proof beside an outside planner's, problem by problem in one run, with unit costs.</summary>
internal static class PeerSuite
{
    private static readonly string[] Problems =
    [
        "thesis/blocksworld/bw_6", "thesis/ex-blocksworld/exbw_p03", "ippc2008/triangle-tireworld/p04",
        "ippc2008/triangle-tireworld/p05", "ippc2008/blocksworld/p05", "ippc2008/ex-blocksworld/p04",
        "ippc2008/ex-blocksworld/p05", "ippc2008/ex-blocksworld/p06", "ippc2008/ex-blocksworld/p07",
    ];

    /// <summary>
    /// From other families, and chosen before any tuning among the problems that the peer reads and solves in seconds.
    /// </summary>
    private static readonly string[] OtherFamilies =
    [
        "ippc2006/drive/p03", "ippc2006/elevators/p08", "ippc2006/elevators/p10", "ippc2006/pitchcatch/p03",
        "ippc2006/random/p03", "ippc2006/random/p05", "ippc2006/tireworld/p06", "ippc2008/rectangle-tireworld/p07",
        "ippc2008/schedule/p03", "ippc2008/zenotravel/p02",
    ];

    public static async Task RunAsync(Bench bench)
    {
        if (!Bench.HasCorpus())
            return;
        foreach (string[] suite in (string[][])[Problems, OtherFamilies])
        {
            await CompareAsync(bench, suite);
            Console.WriteLine($"\nThe service's peak memory so far is {(await bench.ServiceAsync()).PeakMegabytes:0} MB.\n");
        }
    }

    private static async Task CompareAsync(Bench bench, string[] suite)
    {
        var ratios = new List<(double Total, double Search)>();
        Bench.Header("Problem", "FP cost", "CoGNeRe ms", "In HiGHS ms", "Peer total ms", "Peer search ms",
            "Total ratio", "Search ratio");
        foreach (string name in suite)
        {
            var ours = await bench.ProveAsync(Input.Public(name), new() { ["costs"] = "unit" });
            double cost = ours.Best?.FpCost ?? double.NaN;
            string[] theirs = ["", "", "", ""];
            if (bench.Peer is { } peer)
            {
                var runs = new List<(double Total, double Search, double? Value)>();
                for (int i = 0; i < bench.Repeats; i++)
                    runs.Add(await peer.RunAsync(Input.Paths(name)));
                bench.Expect(!(Math.Abs((runs[0].Value ?? cost) - cost) > 1e-4 * cost),
                    $"{name}: the peer finds {runs[0].Value}, not {cost}.");
                double total = Bench.Median([.. runs.Select(run => run.Total)]);
                double search = Bench.Median([.. runs.Select(run => run.Search)]);
                ratios.Add((total / ours.Seconds, search / ours.Seconds));
                theirs = [$"{1000 * total:0}", $"{1000 * search:0}", $"{ratios[^1].Total:0.0}", $"{ratios[^1].Search:0.0}"];
            }
            Bench.Row([name, $"{cost:0.####}", $"{1000 * ours.Seconds:0.0}", $"{1000 * ours.Best?.Stats.LpSeconds:0.0}",
                .. theirs]);
        }
        if (ratios.Count > 0)
        {
            Bench.Row("Geometric mean", "", "", "", "", "", $"{Mean(ratio => ratio.Total):0.0}",
                $"{Mean(ratio => ratio.Search):0.0}");
        }

        double Mean(Func<(double Total, double Search), double> part) => Math.Exp(ratios.Average(ratio => Math.Log(part(ratio))));
    }
}
