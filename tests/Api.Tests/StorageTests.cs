using System.Text;
using CoGNeRe.Api.Execution;
using CoGNeRe.Api.Settings;
using CoGNeRe.Api.Storage;
using CoGNeRe.Planning;
using CoGNeRe.Solvers;
using Microsoft.Extensions.DependencyInjection;

namespace CoGNeRe.Api.Tests;

/// <summary>What the store guarantees below HTTP, where races can be staged step by step.</summary>
public sealed class StorageTests
{
    private static readonly Solution Solved = Planner.Solve(RequestReader.Read(Retry())).Best!;

    [SkippableTheory]
    [InlineData(Store.Sqlite)]
    [InlineData(Store.Postgres)]
    public async Task Only_the_latest_attempt_of_a_running_job_can_write_and_a_job_ends_once(Store kind)
    {
        await using var place = await TestStore.CreateAsync(kind);
        await using var service = await place.ServeAsync("Cognere:Workers=0", "Cognere:TakeoverSeconds=3600");
        var (store, queue) = (service.Services.GetRequiredService<JobStore>(), service.Services.GetRequiredService<JobQueue>());
        string id = await service.Client.SubmitAsync(Retry());
        static Progress At(int sequence, double cost) =>
            new([Solved.Snapshot with { Sequence = sequence, FpCost = cost }], PolicyCodec.Encode(Solved.Policy));

        var claims = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => Task.Run(() => queue.ClaimAsync(id))));
        var old = new Attempt(id, Assert.Single(claims.OfType<Job>()).Attempts);
        Assert.True(await store.RecordAsync(old, At(1, 30), JobStatus.Running));
        Assert.True(await store.RecordAsync(old, At(1, 30), JobStatus.Running));
        Assert.Empty(await queue.RecoverAsync(TimeSpan.FromHours(1)));
        Assert.Single(await queue.RecoverAsync(TimeSpan.Zero));
        Assert.False(await store.RecordAsync(old, At(2, 99), JobStatus.Running));

        var successor = new Attempt(id, (await queue.ClaimAsync(id))!.Attempts);
        Assert.False(await queue.KeepAliveAsync(old));
        Assert.False(await store.RecordAsync(old, At(2, 99), JobStatus.Completed, new(StopReason.TimeLimit, [])));
        Assert.True(await store.RecordAsync(successor, At(2, 20), JobStatus.Completed, new(StopReason.Optimal, [])));
        Assert.False(await store.RecordAsync(successor, At(3, 10), JobStatus.Failed, new(StopReason.Error, [])));
        await store.CancelAsync(id);

        Assert.Equal("optimal", (await service.Client.EndedAsync(id)).Text("stopReason"));
        Assert.Equal([30, 20], (await service.Client.SnapshotsAsync(id)).Select(snapshot => (double)snapshot!["fpCost"]!));
    }

    [Fact]
    public async Task A_full_database_gives_503_for_new_jobs_and_holds_up_accepted_ones_until_there_is_room()
    {
        await using var service = await TestService.StartAsync("Cognere:Workers=1", "Cognere:SyncEveryCommit=true");
        var (client, database) = (service.Client, service.Services.GetRequiredService<Database>());
        Task LimitPagesAsync(int pages) => database.WriteAsync(session => session.CountAsync($"PRAGMA max_page_count = {pages}"));
        string blocker = await client.SubmitAsync(Endless("\"timeLimitSeconds\": 600").Replace("0.02", "600"));
        await client.WithPolicyAsync(blocker);
        string longName = new('s', 100_000);
        // Stored but not dispatched, so that it gets no head start.
        RequestPart[] parts = [new("request", null, Encoding.UTF8.GetBytes(Retry().Replace("\"s\"", $"\"{longName}\"")))];
        string accepted = (await service.Services.GetRequiredService<JobStore>()
            .AddAsync(JobSummary.Of(RequestReader.Read(parts)), priority: 0, parts, null))!.Id;

        // SQLite then fails as it does on a full disk.
        await LimitPagesAsync(1);
        string detail = await client.PostJsonAsync("v1/jobs", Retry().PadRight(100_000))
            .RefusedAsync(HttpStatusCode.ServiceUnavailable);
        Assert.Contains("full", detail);
        service.Services.GetRequiredService<JobRunner>().Stop(blocker);
        Assert.Null((await client.GetJsonAsync($"v1/jobs/{accepted}?wait=0.5"))["stopReason"]);

        await LimitPagesAsync(1 << 30);
        Assert.Equal(4, (await client.EndedAsync(accepted)).FpCost(), 1e-9);
        Assert.Contains(longName, await client.GetStringAsync($"v1/jobs/{accepted}/policy"));
        Assert.Equal(2, (await client.GetJsonAsync("v1/jobs"))["items"]!.AsArray().Count);

        // Short of room, it first gives back what erased jobs have left.
        await client.DeleteAsync($"v1/jobs/{accepted}");
        Task<long> PagesAsync() => database.ReadAsync(session => session.CountAsync("PRAGMA page_count"));
        long before = await PagesAsync();
        await Assert.ThrowsAsync<StorageException>(() => database.RequireRoomAsync(1L << 60));
        Assert.True(await PagesAsync() < before - 50);
    }

    [Fact]
    public async Task A_job_whose_stored_request_cannot_be_read_fails_alone()
    {
        await using var place = await TestStore.CreateAsync(Store.Sqlite);
        string[] ids;
        await using (var before = await place.ServeAsync("Cognere:Workers=0"))
        {
            ids = [await before.Client.SubmitAsync(Retry()), await before.Client.SubmitAsync(Retry())];
            await before.Services.GetRequiredService<Database>().WriteAsync(session =>
                session.ExecuteAsync("UPDATE request_parts SET content = $2 WHERE job = $1", ids[0], "{"u8.ToArray()));
        }
        await using var service = await place.ServeAsync("Cognere:Workers=1");
        Assert.Contains("line 1", (await service.Client.EndedAsync(ids[0])).Text("error"));
        Assert.Equal(4, (await service.Client.EndedAsync(ids[1])).FpCost(), 1e-9);
    }

    [Fact]
    public async Task A_write_that_fails_leaves_nothing_and_those_that_shared_its_commit_are_told()
    {
        using var folder = new ScratchFolder();
        await using var database = new SqliteDatabase(folder.Path, syncEveryCommit: false);
        await database.OpenAsync(default);
        await database.WriteAsync(session => session.ExecuteAsync("CREATE TABLE marks (n integer)"));
        var release = new TaskCompletionSource();
        var writes = Enumerable.Range(0, 100).Select(n => database.WriteAsync(async session =>
        {
            await release.Task;
            await session.ExecuteAsync("INSERT INTO marks VALUES ($1)", n);
            return n == 50 ? throw new InvalidOperationException() : n;
        })).ToList();
        release.SetResult();
        await Assert.ThrowsAnyAsync<Exception>(() => Task.WhenAll(writes));

        var stored =
            await database.ReadAsync(session => session.QueryAsync("SELECT n FROM marks ORDER BY n", row => row.GetInt32(0)));
        Assert.Equal(Enumerable.Range(0, 100).Where(n => writes[n].IsCompletedSuccessfully), stored);
        Assert.InRange(stored.Count, 60, 99);
    }

    [Fact]
    public async Task A_data_directory_that_is_in_use_or_of_a_newer_format_is_refused()
    {
        using var folder = new ScratchFolder();
        async Task<string> RefusalAsync()
        {
            await using var second = new SqliteDatabase(folder.Path, false);
            return (await Assert.ThrowsAsync<SettingsException>(() => second.OpenAsync(default))).Message;
        }
        await using (var first = new SqliteDatabase(folder.Path, false))
        {
            await first.OpenAsync(default);
            Assert.Contains("of its own", await RefusalAsync());
            await first.WriteAsync(session => session.ExecuteAsync("INSERT INTO migrations VALUES (999)"));
        }
        Assert.Contains("format 999", await RefusalAsync());
    }

    [Fact]
    public void Every_kind_of_rule_survives_being_stored()
    {
        string[] atoms = [.. Enumerable.Range(0, 20_000).Select(i => $"(at é{i})")];
        PolicyRule[] rules =
        [
            new(new NamedState(""), [new("🤖\0", 1)]),
            new(new AtomState(atoms), [new(null, 1)]),
            new(new AtomState([.. atoms.Reverse()]), [new("a", 1.0 / 3), new(null, 2.0 / 3)]),
            new(new AtomState([]), [new(atoms[^1], 1)]),
            new(new MapState(null, [], ["door"]), [new(null, 1)]),
            new(new MapState("door", ["door", "a"], []), [new("move:a", 1)]),
        ];
        var read = PolicyCodec.Decode(PolicyCodec.Encode(new(rules, merged: true)));
        static object Spelt(PolicyRule rule) => (rule.State.GetType(), rule.State.ToString(), string.Join(' ', rule.Choices));
        Assert.True(read.Merged);
        Assert.Equal(rules.Select(Spelt), read.Rules.Select(Spelt));
    }

    [Fact]
    public async Task A_slow_store_gets_every_snapshot_in_order_with_only_the_newest_policy()
    {
        using var run = new JobRun("job", default);
        List<Progress> written = [];
        var (entered, release) = (new TaskCompletionSource(), new TaskCompletionSource<bool>());
        var recorder = new SnapshotRecorder(run, Solved with { Snapshot = Solved.Snapshot with { Sequence = 7 } }, progress =>
        {
            written.Add(progress);
            entered.TrySetResult();
            return release.Task;
        }, canWait: () => false);
        recorder.Add(Solved);
        await entered.Task;
        for (int i = 1; i <= 3000; i++)
            recorder.Add(new(Solved.Snapshot with { PolicyStates = i }, new([new(new NamedState($"s{i}"), [new(null, 1)])])));
        release.SetResult(true);
        if (recorder.Close() is { } last)
            written.Add(last);

        Assert.Null(written[0].Policy);
        Assert.Equal("s3000", PolicyCodec.Decode(written[1].Policy!).Rules[0].State.ToString());
        var snapshots = written.SelectMany(progress => progress.Snapshots).ToList();
        Assert.Equal(Enumerable.Range(8, SnapshotRecorder.Plenty - 6), snapshots.Select(snapshot => snapshot.Sequence));
        Assert.Equal(3000, snapshots[^1].PolicyStates);
    }
}
