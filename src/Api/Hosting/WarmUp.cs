using System.Diagnostics;
using System.Text;
using System.Text.Json;
using CoGNeRe.Planning.Generators;
using Microsoft.AspNetCore.Http.Json;
using Microsoft.Extensions.Options;

namespace CoGNeRe.Api;

/// <summary>
/// Reads, solves and encodes small problems of each kind before the node reports ready, so that the first robot does not wait
/// for HiGHS to load and the solver to be compiled. Nothing of it is kept or counted.
/// </summary>
internal sealed partial class WarmUp(
    ServiceSettings settings,
    MemoryReturn memory,
    RequestChecker checker,
    JobStore store,
    IOptions<JsonOptions> json,
    ILogger<WarmUp> log) : BackgroundService
{
    /// <summary>Generous, since the first solve of each kind includes compiling it.</summary>
    private const double SecondsPerProblem = 5;

    private bool storeIsWarm;

    public bool IsOver => settings.WarmUpSeconds == 0 || ExecuteTask is { IsCompleted: true };

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => settings.WarmUpSeconds == 0
        ? Task.CompletedTask
        : Task.Factory.StartNew(
            () => Run(stoppingToken), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private void Solve(RequestPart part, CancellationToken stopping)
    {
        var request = checker.ReadAsync([part]).GetAwaiter().GetResult();
        request = request with { Options = request.Options with { TimeLimitSeconds = SecondsPerProblem } };
        if (Planner.Solve(request, cancellation: stopping).Best is not { } best)
            return;
        byte[] policy = PolicyCodec.Encode(best.Policy);
        PolicyCodec.Decode(policy);
        if (!storeIsWarm)
            WarmStoreAsync(new([best.Snapshot], policy)).GetAwaiter().GetResult();
        storeIsWarm = true;
        JsonSerializer.SerializeToUtf8Bytes(best.Snapshot, CognereJson.Options);
        JsonSerializer.Deserialize(
            JsonSerializer.Serialize(best.Snapshot, StoredJson.Default.Snapshot), StoredJson.Default.Snapshot);
        JsonSerializer.SerializeToUtf8Bytes(best.Snapshot, json.Value.SerializerOptions);
        JsonSerializer.Serialize(JobSummary.Of(request), StoredJson.Default.JobSummary);
    }

    /// <summary>A job's writes, for an id that no job has, so that they change nothing.</summary>
    private async Task WarmStoreAsync(Progress progress)
    {
        string id = Job.NewId();
        await store.CountAsync(JobStatus.Queued);
        await store.ClaimAsync(id);
        await store.RecordAsync(new(id, 1), progress, JobStatus.Completed, new(StopReason.Optimal, []));
        await store.FindAsync(id);
    }

    private void Run(CancellationToken stopping)
    {
        using var work = memory.BeginWork();
        var clock = Stopwatch.StartNew();
        using var warehouse = new MemoryStream();
        new Warehouse(Aisles: 20, Rows: 10) { Passages = 4 }.Write(warehouse);
        // Large enough to climb to pattern databases and to price for the policy, which easier problems never do.
        string[] generated =
        [
            Blocksworld.Slippery(8, seed: 2), Blocksworld.Exploding(6, seed: 1), TriangleTireworld.Generate(4),
            Encoding.UTF8.GetString(warehouse.ToArray()),
        ];
        var parts = BodyExample.Jobs.Select(example => example.Json).Concat(generated)
            .Select(text => new RequestPart("problem", null, Encoding.UTF8.GetBytes(text)))
            .ToList();
        try
        {
            // Repeated, because the runtime optimises fully only what has been called often.
            do
                parts.ForEach(part => Solve(part, stopping));
            while (clock.Elapsed.TotalSeconds < settings.WarmUpSeconds && !stopping.IsCancellationRequested);
            LogReady(clock.Elapsed.TotalSeconds);
        }
        catch (Exception error)
        {
            LogFailed(error);
        }
    }

    [LoggerMessage(LogLevel.Information, "Warmed up in {Seconds:0.0} s")]
    private partial void LogReady(double seconds);

    [LoggerMessage(LogLevel.Error, "The warm-up failed")]
    private partial void LogFailed(Exception error);
}
