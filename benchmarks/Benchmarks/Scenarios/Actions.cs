using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using CoGNeRe.Planning.Generators;

namespace CoGNeRe.Benchmarks.Scenarios;

/// <summary>
/// How long a robot waits for the action in a covered state while every worker is solving something else, before and after
/// a restart. The liveness probe, which does nothing, is timed between the questions as the floor that the machine sets.
/// The first questions are reported apart: the runtime is still optimising the code of both service and client during them.
/// </summary>
internal static class Actions
{
    private const int Questions = 1500;

    /// <summary>
    /// A robot drives between questions, so the service's threads have gone to sleep by the time that one comes.
    /// </summary>
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(1);

    public static async Task RunAsync(Bench bench)
    {
        Input[] inputs =
        [
            Input.Of("Warehouse", new Warehouse { Seed = 1 }.Write),
            Input.Of("Tireworld 10, merged", output => output.Write(Encoding.UTF8.GetBytes(TriangleTireworld.Generate(10)))),
        ];
        var jobs = new List<(string Name, string Id, string[] Bodies)>();
        foreach (var input in inputs)
        {
            string id = (string)(await bench.SolveAsync(input, new() { ["timeLimitSeconds"] = 5 })).Job["id"]!;
            var rules = (await (await bench.ServiceAsync()).Client.GetJsonAsync($"v1/jobs/{id}/policy"))["rules"]!.AsArray();
            jobs.Add((input.Name, id,
                [.. rules.Select(rule => new JsonObject { ["state"] = rule!["state"]!.DeepClone() }.ToJsonString())]));
        }

        Bench.Header(
            "Policy", "Rules", "Service", "First question ms", $"p99 of the first {Questions} ms",
            $"Median of the next {Questions} ms",
            "Their p99 ms", "p99 of /health/live ms");
        foreach (string age in new[] { "as it solved them", "restarted" })
        {
            var client = (await bench.ServiceAsync()).Client;
            var load = await OccupyWorkersAsync(client);
            foreach (var (name, id, bodies) in jobs)
            {
                var (early, _) = Ask(bench, client.BaseAddress!, id, bodies);
                var (asked, probed) = Ask(bench, client.BaseAddress!, id, bodies);
                Bench.Row(name, $"{bodies.Length}", age, $"{early[0]:0}", P99(early), $"{Bench.Median(asked):0.00}", P99(asked),
                    P99(probed));
            }
            bench.Expect(await HasQueueAsync(client), "The workers did not stay busy.");
            foreach (string id in load)
                await client.CancelAsync(id);
            await bench.RestartAsync();
        }
    }

    private static string P99(List<double> milliseconds) =>
        $"{milliseconds.Order().ElementAt(milliseconds.Count * 99 / 100):0.00}";

    private static async Task<bool> HasQueueAsync(HttpClient client) =>
        (await client.GetJsonAsync("v1/jobs?status=queued"))["items"]!.AsArray().Count > 0;

    /// <summary>Submits problems too large to prove, until one has to wait.</summary>
    private static async Task<List<string>> OccupyWorkersAsync(HttpClient client)
    {
        var ids = new List<string>();
        do
        {
            var ppddl = new JsonObject { ["domain"] = Blocksworld.Slippery(25, ids.Count) };
            ids.Add(
                await client.SubmitAsync(new JsonObject { ["problem"] = new JsonObject { ["ppddl"] = ppddl } }.ToJsonString()));
            await Task.Delay(200);
        }
        while (!await HasQueueAsync(client));
        return ids;
    }

    /// <summary>Blocking calls on a connection of their own, so that the client's thread pool is no part of the timing.</summary>
    private static (List<double> Asked, List<double> Probed) Ask(Bench bench, Uri address, string id, string[] bodies)
    {
        using var client = ServiceClient.For(address);
        var (asked, probed, random) = (new List<double>(), new List<double>(), new Random(1));
        int uncovered = 0;
        for (int i = 0; i < Questions; i++)
        {
            var question = new StringContent(bodies[random.Next(bodies.Length)]);
            string answer = Time(new(HttpMethod.Post, $"v1/jobs/{id}/action") { Content = question }, asked);
            uncovered += answer.Contains("\"source\":\"policy\"", StringComparison.Ordinal) ? 0 : 1;
            if (i % 4 == 0)
                Time(new(HttpMethod.Get, "health/live"), probed);
        }
        bench.Expect(uncovered == 0, $"{uncovered} states of the policy were not answered from it.");
        return (asked, probed);

        string Time(HttpRequestMessage request, List<double> milliseconds)
        {
            Thread.Sleep(Pause);
            long start = Stopwatch.GetTimestamp();
            using var response = client.Send(request);
            milliseconds.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
            using var text = new StreamReader(response.Content.ReadAsStream());
            return text.ReadToEnd();
        }
    }
}
