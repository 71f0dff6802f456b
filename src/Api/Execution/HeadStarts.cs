using CoGNeRe.Api.Monitoring;
using CoGNeRe.Api.Settings;

namespace CoGNeRe.Api.Execution;

/// <summary>
/// Gives a new job two short <see cref="TimeSlices"/> while it waits for a worker. A small job ends in them, and a large one has
/// a first policy. The job keeps its place in the queue, and a worker that takes it cuts its head start short.
/// </summary>
internal sealed class HeadStarts(
    JobRunner runner, ServiceSettings settings, MemoryReturn memory, IHostApplicationLifetime lifetime) : IDisposable
{
    private readonly TimeSlices slices = new(
        "jobs are waiting for their head start",
        memory,
        (Math.Max(2, settings.Workers), TimeSlices.First),
        (Math.Max(1, settings.Workers), TimeSlices.Second));

    /// <summary>A request that is too large to keep would spend its head start on being read again.</summary>
    public static bool Suits(CheckedRequest request) => request.Bytes <= KeptRequests.MostBytes;

    /// <summary>Returns at once. The task tells whether the job has ended, and never fails.</summary>
    public Task<bool> GiveAsync(string id, int priority)
    {
        // The job's log lines and traces do not belong to the request that submitted it.
        using (ExecutionContext.SuppressFlow())
            return Task.Run(() => RunAsync(id, priority));
    }

    public void Dispose() => slices.Dispose();

    private async Task<bool> RunAsync(string id, int priority)
    {
        var outcome = RunOutcome.NotOurs;
        try
        {
            for (int? lane = 0; settings.Workers > 0 && lane < slices.LaneCount;)
            {
                bool isFirst = lane == 0;
                lane = await slices.RunAsync(
                    lane.Value, priority, cut => outcome = runner.RunSlice(id, isFirst, cut), lifetime.ApplicationStopping);
                if (outcome != RunOutcome.Unfinished)
                    break;
            }
        }
        catch (Exception error) when (error is OverloadException or OperationCanceledException)
        {
            // The job waits for a worker like any other.
        }
        return outcome == RunOutcome.Ended;
    }
}
