using System.Diagnostics;
using System.Text.RegularExpressions;
using CoGNeRe.Api.Storage;
using Microsoft.Extensions.DependencyInjection;
using static CoGNeRe.Api.Tests.Requests;

namespace CoGNeRe.Api.Tests;

public sealed class SqliteCrashTests() : CrashTests(Store.Sqlite);

public sealed class PostgresCrashTests() : CrashTests(Store.Postgres);

/// <summary>The service as a process that is killed, or told to stop, in the middle of its work.</summary>
public abstract class CrashTests(Store kind)
{
    [SkippableFact]
    public async Task After_any_number_of_kills_every_job_carries_on_and_only_one_that_crashes_by_itself_fails()
    {
        await using var store = await TestStore.CreateAsync(kind);
        await using var service = await store.Process("Cognere:Workers=1", "Cognere:TakeoverSeconds=2").StartAsync();
        var client = service.Client;
        string running = await client.SubmitAsync(Endless());
        var told = await client.JobWhenAsync(running, job => job.Sequence() >= 2 && job.Text("status") == "running");
        string queued = await client.SubmitAsync(Retry(cost: 5), "once");

        await service.KillAsync();
        await service.StartAsync();
        Assert.Equal(queued, await client.SubmitAsync(Retry(cost: 5), "once"));
        var again = await client.JobWhenAsync(running, job => (int)job["attempts"]! == 2);
        Assert.Equal(("running", told.Text("startedAt")), (again.Text("status"), again.Text("startedAt")));
        Assert.Equal(told["best"]!.ToJsonString(), (await client.SnapshotsAsync(running))[told.Sequence() - 1]!.ToJsonString());

        // From the second kill on it runs in a process of its own, which ends with the service.
        await service.KillAsync();
        await service.StartAsync();
        using (var orphan = await SolverProcessAsync(service, 1))
        {
            await service.KillAsync();
            await service.StartAsync();
            await Machine.UntilAsync(() => Task.FromResult(IsGone(orphan)), "the job's process has ended");
        }

        // A crash that the job causes is the death of that process alone.
        using var first = await SolverProcessAsync(service, 2);
        first.Kill();
        using var second = await SolverProcessAsync(service, 3);
        second.Kill();
        var failed = await client.EndedAsync(running);
        Assert.Equal(("failed", "error", 4), (failed.Text("status"), failed.Text("stopReason"), (int)failed["attempts"]!));
        Assert.Contains("died twice", failed.Text("error"));
        AssertImproving(await client.SnapshotsAsync(running));
        var policy = await client.GetJsonAsync($"v1/jobs/{running}/policy");
        Assert.Equal((int)failed["best"]!["policyStates"]!, policy["rules"]!.AsArray().Count);
        Assert.Equal(20, (await client.EndedAsync(queued)).FpCost(), 1e-9);
    }

    [SkippableFact]
    public async Task Sigterm_hands_running_jobs_back_without_blame_and_closes_streams()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no SIGTERM.");
        await using var store = await TestStore.CreateAsync(kind);
        await using var service = await store.Process("Cognere:LogFormat=json").StartAsync();
        var client = service.Client;
        string id = await client.SubmitAsync(Endless());
        await client.WithPolicyAsync(id);
        for (int attempt = 1; attempt <= 2; attempt++)
        {
            await client.JobWhenAsync(id, job => (int)job["attempts"]! == attempt);
            var stream = await client.OpenEventsAsync(id);
            await service.SignalAsync("TERM");
            Assert.DoesNotContain(await stream.EventsAsync().ToListAsync(), next => next.Name == "done");
            Assert.Equal(0, await service.ExitAsync());
            await service.StartAsync();
        }

        await client.JobWhenAsync(id, job => (int)job["attempts"]! == 3);
        Assert.Equal("cancelled", (await client.CancelAsync(id)).Text("status"));
        AssertImproving(await client.SnapshotsAsync(id));
        var lines = service.Log.Select(line => JsonNode.Parse(line)!).ToList();
        Assert.Equal(2, lines.Count(
            line => (string?)line["JobId"] == id && line.Text("@m").StartsWith("Queued again", StringComparison.Ordinal)));
    }

    [SkippableFact]
    public async Task A_job_in_a_process_of_its_own_is_solved_or_cancelled_like_any_other()
    {
        await using var store = await TestStore.CreateAsync(kind);
        string[] ids;
        await using (var before = await store.ServeAsync("Cognere:Workers=0"))
        {
            string givesUp = Retry(options: """{ "deadEndPenalty": 2 }""");
            ids = [await before.Client.SubmitAsync(givesUp), await before.Client.SubmitAsync(Endless())];
            await before.Services.GetRequiredService<Database>()
                .WriteAsync(session => session.ExecuteAsync("UPDATE jobs SET crashes = 2"));
        }
        await using var service = await store.Process().StartAsync();
        var solved = await service.Client.EndedAsync(ids[0]);
        Assert.Equal(("optimal", 2), (solved.Text("stopReason"), solved.FpCost()));
        Assert.Contains("deadEndPenalty", solved["warnings"]!.ToString());

        await service.Client.JobWhenAsync(ids[1], job => job.Sequence() >= 2);
        using var process = await SolverProcessAsync(service, 1, ids[1]);
        Assert.Equal("cancelled", (await service.Client.CancelAsync(ids[1])).Text("status"));
        await Machine.UntilAsync(() => Task.FromResult(IsGone(process)), "the job's process has ended");
        AssertImproving(await service.Client.SnapshotsAsync(ids[1]));
    }

    /// <summary>The process that the service has started for a job, counted from 1.</summary>
    private static async Task<Process> SolverProcessAsync(ServiceProcess service, int number, string job = "")
    {
        Match? Line() => service.Log.Select(line => Regex.Match(line, $@"{job} Running in process (\d+)"))
            .Where(match => match.Success).ElementAtOrDefault(number - 1);
        await Machine.UntilAsync(() => Task.FromResult(Line() is not null), "the job has a process of its own");
        return Process.GetProcessById(int.Parse(Line()!.Groups[1].Value, null));
    }

    /// <summary>In a container without an init process, an orphan that has ended stays listed, but without memory.</summary>
    private static bool IsGone(Process process)
    {
        try
        {
            process.Refresh();
            return process.HasExited || process.WorkingSet64 == 0;
        }
        catch (InvalidOperationException)
        {
            return true;
        }
    }
}
