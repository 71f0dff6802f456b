using System.Diagnostics;
using System.Text;
using System.Text.Json;
using CoGNeRe.Planning.Generators;

namespace CoGNeRe.Api;

/// <summary>
/// Reads, solves and encodes small problems of each kind before the node reports ready, so that the first robot does not wait
/// for HiGHS to load and the solver to be compiled. Nothing of it is stored or counted.
/// </summary>
internal sealed partial class WarmUp(ServiceSettings settings, MemoryReturn memory, ILogger<WarmUp> log) : BackgroundService
{
    /// <summary>Generous, since the first solve of each kind includes compiling it.</summary>
    private const double SecondsPerProblem = 5;

    public bool IsOver => settings.WarmUpSeconds == 0 || ExecuteTask is { IsCompleted: true };

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => settings.WarmUpSeconds == 0
        ? Task.CompletedTask
        : Task.Factory.StartNew(() => Run(stoppingToken), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private static void Solve(RequestPart part, CancellationToken stopping)
    {
        var request = RequestReader.Read([part]);
        request = request with { Options = request.Options with { TimeLimitSeconds = SecondsPerProblem } };
        if (Planner.Solve(request, cancellation: stopping).Best is not { } best)
            return;
        PolicyCodec.Decode(PolicyCodec.Encode(best.Policy));
        JsonSerializer.Deserialize(JsonSerializer.Serialize(best.Snapshot, StoredJson.Default.Snapshot), StoredJson.Default.Snapshot);
        JsonSerializer.SerializeToUtf8Bytes(best.Snapshot, CognereJson.Options);
    }

    private void Run(CancellationToken stopping)
    {
        using var work = memory.BeginWork();
        var clock = Stopwatch.StartNew();
        string[] generated = [Blocksworld.Slippery(5, seed: 1), Blocksworld.Exploding(4, seed: 1), TriangleTireworld.Generate(2)];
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
