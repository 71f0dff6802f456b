namespace CoGNeRe.Load;

/// <summary>Many small jobs from many clients on SQLite, while streams follow a long job that takes a core for itself.</summary>
internal static class Throughput
{
    private const int Jobs = 2000, Clients = 50, Streams = 500, Rounds = 5;

    public static async Task RunAsync()
    {
        string[] bodies = [.. Enumerable.Range(5, 20).Select(Problems.Corridor)];
        using var data = new ScratchFolder();
        await using var service = new ServiceProcess(
            $"--Cognere:DataDirectory={data.Path}", $"--Cognere:Workers={Environment.ProcessorCount + 1}");
        await service.StartAsync();
        List<double> sizes = [];
        for (int round = 1; round <= Rounds; round++)
        {
            await RunRoundAsync(service.Client, bodies);
            await Task.Delay(TimeSpan.FromSeconds(1.5));
            sizes.Add(service.Megabytes);
        }
        // The service gives memory back only once 48 MiB have gathered, so that much is not growth.
        Report.Check(sizes[^1] < sizes[0] + 50,
            $"memory is level: {string.Join(", ", sizes.Select(size => $"{size:0}"))} MiB after each round");
    }

    private static async Task RunRoundAsync(HttpClient client, string[] bodies)
    {
        string followed = await client.SubmitAsync(Problems.Endless().Replace("0.02", "0.1", StringComparison.Ordinal));
        var streams = await Task.WhenAll(Enumerable.Range(0, Streams).Select(_ => client.OpenEventsAsync(followed)));
        var readers =
            streams.Select(stream => stream.EventsAsync().Where(next => next.Name != "status").CountAsync().AsTask()).ToList();

        int right = 0;
        var clock = Stopwatch.StartNew();
        await Parallel.ForAsync(0, Jobs, new ParallelOptions { MaxDegreeOfParallelism = Clients }, async (i, _) =>
        {
            if ((await client.SolveAsync(bodies[i % bodies.Length])).IsOptimalAt(2 * (5 + (i % bodies.Length))))
                Interlocked.Increment(ref right);
        });
        double rate = Jobs / clock.Elapsed.TotalSeconds;
        int open = readers.Count(reader => !reader.IsCompleted);

        int snapshots = (int)(await client.CancelAsync(followed))["best"]!["sequence"]!;
        int complete = (await Task.WhenAll(readers)).Count(events => events == snapshots + 1);
        Report.Check(
            right == Jobs && rate >= 200 && open == Streams && complete == Streams,
            $"{right} of {Jobs} jobs right at {rate:0} a second; "
            + $"{open} streams open, {complete} got all {snapshots} snapshots and done");
    }
}
