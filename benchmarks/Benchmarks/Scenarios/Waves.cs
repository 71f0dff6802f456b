using System.Text;
using System.Text.Json.Nodes;
using CoGNeRe.Benchmarks.Dispatch;
using CoGNeRe.Planning.Generators;
using CoGNeRe.Planning.Kinds.Fleets;
using CoGNeRe.Planning.Model;
using CoGNeRe.Solvers.Algorithms.Dispatch.Results;

namespace CoGNeRe.Benchmarks.Scenarios;

/// <summary>Waves of dispatch in a generated hospital of 1,000 nodes, with 8 lifts and 12 narrow lanes that are shared.</summary>
internal static class Waves
{
    private const int Seeds = 3, SimulatedWaves = 500;
    private const double Penalty = 3600, Gap = 0.01;
    private const double JobSeconds = 4, AssignmentSeconds = 3, CompactSeconds = 25;

    public static async Task RunAsync(Bench bench)
    {
        await TimeAsync(bench);
        Console.WriteLine();
        await CompareAsync(bench);
        Console.WriteLine();
        await CompareWithCompactMipAsync(bench);
        Console.WriteLine();
        await SimulateAsync(bench);
    }

    private static async Task TimeAsync(Bench bench)
    {
        Bench.Header("Wave", "First assignment ms", "Within 1% ms", "Answer at 1% ms", "End ms", "Stop reason", "Last gap",
            "In HiGHS", "Peak MB");
        foreach (var (size, seed) in Sized(50, 200))
            await RowAsync($"{size} × {size}, seed {seed}", Wave(size, seed));
        await RowAsync("50 × 50, collect and deliver", Input.Of("", new Hospital { Deliveries = 1, Seed = 1 }.Write));
        await RowAsync("50 × 50, half the capacities", Changed(Wave(50, 1), "shared", entry =>
            entry["capacity"] = Math.Ceiling((double)entry["capacity"]! / 2)));
        await RowAsync("50 × 50, batteries", Changed(Wave(50, 1), "robots", robot => robot["battery"] = JsonNode.Parse($$"""
            {"level": {{5 + (robot.GetElementIndex() * 37 % 95)}}, "capacity": 100,
             "chargers": [{"node": "L0:100", "secondsPerUnit": 1}]}
            """)));
        await RowAsync("50 × 50, three passages", Changed(Wave(50, 1), fleet => fleet["map"]!["passages"] = JsonNode.Parse("""
            [{"name": "lift_2", "blockedProbability": 0.1, "checkSeconds": 2}, {"name": "lift_7", "blockedProbability": 0.2},
             {"name": "lift_5", "blockedProbability": 0.2, "clearSeconds": 60}]
            """)));

        async Task RowAsync(string name, Input wave)
        {
            var run = await SolveAsync(bench, wave);
            var (snapshots, last) = (await bench.SnapshotsAsync(run), run.Best!);
            var rough = await SolveAsync(bench, wave, Gap);
            Bench.Row(
                name, $"{1000 * snapshots[0].ElapsedSeconds:0}",
                snapshots.FirstOrDefault(snapshot => snapshot.Gap < Gap) is { } close
                    ? $"{1000 * close.ElapsedSeconds:0}"
                    : "never",
                $"{1000 * rough.Seconds:0}", $"{1000 * run.Seconds:0}", run.StopReason, $"{last.Gap:0.#e0}",
                $"{last.Stats.LpSeconds / last.ElapsedSeconds:0%}", $"{(await bench.ServiceAsync()).PeakMegabytes:0}");
        }
    }

    /// <summary>
    /// The rules leave missions where a capacity is full, so they are also compared on the same waves without any.
    /// </summary>
    private static async Task CompareAsync(Bench bench)
    {
        Bench.Header("Wave", "Capacities", "Nearest free robot", "Best assignment on shortest paths", "Its bound", "CoGNeRe");
        foreach (var (size, seed) in Sized(50).Append((200, 1)))
        {
            foreach (var (wave, label) in new[] { (Wave(size, seed), "yes"), (WithoutCapacities(Wave(size, seed)), "no") })
            {
                var paths = new ShortestPaths(FleetOf(wave), Penalty);
                var (nearest, (best, bound)) = (paths.NearestFreeRobot(), paths.BestAssignment(AssignmentSeconds));
                var ours = (await SolveAsync(bench, wave)).Best!;
                bench.Expect(
                    ours.FpCost <= Math.Min(nearest.Cost, best.Cost) * (1 + 1e-9), $"A rule beat the solver on seed {seed}.");
                Bench.Row($"{size} × {size}, seed {seed}", label, Show(nearest), Show(best), $"{bound:N0}", $"{ours.FpCost:N0}");

                string Show(WorkingAssignment assignment) =>
                    $"{assignment.Cost:N0}" + (size - assignment.Columns.Count() is > 0 and var left ? $" ({left} left)" : "");
            }
        }
    }

    private static async Task CompareWithCompactMipAsync(Bench bench)
    {
        Bench.Header("Wave", "Compact MIP to 1% s", "Its cost", "Its bound", "CoGNeRe to 1% s", "Its cost", "Its bound");
        foreach (int size in (int[])[5, 50])
        {
            var wave = Wave(size, seed: 1);
            var (compact, run) =
                (CompactMip.Solve(FleetOf(wave), Penalty, Gap, CompactSeconds), await SolveAsync(bench, wave, Gap));
            var ours = run.Best!;
            bench.Expect(
                ours.CostBound <= compact.Cost * (1 + 1e-6) && compact.Bound <= ours.FpCost * (1 + 1e-6),
                $"The compact MIP and the solver contradict each other on {size} robots.");
            Bench.Row(
                $"{size} × {size}", compact.Seconds is { } seconds ? $"{seconds:0.0}" : $"not within {CompactSeconds}",
                double.IsFinite(compact.Cost) ? $"{compact.Cost:N1}" : "none", $"{compact.Bound:N1}", $"{run.Seconds:0.000}",
                $"{ours.FpCost:N1}", $"{ours.CostBound:N1}");
        }
    }

    /// <summary>The nearest-robot rule knows no capacities, as in a dispatcher that uses it.</summary>
    private static async Task SimulateAsync(Bench bench)
    {
        Bench.Header("Wave", "Dispatch", "Mean mission s", "Of which waiting", "Last robot done s", "Failed missions");
        foreach (var (size, seed) in Sized(50).Append((200, 1)))
        {
            var fleet = FleetOf(WithoutCapacities(Wave(size, seed)));
            var nearest = new ShortestPaths(fleet, Penalty).NearestFreeRobot().Columns.Select(path => new FleetPart(
                path.Robot, path.Mission,
                RouteRules.For(fleet.MissionOf(path.Robot, path.Mission).Mission, path.Route!, 0, Budget.Unlimited)));
            var job = (await SolveAsync(bench, Wave(size, seed))).Job;
            byte[] planned = await (await bench.ServiceAsync()).Client.GetByteArrayAsync($"v1/jobs/{job["id"]}/policy");
            Row("nearest free robot", nearest);
            Row("CoGNeRe", fleet.Evaluator.Resolve(PolicyJson.Read(planned)));

            void Row(string name, IEnumerable<FleetPart> parts)
            {
                var (mission, waiting, last, failed) = QueueSimulation.Run(fleet, parts, SimulatedWaves);
                Bench.Row(
                    $"{size} × {size}, seed {seed}", name, $"{mission:0.0}", $"{waiting:0.0}", $"{last:0}", $"{failed:0.00}");
            }
        }
    }

    private static IEnumerable<(int Size, int Seed)> Sized(params int[] sizes) =>
        sizes.SelectMany(_ => Enumerable.Range(1, Seeds), (size, seed) => (size, seed));

    private static Input Wave(int size, int seed) => Input.Of($"{seed}", new Hospital(size, size) { Seed = seed }.Write);

    private static Input WithoutCapacities(Input wave) => Changed(wave, "shared", entry => entry.AsObject().Remove("capacity"));

    private static Input Changed(Input wave, string list, Action<JsonNode> change) =>
        Changed(wave, fleet => fleet[list]!.AsArray().ToList().ForEach(item => change(item!)));

    private static Input Changed(Input wave, Action<JsonNode> change)
    {
        var request = JsonNode.Parse(wave.Problem)!;
        change(request["problem"]!["fleet"]!);
        return wave with { Problem = Encoding.UTF8.GetBytes(request.ToJsonString()) };
    }

    private static FleetProblem FleetOf(Input wave) =>
        (FleetProblem)RequestReader.Read([new("request", null, wave.Problem)]).Problem;

    private static Task<Timed> SolveAsync(Bench bench, Input wave, double gap = Snapshot.OptimalGap) =>
        bench.SolveAsync(
            wave, new() { ["timeLimitSeconds"] = JobSeconds, ["snapshotIntervalSeconds"] = 0.01, ["relativeGap"] = gap });
}
