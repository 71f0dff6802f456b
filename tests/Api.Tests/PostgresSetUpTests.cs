using System.Net.Sockets;
using CoGNeRe.Api.Settings;
using CoGNeRe.Api.Storage;
using Microsoft.Extensions.Configuration;
using Npgsql;
using static CoGNeRe.Api.Tests.Requests;

namespace CoGNeRe.Api.Tests;

/// <summary>PostgreSQL as operators have it: behind a pooler, with few rights, on a slow link, or named by a URL.</summary>
public sealed class PostgresSetUpTests
{
    [Theory]
    [InlineData("postgres://ann:p%40ss%3B@db:6432/fleet?sslmode=verify-full", "db", 6432, "ann", "p@ss;", "fleet")]
    [InlineData("postgresql://ann:p@ss@[::1]/fleet?connect_timeout=3&application_name=a", "::1", 5432, "ann", "p@ss", "fleet")]
    [InlineData("postgres:///fleet?host=/run/postgresql&user=ann", "/run/postgresql", 5432, "ann", null, "fleet")]
    [InlineData("postgres://a:1,b:2/fleet?target_session_attrs=read-write", "a:1,b:2", 5432, null, null, "fleet")]
    [InlineData("Server=db;User Id=ann;Password='a;b';Database=fleet;Minimum Pool Size=30", "db", 5432, "ann", "a;b", "fleet")]
    public void A_connection_string_is_a_URL_or_keywords(
        string text, string host, int port, string? user, string? password, string name)
    {
        var address = PostgresAddress.Parse(text);
        Assert.Equal(
            (host, port, user, password, name),
            (address.Host, address.Port, address.Username, address.Password, address.Database));
        Assert.True(address.MaxPoolSize >= address.MinPoolSize);
    }

    [Theory]
    [InlineData("Postgres=Host=db;Pasword=secret", "Did you mean 'Password'?")]
    [InlineData("Postgres=Host=db;Password=top;secret=x", "in quotes")]
    [InlineData("Postgres=Host=db;Port=secret", "whole number")]
    [InlineData("Postgres=Host=db;SSL Mode=secret", "VerifyFull")]
    [InlineData("Postgres=Host=db;Minimum Pool Size=9;Maximum Pool Size=3", "Maximum Pool Size")]
    [InlineData("Postgres=Host=db;Multiplexing=true", "Multiplexing")]
    [InlineData("Postgres=Password=secret", "no host")]
    [InlineData("Postgres=mysql://ann:secret@db/fleet", "postgres://")]
    [InlineData("Postgres=postgres://ann:secret/2@db/fleet", "%2F")]
    [InlineData("PostgreSQL=Host=db;Password=secret", "Did you mean 'ConnectionStrings:Postgres'?")]
    public void A_bad_connection_string_is_refused_without_its_password(string setting, string cause)
    {
        var configuration = new ConfigurationBuilder().AddCommandLine([$"--ConnectionStrings:{setting}"]).Build();
        string message = Assert.Throws<SettingsException>(() => PostgresAddress.Read(configuration)).Message;
        Assert.Contains(cause, message);
        Assert.DoesNotContain("secret", message);
    }

    [SkippableFact]
    public async Task Behind_PgBouncer_the_tables_that_version_one_left_in_public_are_moved_to_the_services_schema()
    {
        Skip.IfNot(PgBouncer.IsInstalled, PgBouncer.Missing);
        await using var store = await TestStore.CreateAsync(Store.Postgres);
        string dump = await File.ReadAllTextAsync(Path.Combine(Guards.Folder, "format-1", "postgres.sql"));
        await PostgresServer.ExecuteAsync(store.Postgres!, dump.Replace("cognere.", "public."));
        object? jobs = await PostgresServer.ExecuteAsync(store.Postgres!, "SELECT count(*) FROM public.jobs");

        await using var bouncer = await PgBouncer.StartAsync(store.Postgres!, "ignore_startup_parameters = options,search_path");
        await using var service = await TestService.StartAsync(
            $"ConnectionStrings:Postgres={bouncer.ConnectionString}", "Cognere:Limits:RetentionHours=1e6");
        Assert.Equal(4, (await service.Client.SolveAsync(Retry())).FpCost(), 1e-9);
        Assert.Equal((long)jobs! + 1, await PostgresServer.ExecuteAsync(store.Postgres!, "SELECT count(*) FROM cognere.jobs"));
        Assert.Equal(
            0L, await PostgresServer.ExecuteAsync(store.Postgres!, "SELECT count(*) FROM pg_tables WHERE schemaname = 'public'"));
    }

    [SkippableFact]
    public async Task PgBouncer_in_transaction_mode_is_refused()
    {
        Skip.IfNot(PgBouncer.IsInstalled, PgBouncer.Missing);
        await using var store = await TestStore.CreateAsync(Store.Postgres);
        await using var bouncer = await PgBouncer.StartAsync(store.Postgres!, "pool_mode = transaction");
        Assert.Contains("pool_mode = session", await RefusedStartAsync($"ConnectionStrings:Postgres={bouncer.ConnectionString}"));
    }

    [SkippableFact]
    public async Task A_role_that_may_not_create_schemas_is_told_what_to_ask_for_and_then_works()
    {
        await using var store = await TestStore.CreateAsync(Store.Postgres);
        string role = $"cognere_test_{Guid.NewGuid():N}";
        await PostgresServer.ExecuteAsync(store.Postgres!, $"CREATE ROLE {role} LOGIN PASSWORD 'test'");
        string setting = $"ConnectionStrings:Postgres={store.Postgres};Username={role};Password=test;Minimum Pool Size=13";
        string remedy = (await RefusedStartAsync(setting)).Split("can run: ")[1];
        await PostgresServer.ExecuteAsync(
            store.Postgres!,
            $"{remedy}; CREATE SCHEMA cognere_hangfire; GRANT USAGE, CREATE ON SCHEMA cognere_hangfire TO {role}");
        await using (var service = await TestService.StartAsync(setting))
        {
            await service.Client.RunningAsync(await service.Client.SubmitAsync(Endless()));
            Assert.Equal(4, (await service.Client.SolveAsync(Retry())).FpCost(), 1e-9);
        }
        await PostgresServer.ExecuteAsync(store.Postgres!, $"DROP OWNED BY {role} CASCADE; DROP ROLE {role}");
    }

    [SkippableFact]
    public async Task An_upload_may_take_longer_than_a_transaction_may_be_idle()
    {
        await using var store = await TestStore.CreateAsync(Store.Postgres);
        var address = new NpgsqlConnectionStringBuilder(store.Postgres);
        using var link = new TcpListener(IPAddress.Loopback, 0);
        link.Start();
        var stalled = new TaskCompletionSource();
        _ = RelayAsync(link, address.Host!, address.Port, stalled);
        (address.Host, address.Port) = ("127.0.0.1", ((IPEndPoint)link.LocalEndpoint).Port);

        await using var service = await TestService.StartAsync($"ConnectionStrings:Postgres={address}");
        Assert.Equal(4, (await service.Client.SolveAsync(Retry().PadRight(3 << 20))).FpCost(), 1e-9);
        Assert.True(stalled.Task.IsCompleted);
    }

    /// <summary>
    /// Passes connections on, and stalls one that has sent a megabyte for longer than a transaction may be idle.
    /// </summary>
    private static async Task RelayAsync(TcpListener link, string host, int port, TaskCompletionSource stalled)
    {
        while (true)
            _ = PassOnAsync(await link.AcceptTcpClientAsync());

        async Task PassOnAsync(TcpClient client)
        {
            using var server = new TcpClient(host, port) { NoDelay = true };
            using var from = client.GetStream();
            client.NoDelay = true;
            _ = server.GetStream().CopyToAsync(from);
            byte[] buffer = new byte[1 << 16];
            for (int sent = 0, read; (read = await from.ReadAsync(buffer)) > 0; sent += read)
            {
                if (sent > 1 << 20 && stalled.TrySetResult())
                    await Task.Delay(TimeSpan.FromSeconds(PostgresSession.IdleSeconds + 1));
                await server.GetStream().WriteAsync(buffer.AsMemory(0, read));
            }
        }
    }
}
