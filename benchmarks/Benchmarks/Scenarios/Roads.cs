using System.Diagnostics;
using System.Text.Json;

namespace CoGNeRe.Benchmarks.Scenarios;

/// <summary>The Canadian traveller graphs of Eyerich, Keller and Helmert (2010), in which every road may be blocked.</summary>
internal static class Roads
{
    /// <summary>Each repeat drives each 20-node graph in this many weathers, and larger ones in fewer.</summary>
    private const int WeathersPerRepeat = 40;

    public static async Task ProveAsync(Bench bench)
    {
        if (!Bench.HasCorpus())
            return;
        var client = (await bench.ServiceAsync()).Client;
        Bench.Header("Graph", "Stop reason", "Seconds to the answer", "Goal probability", "MCMP cost", "Rules");
        for (int number = 1; number <= 10; number++)
        {
            var clock = Stopwatch.StartNew();
            var job = await client.SolveAsync(Read(10, number).Request(new { timeLimitSeconds = 20 }));
            var best = new Timed(job, 0).Best!;
            Bench.Row(
                $"10-{number}", $"{job["stopReason"]}", $"{clock.Elapsed.TotalSeconds:0.0}", $"{best.GoalProbability:0.####}",
                $"{best.McmpCost:0.##}", $"{best.PolicyStates}");
        }
    }

    /// <summary>
    /// Drives robots through <c>/action</c> of a job that had 1 s, in the same weathers as the shortest-path replanner.
    /// </summary>
    public static async Task DriveAsync(Bench bench)
    {
        if (!Bench.HasCorpus())
            return;
        var client = (await bench.ServiceAsync()).Client;
        Bench.Header(
            "Graphs", "Weathers each", "Seconds", "Replanner's", "Ratio", "Answer ms: median", "99th percentile", "Longest");
        foreach (var (nodes, graphs) in new[] { (20, 10), (50, 3), (100, 3) })
        {
            int weathers = bench.Repeats * WeathersPerRepeat * 20 / nodes;
            var (samples, answers) = (new List<List<(double Ours, double Theirs)>>(), new List<double>());
            for (int number = 1; number <= graphs; number++)
                samples.Add(await DriveAsync(bench, client, Read(nodes, number), weathers, new(number), answers));
            double ours = samples.Sum(graph => graph.Average(run => run.Ours)),
            theirs = samples.Sum(graph => graph.Average(run => run.Theirs));
            // The delta method for a ratio of sums of means, whose samples are paired within each graph.
            double variance =
                samples.Sum(graph => Variance([.. graph.Select(run => run.Ours - (ours / theirs * run.Theirs))]) / graph.Count);
            answers.Sort();
            Bench.Row(
                $"{graphs} of {nodes} nodes", $"{weathers}", $"{ours:0}", $"{theirs:0}",
                $"{ours / theirs:0.000} ± {1.96 * Math.Sqrt(variance) / theirs:0.000}", $"{answers[answers.Count / 2]:0.0}",
                $"{answers[answers.Count * 99 / 100]:0.0}", $"{answers[^1]:0.0}");
        }
    }

    private static RoadNetwork Read(int nodes, int number) =>
        RoadNetwork.Read(Path.Combine(Folders.Corpus, "roads", $"{nodes}-{number}.graph"));

    private static double Variance(double[] values) =>
        values.Average() is var mean ? values.Sum(value => (value - mean) * (value - mean)) / (values.Length - 1) : 0;

    /// <summary>The two robots' times in weathers in which a way is open.</summary>
    private static async Task<List<(double, double)>> DriveAsync(
        Bench bench, HttpClient client, RoadNetwork roads, int weathers, Random random, List<double> answers)
    {
        string job = (string)(await client.SolveAsync(roads.Request(new { timeLimitSeconds = 1 })))["id"]!;
        var runs = new List<(double, double)>();
        while (runs.Count < weathers)
        {
            bool[] isOpen = roads.Weather(random);
            if (roads.ReplannerSeconds(isOpen) is not { } theirs)
                continue;
            double? ours = await DriveOnceAsync(client, job, roads, isOpen, answers);
            bench.Expect(ours is not null, "A robot gave up although a way was open.");
            runs.Add((ours ?? 0, theirs));
        }
        return runs;
    }

    /// <summary>The robot sees all the roads at its node, and says so with each question.</summary>
    private static async Task<double?> DriveOnceAsync(
        HttpClient client, string job, RoadNetwork roads, bool[] isOpen, List<double> answers)
    {
        var seen = new SortedSet<int>();
        double seconds = 0;
        for (int node = 0; node != roads.Nodes - 1;)
        {
            seen.UnionWith(Enumerable.Range(0, isOpen.Length)
                .Where(road => roads.Roads[road].One == node || roads.Roads[road].Other == node));
            var byStatus = seen.ToLookup(road => isOpen[road]);
            var state = new { node, open = byStatus[true], blocked = byStatus[false] };
            string question = JsonSerializer.Serialize(new { state });
            long start = Stopwatch.GetTimestamp();
            var answer = await client.PostJsonAsync($"v1/jobs/{job}/action", question).JsonAsync();
            answers.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
            if (answer["route"]!.AsArray() is not { Count: > 0 } route)
                return null;
            foreach (int next in route.Select(step => int.Parse((string)step!["node"]!, null)))
            {
                int road = roads.RoadBetween(node, next);
                (seconds, node) = (seconds + (isOpen[road] ? roads.Roads[road].Seconds : double.NaN), next);
            }
        }
        return double.IsNaN(seconds) ? null : seconds;
    }
}
