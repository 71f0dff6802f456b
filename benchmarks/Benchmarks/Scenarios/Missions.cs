using System.Text.Json;
using System.Text.Json.Nodes;
using CoGNeRe.Planning.Generators;

namespace CoGNeRe.Benchmarks.Scenarios;

/// <summary>Whole missions on generated warehouses of 1,000 nodes, each stored as a site. Each repeat has its own seed.</summary>
internal static class Missions
{
    private const int Nodes = 1000;

    public static async Task RunAsync(Bench bench)
    {
        var client = (await bench.ServiceAsync()).Client;
        await SolveAsync(client, new(40, 25) { Passages = 12, Seed = -1 }, stops: 0, hasBattery: false, seconds: 1);
        await SolveAsync(client, new(40, 25) { Passages = 0, Seed = -1 }, stops: 3, hasBattery: true, seconds: 1);
        Bench.Header("Mission", "First policy ms", "Proved", "End ms", "Gap", "Rules");
        var missions = new[] { (8, true, 0, 10), (30, false, 0, 1), (30, true, 0, 1), (0, false, 16, 20) };
        foreach (var (stops, hasBattery, passages, seconds) in missions)
        {
            var runs = new List<(JsonNode Job, List<Snapshot> History)>();
            for (int seed = 1; seed <= bench.Repeats; seed++)
                runs.Add(await SolveAsync(client, new(40, 25) { Passages = passages, Seed = seed }, stops, hasBattery, seconds));
            Bench.Row(
                passages > 0 ? $"{passages} passages" : $"{stops} stops{(hasBattery ? " and a battery" : "")}",
                Range(run => 1000 * run.History.First(snapshot => snapshot.GoalProbability > 0).ElapsedSeconds, "0"),
                $"{runs.Count(run => (string?)run.Job["stopReason"] == "optimal")} of {runs.Count}",
                Range(run => ((DateTime)run.Job["finishedAt"]! - (DateTime)run.Job["createdAt"]!).TotalMilliseconds, "0"),
                Range(run => run.History[^1].Gap ?? 1, "0.##"), Range(run => run.History[^1].PolicyStates, "0"));

            string Range(Func<(JsonNode Job, List<Snapshot> History), double> figure, string format) =>
                $"{runs.Min(figure).ToString(format, null)} to {runs.Max(figure).ToString(format, null)}";
        }
        Console.WriteLine();
        await SimulateAsync(bench, client);
    }

    /// <summary>
    /// What a robot gets after 1 s, against the bound that a longer job proves on any policy's goal probability.
    /// </summary>
    private static async Task SimulateAsync(Bench bench, HttpClient client)
    {
        Bench.Header("Passages", "Goal probability after 1 s", "Runs", "Of the rules alone", "Proved limit", "Shortfall");
        foreach (var (passages, aisles, seconds) in new[] { (40, 40, 5), (200, 125, 15) })
        {
            var warehouse = new Warehouse(aisles, Nodes / aisles) { Passages = passages, Seed = 1 };
            var early = (await SolveAsync(client, warehouse, 0, false, seconds: 1, "mcmp")).History[^1];
            var late = (await SolveAsync(client, warehouse, 0, false, seconds, "maxProbability")).History[^1];
            var (reached, error) =
                (early.Simulated?.GoalProbability ?? early.GoalProbability, early.Simulated?.GoalProbabilityError ?? 0);
            bench.Expect(reached - (2 * error) <= late.ProbabilityBound + 1e-9, "The simulation beats a proved bound.");
            Bench.Row(
                $"{passages}", $"{reached:0.0000} ± {error:0.0000}", $"{early.Simulated?.Runs}", $"{early.GoalProbability:G2}",
                $"{late.ProbabilityBound:0.0000}", $"{late.ProbabilityBound - reached:0.0000}");
        }
    }

    private static async Task<(JsonNode Job, List<Snapshot> History)> SolveAsync(
        HttpClient client, Warehouse warehouse, int stops, bool hasBattery, double seconds, string? objective = null)
    {
        var map = JsonNode.Parse(Input.Of("site", warehouse.Write).Problem)!["problem"]!["map"]!.AsObject();
        map.Remove("start");
        map.Remove("goals");
        map["defaults"]!.AsObject().Remove("resourcesPerMeter");
        map["defaults"]!["resources"] = new JsonObject { ["energy"] = 1 };
        await client.StoreSiteAsync("warehouse", JsonSerializer.Serialize(new { map }));

        var random = new Random(warehouse.Seed);
        // The dock and the packing station have names of their own, and lie in the first and the last aisle.
        string Shelf() => $"L1:{random.Next(warehouse.Rows, Nodes - warehouse.Rows)}";
        var chargers = new[] { "dock", Shelf(), Shelf(), Shelf() }.Distinct().Select(node => new { node, secondsPerUnit = 1 });
        var mission = new
        {
            site = "warehouse",
            start = "dock",
            goals = "packing",
            stops = Enumerable.Range(1, stops).Select(stop => new { name = $"pick_{stop}", nodes = Shelf(), seconds = 10 }),
            battery = hasBattery ? new { level = 60, capacity = 100, reserve = 10, chargers } : null,
        };
        var job = await client.SolveAsync(
            JsonSerializer.Serialize(
                new { problem = new { map = mission }, options = new { timeLimitSeconds = seconds, objective } }));
        var history = await client.GetJsonAsync($"v1/jobs/{job["id"]}/snapshots");
        return (job, history["items"].Deserialize<List<Snapshot>>(CognereJson.Options) ?? []);
    }
}
