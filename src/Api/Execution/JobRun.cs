using System.Diagnostics;
using CoGNeRe.Api.Storage;

namespace CoGNeRe.Api.Execution;

/// <summary>A stored policy in its decoded form.</summary>
/// <param name="Version">The sequence of the snapshot with which it was stored.</param>
/// <param name="Policy">The policy.</param>
internal sealed record PolicyVersion(int Version, Policy Policy);

/// <summary>A job while a thread of this process runs it: how to stop it, and what it holds in memory anyway.</summary>
internal sealed class JobRun(string jobId, CancellationToken handBack) : IDisposable
{
    private readonly CancellationTokenSource cancellation = CancellationTokenSource.CreateLinkedTokenSource(handBack);
    private readonly TaskCompletionSource over = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly long start = Stopwatch.GetTimestamp();
    private readonly Lock gate = new();
    private bool disposed;

    public string JobId { get; } = jobId;

    /// <summary>Null until the job is claimed.</summary>
    public Attempt? Attempt { get; set; }

    public PlanningRequest? Request { get; set; }

    /// <summary>The latest policy that is known to be stored.</summary>
    public PolicyVersion? Stored { get; set; }

    /// <summary>Fires on <see cref="Stop"/>, when the service shuts down, and at the end of a time slice.</summary>
    public CancellationToken Cancellation => cancellation.Token;

    public bool WasStopped { get; private set; }

    public TimeSpan Age => Stopwatch.GetElapsedTime(start);

    /// <summary>Ends once the run has stored all that it will.</summary>
    public Task Over => over.Task;

    public void WaitUntilOverOrAged(TimeSpan age)
    {
        if (age - Age is { Ticks: > 0 } left)
            Over.Wait(left);
    }

    public void Stop()
    {
        lock (gate)
        {
            WasStopped = true;
            if (!disposed)
                cancellation.Cancel();
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            disposed = true;
            cancellation.Dispose();
            over.TrySetResult();
        }
    }
}
