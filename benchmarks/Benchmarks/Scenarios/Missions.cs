using System.Text.Json;
using System.Text.Json.Nodes;
using CoGNeRe.Planning.Generators;
using CoGNeRe.Planning.Model;
using CoGNeRe.Solvers.Core;
using CoGNeRe.Solvers.Maps.Navigation;
using CoGNeRe.Solvers.Maps.Routing;

namespace CoGNeRe.Benchmarks.Scenarios;

/// <summary>Whole missions on generated warehouses of 1,000 nodes, each stored as a site. Each repeat has its own seed.</summary>
internal static class Missions
{
    private const int Nodes = 1000, HindsightWeathers = 2000;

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
        await SimulateAsync(client);
    }

    /// <summary>What a robot gets after 1 s, against what one that knew every passage in advance would get.</summary>
    private static async Task SimulateAsync(HttpClient client)
    {
        Bench.Header("Passages", "Goal probability after 1 s", "Runs", "Of the rules alone", "With hindsight", "Shortfall");
        foreach (var (passages, aisles) in new[] { (40, 40), (200, 125) })
        {
            var warehouse = new Warehouse(aisles, Nodes / aisles) { Passages = passages, Seed = 1 };
            var best = (await SolveAsync(client, warehouse, 0, false, seconds: 1, "mcmp")).History[^1];
            double reached = best.Simulated?.GoalProbability ?? best.GoalProbability, limit = WithHindsight(warehouse);
            Bench.Row(
                $"{passages}", $"{reached:0.0000} ± {best.Simulated?.GoalProbabilityError ?? 0:0.0000}",
                $"{best.Simulated?.Runs}", $"{best.GoalProbability:G2}", $"{limit:0.0000}", $"{limit - reached:0.0000}");
        }
    }

    /// <summary>The goal probability of the safest open route, as a mean over sampled weathers. No policy does better.</summary>
    private static double WithHindsight(Warehouse warehouse)
    {
        var request = RequestReader.Read([new("request", null, Input.Of("site", warehouse.Write).Problem)]);
        var mission = ((MapProblem)request.Problem).Mission;
        var search = new RouteSearch(mission.Places, CostModel.Risk, Budget.Unlimited);
        return 1 - Enumerable.Range(0, HindsightWeathers).Select(number => Weather.Numbered(1, number)).Average(
            weather => search.Values(
                mission.Goals.Select(goal => (goal, 0.0)),
                passage => weather.Opens(passage, mission.Passages[passage]) ? 0 : double.PositiveInfinity)[mission.Start.Place]);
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
