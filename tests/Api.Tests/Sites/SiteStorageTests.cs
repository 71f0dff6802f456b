using CoGNeRe.Api.Execution.Sites;
using CoGNeRe.Api.Sites;
using CoGNeRe.Api.Storage;
using Microsoft.Extensions.DependencyInjection;
using static CoGNeRe.Api.Tests.Yard;

namespace CoGNeRe.Api.Tests;

/// <summary>What becomes of sites through kills, upgrades, other nodes and long use.</summary>
public sealed class SiteStorageTests
{
    [SkippableTheory]
    [InlineData(Store.Sqlite)]
    [InlineData(Store.Postgres)]
    public async Task What_was_acknowledged_survives_a_kill_and_a_waiting_job_keeps_its_version(Store kind)
    {
        await using var store = await TestStore.CreateAsync(kind);
        string waiting;
        int acknowledged = 0;
        await using (var killed = await store.Process("Cognere:Workers=0").StartAsync())
        {
            var client = killed.Client;
            await client.StoreSiteAsync("yard", Site());
            await client.ObserveAsync("yard", Attempts(10, "a", "b", "arrived", 7));
            waiting = await client.SubmitAsync(Mission("yard"));
            await client.CloseAsync("yard", Closed("c", "d"));
            var reporting = Task.Run(async () =>
            {
                for (; ; Interlocked.Increment(ref acknowledged))
                    await client.ObserveAsync("yard", Attempts(3, "b", "d", "retry"), $"batch {acknowledged}");
            });
            await Machine.UntilAsync(() => Task.FromResult(Volatile.Read(ref acknowledged) >= 20), "batches are counted");
            await killed.KillAsync();
            await Assert.ThrowsAsync<HttpRequestException>(() => reporting);
        }

        await using var service = await store.ServeAsync();
        // The batch under way at the kill may or may not have been stored. Under its key, sending it again is safe.
        await service.Client.ObserveAsync("yard", Attempts(3, "b", "d", "retry"), $"batch {acknowledged}");
        var site = await service.Client.GetJsonAsync("v1/sites/yard");
        Assert.Equal(3 * (acknowledged + 1), site.Learned("b", "d").Number("attempts"));
        Assert.Equal("c", site["closures"]!["edges"]![0]!.Text("from"));
        var job = await service.Client.EndedAsync(waiting);
        Assert.Equal(2, job["site"].Number("version"));
        Assert.Equal(6 + 5, job.FpCost(), 1e-9);
    }

    [SkippableFact]
    public async Task What_one_node_is_told_the_others_next_answer_obeys()
    {
        await using var store = await TestStore.CreateAsync(Store.Postgres);
        await using TestService first = await store.ServeAsync(), second = await store.ServeAsync();
        var (told, asked) = (first.Client, second.Client);
        await told.StoreSiteAsync("yard", Site());
        string job = (await asked.SolveAsync(Mission("yard"))).Text("id");
        for (int round = 0; round < 10; round++)
        {
            await told.CloseAsync("yard", Closed("b", "d"));
            var detour = await asked.ActAsync(job, "a");
            Assert.Equal(("move:c", "replanned"), (detour.Text("action"), detour.Text("source")));
            await told.CloseAsync("yard", "{}");
            var direct = await asked.ActAsync(job, "a");
            Assert.Equal(("move:b", "policy"), (direct.Text("action"), direct.Text("source")));
        }

        await Task.WhenAll(Enumerable.Range(0, 10).Select(i =>
            (i % 2 == 0 ? told : asked).ObserveAsync("yard", Attempts(1, "a", "b", "arrived", 7))));
        Assert.Equal(11, (await asked.SolveAsync(Mission("yard"))).FpCost(), 1e-9);
        await told.StoreSiteAsync("yard", Site(", 'edges': [{'from': 'b', 'to': 'd', 'seconds': 1}]"));
        Assert.Equal(7, (await asked.SolveAsync(Mission("yard"))).FpCost(), 1e-9);
        await told.DeleteAsync("v1/sites/yard");
        await asked.PostJsonAsync("v1/jobs", Mission("yard")).RefusedAsync(HttpStatusCode.BadRequest);
    }

    [SkippableTheory]
    [InlineData(Store.Sqlite)]
    [InlineData(Store.Postgres)]
    public async Task A_database_of_the_first_release_takes_sites(Store kind)
    {
        await using var store = await TestStore.CreateAsync(kind);
        string released = Path.Combine(Guards.Folder, "format-1");
        if (kind == Store.Sqlite)
            File.Copy(Path.Combine(released, "sqlite.db"), Path.Combine(store.Directory, SqliteDatabase.FileName));
        else
            await PostgresServer.ExecuteAsync(store.Postgres!, File.ReadAllText(Path.Combine(released, "postgres.sql")));
        await using var service = await store.ServeAsync("Cognere:Limits:RetentionHours=1e6");

        await service.Client.StoreSiteAsync("yard", Site());
        Assert.Equal(10, (await service.Client.SolveAsync(Mission("yard"))).FpCost(), 1e-9);
        var jobs = (await service.Client.GetJsonAsync("v1/jobs"))["items"]!.AsArray();
        Assert.Equal([true, .. Enumerable.Repeat(false, 8)], jobs.Select(job => job!.AsObject().ContainsKey("site")));
    }

    [SkippableTheory]
    [InlineData(Store.Sqlite)]
    [InlineData(Store.Postgres)]
    public async Task Only_the_history_that_jobs_need_is_kept_and_no_more_of_it_than_the_limit(Store kind)
    {
        const int Batches = 800;
        await using var store = await TestStore.CreateAsync(kind);
        string job;
        await using (var service = await store.ServeAsync())
        {
            await service.Client.StoreSiteAsync("yard", Site());
            for (int batch = 0; batch < Batches; batch++)
                await service.Client.ObserveAsync("yard", Attempts(1, "c", "d", "arrived", 9));
            await SweepAsync(service);
            Assert.Equal(3, await CountAsync(service, "site_records"));
            Assert.InRange(await CountAsync(service, "site_log"), 1, Batches / 3);

            job = (await service.Client.SolveAsync(Mission("yard"))).Text("id");
            await service.Client.ObserveAsync("yard", Attempts(100, "c", "d", "arrived", 1000));
            await service.Client.DeleteAsync("v1/sites/yard");
            await SweepAsync(service);
        }
        await using (var service = await store.ServeAsync())
        {
            var replanned = (await service.Client.ActAsync(job, "c"))["replanned"];
            Assert.Equal(((10 * 8) + (Batches * 9.0)) / (10 + Batches), replanned.Number("fpCost"), 1e-9);
        }
        await using (var service = await store.ServeAsync("Cognere:Limits:MaxSiteHistoryMegabytes=1e-6"))
        {
            await SweepAsync(service);
            await service.Client.GetAsync($"v1/jobs/{job}").RefusedAsync(HttpStatusCode.NotFound);
            Assert.Equal((0, 0), (await CountAsync(service, "site_records"), await CountAsync(service, "site_log")));
        }

        static Task SweepAsync(TestService service) =>
            ActivatorUtilities.CreateInstance<SiteRetention>(service.Services).SweepAsync(TimeSpan.Zero);

        static Task<long> CountAsync(TestService service, string table) => service.Services.GetRequiredService<Database>()
            .ReadAsync(session => session.CountAsync($"SELECT count(*) FROM {table}"));
    }

    [Fact]
    public async Task Observations_fade_for_new_jobs_but_not_for_one_that_has_its_version()
    {
        await using var store = await TestStore.CreateAsync(Store.Sqlite);
        JsonNode early;
        await using (var service = await store.ServeAsync())
        {
            // A half-life of 0.36 s.
            var client = service.Client;
            await client.StoreSiteAsync("yard", Site(beside: ", 'halfLifeHours': 1e-4"));
            await client.ObserveAsync("yard", Attempts(10, "a", "b", "arrived", 9));
            early = await client.SolveAsync(Mission("yard"));
            await Task.Delay(360);
            Assert.InRange((await client.GetJsonAsync("v1/sites/yard")).Learned("a", "b").Number("attempts"), 0, 5.1);
            Assert.InRange((await client.SolveAsync(Mission("yard"))).FpCost(), 10, 5 + ((50 + (5.1 * 9)) / 15.1));
        }
        await using var restarted = await store.ServeAsync();
        var fromFurtherBack = (await restarted.Client.ActAsync(early.Text("id"), "e"))["replanned"];
        Assert.Equal(5 + early.FpCost(), fromFurtherBack.Number("fpCost"), 1e-12);
    }

    [Fact]
    public async Task Sites_that_do_not_all_fit_in_memory_are_read_again_when_they_are_needed()
    {
        await using var service = await TestService.StartAsync("Cognere:Limits:SiteCacheMegabytes=0.02");
        var library = service.Services.GetRequiredService<SiteLibrary>();
        int[] speeds = [1, 2, 3, 4, 5, 6, 7, 8];
        foreach (int speed in speeds)
            await service.Client.StoreSiteAsync($"yard{speed}", Site($", 'speed': {speed}"));
        foreach (int speed in speeds.Concat(speeds))
        {
            Assert.Equal(10.0 / speed, (await service.Client.SolveAsync(Mission($"yard{speed}"))).FpCost(), 1e-9);
            Assert.InRange(library.Bytes, 1, 0.02 * (1 << 20));
        }
    }

    [Fact]
    public async Task A_job_that_is_solved_in_a_process_of_its_own_gets_its_version_of_the_site()
    {
        await using var store = await TestStore.CreateAsync(Store.Sqlite);
        string job;
        await using (var service = await store.ServeAsync("Cognere:Workers=0"))
        {
            await service.Client.StoreSiteAsync("yard", Site());
            await service.Client.ObserveAsync("yard", Attempts(10, "a", "c", "arrived", 10));
            await service.Client.CloseAsync("yard", Closed("a", "b"));
            job = await service.Client.SubmitAsync(Mission("yard"));
            await service.Client.DeleteAsync("v1/sites/yard");
            await service.Services.GetRequiredService<Database>()
                .WriteAsync(session => session.ExecuteAsync("UPDATE jobs SET crashes = 9"));
        }
        await using var restarted = await store.ServeAsync();
        Assert.Equal(9 + 8, (await restarted.Client.EndedAsync(job)).FpCost(), 1e-9);
    }
}
