namespace CoGNeRe.Load;

/// <summary>
/// Kills and outages at random moments, while <see cref="Traffic"/> and <see cref="SiteTraffic"/> keep the service busy.
/// </summary>
internal static class Faults
{
    private const int Kills = 200;

    private static readonly Random Moments = new(1);

    public static async Task KillOneNodeAsync()
    {
        using var data = new ScratchFolder();
        await using var node = new ServiceProcess($"--Cognere:DataDirectory={data.Path}", "--Cognere:WarmUpSeconds=0");
        await DuringTrafficAsync([node], () => KillAsync([node]));
    }

    public static Task KillWorkersAsync(PostgresServer postgres) => WithTwoNodesAsync(postgres, KillAsync);

    public static Task RestartPostgresAsync(PostgresServer postgres) => WithTwoNodesAsync(postgres, async _ =>
    {
        // The second outage is longer than the silence after which a worker is taken for dead.
        foreach (int seconds in (int[])[1, 20])
        {
            await Task.Delay(Moments.Next(3000, 4000));
            await postgres.CrashAsync();
            await Task.Delay(TimeSpan.FromSeconds(seconds));
            await postgres.ResumeAsync();
        }
        await Task.Delay(TimeSpan.FromSeconds(3));
    });

    private static async Task WithTwoNodesAsync(PostgresServer postgres, Func<ServiceProcess[], Task> faults)
    {
        string[] settings = [$"--ConnectionStrings:Postgres={postgres.ConnectionString}", "--Cognere:WarmUpSeconds=0"];
        await using ServiceProcess first = new(settings), second = new(settings);
        await DuringTrafficAsync([first, second], () => faults([first, second]));
    }

    private static async Task KillAsync(ServiceProcess[] nodes)
    {
        for (int kill = 0; kill < Kills; kill++)
        {
            await Task.Delay(Moments.Next(200, 2000));
            var node = nodes[Moments.Next(nodes.Length)];
            await node.KillAsync();
            await node.StartAsync();
            if ((kill + 1) % 50 == 0)
                Report.Figure($"{kill + 1} kills");
        }
    }

    private static async Task DuringTrafficAsync(ServiceProcess[] nodes, Func<Task> faults)
    {
        await Task.WhenAll(nodes.Select(node => node.StartAsync()));
        var (jobs, sites) = (new Traffic(nodes), new SiteTraffic(nodes));
        await sites.PrepareAsync();
        var running = faults();
        await Task.WhenAll(running, jobs.RunDuringAsync(running), sites.RunDuringAsync(running));
        await jobs.AuditAsync();
        await sites.AuditAsync();
    }
}
