using CoGNeRe.Load;
using CoGNeRe.Support;

// The load and fault run. It starts every server itself, on loopback and in scratch folders, and each part is bounded.
Dictionary<string, Func<Task>> parts = new()
{
    ["latency"] = Latency.RunAsync,
    ["throughput"] = Throughput.RunAsync,
    ["busy"] = RunBusyAsync,
    ["cluster-busy"] = () =>
        WithPostgresAsync(postgres => Busy.RunAsync($"--ConnectionStrings:Postgres={postgres.ConnectionString}")),
    ["fair-share"] = Busy.FairShareAsync,
    ["robots"] = Robots.RunAsync,
    ["kills"] = Faults.KillOneNodeAsync,
    ["cluster-kills"] = () => WithPostgresAsync(Faults.KillWorkersAsync),
    ["postgres-restart"] = () => WithPostgresAsync(Faults.RestartPostgresAsync),
    ["takeover"] = () => WithPostgresAsync(Latency.TakeoverAsync),
    ["backup"] = () => WithPostgresAsync(RunBackupsAsync),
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

static async Task RunBusyAsync()
{
    using var data = new ScratchFolder();
    await Busy.RunAsync($"--Cognere:DataDirectory={data.Path}");
}

static async Task RunBackupsAsync(PostgresServer postgres)
{
    static void Check(string what, List<string> lost) =>
        Report.Check(lost is [], $"{what}: jobs and sites are back {string.Join(' ', lost.Select(route => $"but not {route}"))}");
    Task<string> NewDatabaseAsync() => PostgresServer.CreateDatabaseAsync(postgres.ConnectionString);

    var drill = new BackupDrill(Folders.Repository);
    Check("SQLite", await drill.OfSqliteAsync());
    Check("PostgreSQL", await drill.OfPostgresAsync(await NewDatabaseAsync(), await NewDatabaseAsync()));
    if (!Report.Check(PgBouncer.IsInstalled, "PgBouncer is installed"))
        return;
    await using var from = await PgBouncer.StartAsync(await NewDatabaseAsync());
    await using var to = await PgBouncer.StartAsync(await NewDatabaseAsync());
    Check("through PgBouncer", await drill.OfPostgresAsync(from.ConnectionString, to.ConnectionString));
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
