using System.Diagnostics;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using CoGNeRe.Planning.Generators;

namespace CoGNeRe.Benchmarks.Scenarios;

/// <summary>
/// A generated warehouse of 5,000 nodes as a stored site: missions, closures, estimates and observations, each timed from the
/// request to the end of its answer. Missions go between nodes that are drawn at random.
/// </summary>
internal sealed class Sites(Bench bench, HttpClient client)
{
    private const int Missions = 200, FewTimes = 21, MatrixSide = 100, Reporters = 4;

    private static readonly TimeSpan Reporting = TimeSpan.FromSeconds(2);

    private readonly Random random = new(1);
    private string[] nodes = [];
    private JsonNode[] edges = [];

    public static async Task RunAsync(Bench bench) => await new Sites(bench, (await bench.ServiceAsync()).Client).RunAsync();

    private static JsonObject MapOf(int passages)
    {
        var input = Input.Of("", new Warehouse { Passages = passages, Seed = 1 }.Write);
        var map = JsonNode.Parse(input.Problem)!["problem"]!["map"]!.DeepClone().AsObject();
        map.Remove("start");
        map.Remove("goals");
        return map;
    }

    private static void Row(string what, List<double> milliseconds) => Bench.Row(
        what, $"{milliseconds.Count}", $"{milliseconds[0]:0.0}", $"{Bench.Median(milliseconds):0.0}",
        $"{milliseconds.Order().ElementAt(milliseconds.Count * 9 / 10):0.0}");

    private async Task RunAsync()
    {
        var map = MapOf(passages: 0);
        await client.StoreSiteAsync("plain", $$"""{"map": {{map.ToJsonString()}}}""");
        await client.StoreSiteAsync("doors", $$"""{"map": {{MapOf(passages: 8).ToJsonString()}}}""");
        var site = await client.GetJsonAsync("v1/sites/plain");
        nodes = [.. site["nodes"]!.AsArray().Select(node => (string)node!["name"]!)];
        edges = [.. site["edges"]!.AsArray().Select(edge => edge!)];

        Bench.Header("Request", "Times", "First ms", "Median ms", "p90 ms");
        var stored = Repeat(Missions, () => Prove(Mission()).Milliseconds);
        Row("A mission on the site", stored);
        string longest = SiteClient.Mission("plain", "dock", "packing");
        Row("The same from one end to the other", Repeat(Missions, () => Prove(longest).Milliseconds));
        var sent = Repeat(FewTimes, () => SendAlong(map));
        Row("A mission with the map sent along", sent);
        Row("The first action after a closure", await CloseAndActAsync());
        Row($"Estimates, {MatrixSide} by {MatrixSide}", Repeat(FewTimes, () => Estimate("plain")));
        Row("The same with 8 passages", Repeat(FewTimes, () => Estimate("doors")));
        var rates = new List<(int Size, double Rate)>();
        foreach (int size in new[] { 1000, 100, 10, 1 })
            rates.Add((size, await ObserveAsync(size)));
        Row("A mission on a new version, with all edges observed", Repeat(Missions, () =>
        {
            Post("v1/sites/plain/observations", Batch(100));
            return Prove(Mission()).Milliseconds;
        }));

        Console.WriteLine($"\nOn the site a mission is proved {Bench.Median(sent) / Bench.Median(stored):0} times sooner.\n");
        Bench.Header("Observations in a batch", $"Observations a second, from {Reporters} clients");
        rates.ForEach(rate => Bench.Row($"{rate.Size}", $"{rate.Rate:#,0}"));

        static List<double> Repeat(int times, Func<double> time) => [.. Enumerable.Range(0, times).Select(_ => time())];
    }

    private string AnyNode() => nodes[random.Next(nodes.Length)];

    private string Mission() => SiteClient.Mission("plain", AnyNode(), AnyNode());

    private string Batch(int size) => JsonSerializer.Serialize(new
    {
        moves = random.GetItems(edges, size).Select(edge => new
        {
            from = (string?)edge["from"],
            to = (string?)edge["to"],
            outcome = random.Next(20) == 0 ? "retry" : "arrived",
            seconds = Math.Round((double)edge["seconds"]! * (0.8 + (0.6 * random.NextDouble())), 2),
        }),
    });

    /// <summary>A blocking call, so that the client's thread pool is no part of the timing.</summary>
    private (JsonNode Answer, double Milliseconds) Post(string route, string body)
    {
        using var request =
            new HttpRequestMessage(HttpMethod.Post, route) { Content = new ByteArrayContent(Encoding.UTF8.GetBytes(body)) };
        long start = Stopwatch.GetTimestamp();
        using var response = client.Send(request);
        double milliseconds = Stopwatch.GetElapsedTime(start).TotalMilliseconds;
        return (JsonNode.Parse(response.EnsureSuccessStatusCode().Content.ReadAsStream())!, milliseconds);
    }

    private (JsonNode Job, double Milliseconds) Prove(string body)
    {
        var timed = Post("v1/jobs?wait=60", body);
        bench.Expect((string?)timed.Answer["stopReason"] == "optimal", "A mission ended without a proof.");
        return timed;
    }

    private double SendAlong(JsonObject map)
    {
        var (start, goal, mission) = (AnyNode(), AnyNode(), map.DeepClone());
        (mission["start"], mission["goals"]) = (start, goal);
        var options = new { objective = "finitePenalty", deadEndPenalty = 3600 };
        var (job, milliseconds) = Prove(JsonSerializer.Serialize(new { problem = new { map = mission }, options }));
        double onSite = (double)Prove(SiteClient.Mission("plain", start, goal)).Job["best"]!["fpCost"]!;
        bench.Expect(Math.Abs((double)job["best"]!["fpCost"]! - onSite) <= 1e-6 * onSite, "The site gave another cost.");
        return milliseconds;
    }

    /// <summary>
    /// Each time, a lane halfway along the route of a new mission closes, and then the robot asks its first question.
    /// </summary>
    private async Task<List<double>> CloseAndActAsync()
    {
        var times = new List<double>();
        while (times.Count < FewTimes)
        {
            string start = AnyNode();
            var job = Prove(SiteClient.Mission("plain", start, "packing")).Job;
            if (await client.RouteAsync(job, start) is not { Count: > 2 } route)
                continue;
            var lane = new { from = route[route.Count / 2], to = route[(route.Count / 2) + 1] };
            await client.CloseAsync("plain", JsonSerializer.Serialize(new { edges = new[] { lane } }));
            var (answer, milliseconds) =
                Post($"v1/jobs/{job["id"]}/action", JsonSerializer.Serialize(new { state = new { node = start } }));
            bench.Expect((string?)answer["source"] == "replanned", "An action ignored a closure.");
            times.Add(milliseconds);
            await client.CloseAsync("plain", "{}");
        }
        return times;
    }

    private double Estimate(string site) => Post(
        $"v1/sites/{site}/estimates",
        JsonSerializer.Serialize(new { from = random.GetItems(nodes, MatrixSide), to = random.GetItems(nodes, MatrixSide) }))
        .Milliseconds;

    /// <summary>The observations a second that are acknowledged, each batch under a key, and then found in the site.</summary>
    private async Task<double> ObserveAsync(int size)
    {
        string[] batches = [.. Enumerable.Range(0, 100).Select(_ => Batch(size))];
        double before = await AttemptsAsync();
        int sent = 0;
        var clock = Stopwatch.StartNew();
        await Task.WhenAll(Enumerable.Range(0, Reporters).Select(async _ =>
        {
            while (clock.Elapsed < Reporting)
                await client.ObserveAsync("plain", batches[Interlocked.Increment(ref sent) % 100], $"{Guid.NewGuid()}");
        }));
        double rate = (double)sent * size / clock.Elapsed.TotalSeconds;
        bench.Expect(await AttemptsAsync() - before == (double)sent * size, "Observations were lost or counted twice.");
        return rate;

        async Task<double> AttemptsAsync() =>
            (await client.GetJsonAsync("v1/sites/plain"))["learned"]!["edges"]!.AsArray().Sum(edge => (double)edge!["attempts"]!);
    }
}
