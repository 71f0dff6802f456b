using System.Diagnostics;
using CoGNeRe.Planning.Generators;
using CoGNeRe.Solvers.Core;

namespace CoGNeRe.Benchmarks.Scenarios;

/// <summary>
/// What each part of the default algorithm earns: the time to a proof, and the cost after one second, without it.
/// </summary>
internal static class Ablations
{
    /// <summary>A variant that has no proof after this long is reported as such.</summary>
    private const double ProofSeconds = 3;

    private static readonly (string Name, Ablation Without)[] Variants =
    [
        ("Default", Ablation.None),
        ("No shortcuts", Ablation.Shortcuts),
        ("No priced plans", Ablation.Shortcuts | Ablation.Completion),
        ("No starting basis", Ablation.StartingBasis),
        ("No LP", Ablation.LinearProgram),
    ];

    private static readonly string[] Proved =
    [
        "thesis/blocksworld/bw_6", "ippc2008/blocksworld/p05", "ippc2008/ex-blocksworld/p07", "ippc2008/triangle-tireworld/p10",
    ];

    private static readonly string[] Large =
        ["ippc2008/blocksworld/p09", "ippc2008/ex-blocksworld/p10", "ippc2008/zenotravel/p05", "ippc2008/boxworld/p01"];

    public static Task RunAsync(Bench bench)
    {
        if (!Bench.HasCorpus())
            return Task.CompletedTask;
        string[] names = [.. Variants.Select(variant => variant.Name)];
        Bench.Header(["Time to a proof, ms", .. names]);
        foreach (var input in Proved.Select(Input.Public).Append(Input.Of("100×100 grid", new SlipperyGrid(100, 100).Write)))
        {
            var request = input.Read();
            // The first run compiles the code and grounds the problem.
            Solve(request, Ablation.None, ProofSeconds);
            Bench.Row([input.Name, .. Variants.Select(variant => TimeToProof(bench, request, variant.Without))]);
        }
        Console.WriteLine();
        Bench.Header(["FP cost after 1 s", .. names]);
        foreach (var input in Large.Select(Input.Public))
        {
            var request = input.Read("""{"costs": "unit"}""");
            Solve(request, Ablation.None, 0.3);
            Bench.Row(
                [input.Name, .. Variants.Select(variant => $"{Solve(request, variant.Without, 1).Best?.Snapshot.FpCost:0.0}")]);
        }
        return Task.CompletedTask;
    }

    private static string TimeToProof(Bench bench, PlanningRequest request, Ablation without)
    {
        var times = new List<double>();
        while (times.Count < bench.Repeats)
        {
            var clock = Stopwatch.StartNew();
            if (Solve(request, without, ProofSeconds).StopReason != StopReason.Optimal)
                return $"none in {ProofSeconds} s";
            times.Add(clock.Elapsed.TotalMilliseconds);
        }
        return $"{Bench.Median(times):0.0}";
    }

    private static SolveResult Solve(PlanningRequest request, Ablation without, double seconds) =>
        Planner.Solve(
            request with { Options = request.Options with { Ablation = without, TimeLimitSeconds = seconds, Threads = 1 } });
}
