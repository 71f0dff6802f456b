namespace CoGNeRe.Api.Tests;

public enum Store
{
    Sqlite,
    Postgres,
}

/// <summary>An empty place to keep jobs, which outlives the services that use it.</summary>
public sealed class TestStore : IAsyncDisposable
{
    public const string NoPostgres = "There is no PostgreSQL: install it, or set COGNERE_TEST_POSTGRES to a connection string.";

    private static readonly string? GivenServer = Environment.GetEnvironmentVariable("COGNERE_TEST_POSTGRES");

    private readonly ScratchFolder folder = new();
    private PostgresServer? ownServer;

    public string? Postgres { get; private set; }

    public string Directory => folder.Path;

    /// <summary>The settings that make a service use this store.</summary>
    public string[] Settings =>
        [$"Cognere:DataDirectory={folder.Path}", $"ConnectionStrings:Postgres={Postgres}"];

    /// <summary>Skips the test if it needs PostgreSQL and there is none.</summary>
    public static async Task<TestStore> CreateAsync(Store kind)
    {
        Skip.If(kind == Store.Postgres && GivenServer is null && !PostgresServer.IsInstalled, NoPostgres);
        var store = new TestStore();
        if (kind == Store.Postgres && GivenServer is not null)
            store.Postgres = await PostgresServer.CreateDatabaseAsync(GivenServer);
        else if (kind == Store.Postgres)
            store.Postgres = (store.ownServer = await PostgresServer.StartAsync()).ConnectionString;
        return store;
    }

    public Task<TestService> ServeAsync(params string[] settings) => TestService.StartAsync([.. Settings, .. settings]);

    public ServiceProcess Process(params string[] settings) =>
        new([.. Settings.Concat(["Cognere:WarmUpSeconds=0", "Cognere:Workers=2", .. settings])
            .Select(setting => "--" + setting)]);

    public async ValueTask DisposeAsync()
    {
        if (ownServer is not null)
            await ownServer.DisposeAsync();
        else if (Postgres is not null)
            await PostgresServer.DropDatabaseAsync(GivenServer!, Postgres);
        folder.Dispose();
    }
}

/// <summary>One service for all the tests of a class, started by the first that asks.</summary>
public sealed class SharedService : IAsyncLifetime
{
    private TestStore? store;
    private TestService? service;

    public async Task<HttpClient> ClientAsync(Store kind = Store.Sqlite)
    {
        store ??= await TestStore.CreateAsync(kind);
        return (service ??= await store.ServeAsync("Cognere:HeartbeatSeconds=0.2")).Client;
    }

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        if (service is not null)
            await service.DisposeAsync();
        if (store is not null)
            await store.DisposeAsync();
    }
}
