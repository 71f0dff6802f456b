using CoGNeRe.Api.Storage;

namespace CoGNeRe.Api.Execution;

/// <summary>A stored policy in its decoded form.</summary>
/// <param name="Version">The sequence of the snapshot with which it was stored.</param>
/// <param name="Policy">The policy.</param>
internal sealed record PolicyVersion(int Version, Policy Policy);

/// <summary>A job while a thread of this process runs it: how to stop it, and what it holds in memory anyway.</summary>
internal sealed class JobRun(string jobId, CancellationToken shutdown) : IDisposable
{
    private readonly CancellationTokenSource cancellation = CancellationTokenSource.CreateLinkedTokenSource(shutdown);
    private readonly Lock gate = new();
    private bool disposed;

    public string JobId { get; } = jobId;

    /// <summary>Null until the job is claimed.</summary>
    public Attempt? Attempt { get; set; }

    public PlanningRequest? Request { get; set; }

    /// <summary>The latest policy that is known to be stored.</summary>
    public PolicyVersion? Stored { get; set; }

    /// <summary>Fires on <see cref="Stop"/>, and when the service shuts down.</summary>
    public CancellationToken Cancellation => cancellation.Token;

    public bool WasStopped { get; private set; }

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
        }
    }
}
