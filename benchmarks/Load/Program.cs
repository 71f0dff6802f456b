using CoGNeRe.Load;
using CoGNeRe.Support;

// The load and fault run. It starts every server itself, on loopback and in scratch folders, and each part is bounded.
Dictionary<string, Func<Task>> parts = new()
{
    ["latency"] = Latency.RunAsync,
    ["throughput"] = Throughput.RunAsync,
    ["kills"] = Faults.KillOneNodeAsync,
    ["cluster-kills"] = () => WithPostgresAsync(Faults.KillWorkersAsync),
    ["postgres-restart"] = () => WithPostgresAsync(Faults.RestartPostgresAsync),
    ["takeover"] = () => WithPostgresAsync(Latency.TakeoverAsync),
    ["clients"] = RunClientsAsync,
};
if (args.Except(parts.Keys).Any())
{
    Console.Error.WriteLine($"Name any of {string.Join(", ", parts.Keys)}, or none for all.");
    return 2;
}
foreach (string part in args.Length > 0 ? args : [.. parts.Keys])
{
    Console.WriteLine($"\n== {part}");
    await parts[part]();
}
Console.WriteLine(Report.Failures == 0 ? "\nEvery check held." : $"\n{Report.Failures} checks FAILED.");
return Report.Failures == 0 ? 0 : 1;

static async Task WithPostgresAsync(Func<PostgresServer, Task> part)
{
    if (!Report.Check(PostgresServer.IsInstalled, "PostgreSQL is installed"))
        return;
    await using var postgres = await PostgresServer.StartAsync(durable: true);
    await part(postgres);
}

static async Task RunClientsAsync()
{
    bool installed = StandardClients.AreInstalled(Folders.Repository);
    if (!Report.Check(installed, "the clients are installed (npm ci --prefix tests/Clients)"))
        return;
    using var data = new ScratchFolder();
    await using var service = new ServiceProcess($"--Cognere:DataDirectory={data.Path}");
    Console.Write(await StandardClients.RunAsync(Folders.Repository, (await service.StartAsync()).Address));
}
