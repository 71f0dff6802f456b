namespace CoGNeRe.Load;

/// <summary>What the service adds to a solve, how soon a cancel answers, and how soon a dead worker is replaced.</summary>
internal static class Latency
{
    public static async Task RunAsync()
    {
        using var data = new ScratchFolder();
        foreach (bool sync in new[] { false, true })
        {
            await using var service = new ServiceProcess(
                $"--Cognere:DataDirectory={data.Path}", $"--Cognere:SyncEveryCommit={sync}");
            var client = (await service.StartAsync()).Client;
            string body = Problems.Corridor(10);
            List<double> overheads = [];
            for (int i = 0; i < 2000; i++)
            {
                var clock = Stopwatch.StartNew();
                var job = await client.SolveAsync(body);
                overheads.Add(1000 * (clock.Elapsed.TotalSeconds - (double)job["best"]!["elapsedSeconds"]!));
            }
            // The runtime is still recompiling hot code during the early ones.
            Report.Figure($"SyncEveryCommit={sync}: a round trip with ?wait, less the solve: first {overheads[0]:0} ms, "
                + $"median of the first 200 {overheads[..200].Percentile(0.5):0.0} ms, "
                + $"of the last 200 {overheads[^200..].Percentile(0.5):0.0} ms");
            if (!sync)
                await CancelAsync(client);
        }
    }

    public static async Task TakeoverAsync(PostgresServer postgres)
    {
        string[] settings = [$"--ConnectionStrings:Postgres={postgres.ConnectionString}", "--Cognere:Workers=1"];
        await using ServiceProcess first = new(settings), second = new(settings);
        string id = await (await first.StartAsync()).Client.SubmitAsync(Problems.Endless());
        await first.Client.RunningAsync(id);
        await second.StartAsync();
        await first.KillAsync();
        var clock = Stopwatch.StartNew();
        await second.Client.JobWhenAsync(id, job => (int)job["attempts"]! == 2);
        Report.Check(clock.Elapsed.TotalSeconds < 30,
            $"a killed worker's job runs on another node after {clock.Elapsed.TotalSeconds:0.0} s");
    }

    private static async Task CancelAsync(HttpClient client)
    {
        List<double> times = [];
        int rules = 0;
        for (int i = 1; i <= 5; i++)
        {
            string id = await client.SubmitAsync(Problems.Endless());
            await Task.Delay(400 * i);
            var clock = Stopwatch.StartNew();
            var job = await client.CancelAsync(id);
            times.Add(clock.Elapsed.TotalMilliseconds);
            rules = Math.Max(rules, (int)job["best"]!["policyStates"]!);
        }
        Report.Check(times.Max() < 200,
            $"a cancel answers in {times.Min():0} to {times.Max():0} ms, with policies of up to {rules} rules");
    }
}
