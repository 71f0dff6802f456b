using System.Collections.Concurrent;

namespace CoGNeRe.Load;

/// <summary>
/// Simulated robots that drive whole missions on one site: each submits a mission with a stop, asks what to do, drives the route
/// that it is given, and reports its moves. Meanwhile nodes are closed and opened again.
/// </summary>
internal sealed class Robots(HttpClient client)
{
    private const string Site = "floor";
    private const int Count = 500, Minutes = 10, Side = 16, ClosedAtOnce = 6;

    /// <summary>A robot asks again after this many moves, as a controller that releases a route in parts would.</summary>
    private const int MovesPerQuestion = 4;

    /// <summary>What the site states, and so what happens.</summary>
    private const double RetryProbability = 0.05, SecondsPerMove = 2;

    private static readonly TimeSpan ClosureLife = TimeSpan.FromSeconds(5);

    private readonly ConcurrentQueue<string> failures = new();

    /// <summary>Each list of closures that has been sent. Those up to <see cref="confirmed"/> have been answered too.</summary>
    private readonly ConcurrentDictionary<int, string[]> closures = new() { [0] = [] };

    private int sent, confirmed;
    private int finished, givenUp, givenUpNeedlessly, answers, replanned, intoClosure, moves;

    public static async Task RunAsync()
    {
        using var data = new ScratchFolder();
        await using var service = new ServiceProcess(
            $"--Cognere:DataDirectory={data.Path}", "--Logging:LogLevel:Default=Warning");
        var client = (await service.StartAsync()).Client;
        await client.StoreSiteAsync(Site, GridSite.Body(Side, RetryProbability));
        var fleet = new Robots(client);
        using var over = new CancellationTokenSource();
        Task[] work =
            [fleet.CloseAsync(over.Token), .. Enumerable.Range(0, Count).Select(seed => fleet.WorkAsync(new(seed), over.Token))];

        List<double> sizes = [];
        for (int minute = 0; minute < Minutes; minute++)
            sizes.Add(await MedianSizeOverAMinuteAsync(service));
        await over.CancelAsync();
        await Task.WhenAll(work);
        await fleet.AuditAsync();
        // The first minutes fill the caches.
        Report.Check(sizes[^3..].Average() < 1.15 * sizes[3..6].Average(),
            $"memory is level: {string.Join(", ", sizes.Select(size => $"{size:0}"))} MiB in each minute");
    }

    private static async Task<double> MedianSizeOverAMinuteAsync(ServiceProcess service)
    {
        List<double> sizes = [];
        for (; sizes.Count < 60; await Task.Delay(TimeSpan.FromSeconds(1)))
            sizes.Add(service.Megabytes);
        return sizes.Percentile(0.5);
    }

    private static string AnyNode(Random random) => GridSite.Node(random.Next(Side), random.Next(Side));

    /// <summary>
    /// Whether a flood fill of the floor gets from the start to each target in turn. A closed node may be left.
    /// </summary>
    private static bool CanVisit(string start, string[] targets, string[] closed) =>
        targets.Prepend(start).Zip(targets).All(leg =>
        {
            HashSet<string> reached = [leg.First];
            for (Queue<string> open = new(reached); open.TryDequeue(out string? node);)
            {
                foreach (string next in GridSite.Neighbours(node, Side).Except(closed).Where(reached.Add))
                    open.Enqueue(next);
            }
            return reached.Contains(leg.Second);
        });

    private async Task AuditAsync()
    {
        Report.Check(failures.IsEmpty, $"{failures.Count} requests failed. {failures.FirstOrDefault()}");
        Report.Check(finished > 0 && givenUpNeedlessly == 0,
            $"{Count} robots finished {finished} missions and gave up {givenUp}, {givenUpNeedlessly} of them with a way open");
        Report.Check(intoClosure == 0 && replanned > 0,
            $"of {answers} answers under {confirmed} lists of closures, "
            + $"{replanned} were replanned and {intoClosure} led into a closure");
        var learned = (await client.GetJsonAsync($"v1/sites/{Site}"))["learned"]!["edges"]!.AsArray();
        double counted = learned.Sum(edge => (double)edge!["attempts"]!);
        Report.Check(counted == moves, $"{moves} moves were reported, and the site has counted {counted}");
    }

    private async Task CloseAsync(CancellationToken over)
    {
        for (var random = new Random(Count); !over.IsCancellationRequested; await Task.Delay(ClosureLife, CancellationToken.None))
        {
            string[] nodes = closures[sent + 1] = [.. Enumerable.Range(0, ClosedAtOnce).Select(_ => AnyNode(random)).Distinct()];
            Interlocked.Increment(ref sent);
            await client.CloseAsync(Site, GridSite.Closures(nodes));
            Interlocked.Increment(ref confirmed);
        }
    }

    private async Task WorkAsync(Random random, CancellationToken over)
    {
        await Task.Delay(random.Next(20_000), CancellationToken.None);
        for (string at = AnyNode(random); !over.IsCancellationRequested;)
        {
            try
            {
                at = await DriveMissionAsync(at, random, over);
            }
            catch (Exception error) when (error is HttpRequestException or TaskCanceledException)
            {
                failures.Enqueue(error.Message);
            }
            await Task.Delay(TimeSpan.FromSeconds(SecondsPerMove), CancellationToken.None);
        }
    }

    /// <summary>Returns where the robot is afterwards.</summary>
    private async Task<string> DriveMissionAsync(string node, Random random, CancellationToken over)
    {
        string goal = AnyNode(random), stop = AnyNode(random);
        var job = await client.SolveAsync(GridSite.Mission(Site, node, goal, stop));
        if ((string?)job["status"] != "completed")
            throw new HttpRequestException($"A mission ended as {job.ToJsonString()}");
        List<string> done = [];
        List<object> seen = [];
        while (!over.IsCancellationRequested)
        {
            var (answer, route) = await AskAsync((string)job["id"]!, node, done, done is [] ? [stop, goal] : [goal]);
            if ((string?)answer["source"] == "goal" || answer["giveUp"] is not null)
            {
                Interlocked.Increment(ref node == goal && done is [_] ? ref finished : ref givenUp);
                break;
            }
            if (((string)answer["action"]!).Split(':') is ["serve", var name] && node == stop)
                done.Add(name);
            foreach (string next in route.Take(MovesPerQuestion))
            {
                await Task.Delay(TimeSpan.FromSeconds(SecondsPerMove), CancellationToken.None);
                bool arrives = random.NextDouble() >= RetryProbability;
                seen.Add(new { from = node, to = next, outcome = arrives ? "arrived" : "retry", seconds = SecondsPerMove });
                if (!arrives)
                    break;
                node = next;
            }
        }
        await client.ObserveAsync(Site, JsonSerializer.Serialize(new { moves = seen }), $"{job["id"]}");
        Interlocked.Add(ref moves, seen.Count);
        return node;
    }

    /// <summary>An answer must avoid one of the lists of closures that may have been in force while it was made.</summary>
    private async Task<(JsonNode Answer, string[] Route)> AskAsync(string job, string node, List<string> done, string[] targets)
    {
        int oldest = Volatile.Read(ref confirmed);
        string question = JsonSerializer.Serialize(new { state = new { node, done } });
        var answer = await client.PostJsonAsync($"v1/jobs/{job}/action", question).JsonAsync();
        string[] Nodes(string field) => [.. answer[field]?.AsArray().Select(step => (string)step!["node"]!) ?? []];
        string[] route = Nodes("route"), way = [.. route, .. Nodes("horizon")];
        var inForce = Enumerable.Range(oldest, Volatile.Read(ref sent) - oldest + 1).Select(list => closures[list]).ToList();
        if (inForce.All(closed => closed.Intersect(way).Any()))
            Interlocked.Increment(ref intoClosure);
        if (answer["giveUp"] is not null && inForce.All(closed => CanVisit(node, targets, closed)))
            Interlocked.Increment(ref givenUpNeedlessly);
        Interlocked.Increment(ref answers);
        Interlocked.Add(ref replanned, (string?)answer["source"] == "replanned" ? 1 : 0);
        return (answer, route);
    }
}
