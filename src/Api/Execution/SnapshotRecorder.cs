using System.Diagnostics;
using CoGNeRe.Api.Storage;

namespace CoGNeRe.Api.Execution;

/// <summary>
/// Stores a run's snapshots off the solver's thread. Snapshots that arrive during a write go into the next one together, with
/// only the newest policy, which is no worse than those it replaces. So none is lost, and the solver never waits.
/// </summary>
/// <param name="run">Stopped if a write fails or finds that the job is no longer its.</param>
/// <param name="earlier">What an earlier attempt stored last.</param>
/// <param name="write">Stores progress, and says whether the job is still this run's.</param>
/// <param name="canWait">Whether nobody is looking at the job's snapshots just now.</param>
internal sealed class SnapshotRecorder(JobRun run, Solution? earlier, Func<Progress, Task<bool>> write, Func<bool> canWait)
{
    /// <summary>Past this many snapshots, one a second is kept, and the last. It bounds what one job can store.</summary>
    public const int Plenty = 2000;

    /// <summary>
    /// Resting this many times as long as a write took leaves most of a core to the solver, however large the policy.
    /// </summary>
    private const int RestPerWork = 2;

    private static readonly TimeSpan ShortestRest = TimeSpan.FromMilliseconds(5);

    /// <summary>A job that ends within this, while its client waits for nothing else, is stored in one write.</summary>
    private static readonly TimeSpan Gathering = TimeSpan.FromMilliseconds(25);

    private readonly Lock gate = new();
    private List<Snapshot> pending = [];
    private int sequence = earlier?.Snapshot.Sequence ?? 0;
    private Policy? newest;
    private Policy? written = earlier?.Policy;
    private Task writing = Task.CompletedTask;
    private bool pumping;
    private bool closed;

    /// <summary>Returns at once.</summary>
    public void Add(Solution solution)
    {
        lock (gate)
        {
            if (sequence > Plenty && pending.Count > 0)
                pending[^1] = solution.Snapshot with { Sequence = sequence };
            else
                pending.Add(solution.Snapshot with { Sequence = ++sequence });
            newest = solution.Policy;
            if (pumping || closed)
                return;
            pumping = true;
        }
        _ = canWait() ? PumpAsync(Gathering) : Task.Run(() => PumpAsync(TimeSpan.Zero));
    }

    /// <summary>Leaves all that is added from now on to <see cref="Close"/>.</summary>
    public void StopWriting()
    {
        lock (gate)
            closed = true;
    }

    /// <summary>Waits for the write under way, and returns what is left, to be stored together with the job's ending.</summary>
    public Progress? Close()
    {
        StopWriting();
        writing.GetAwaiter().GetResult();
        return pending.Count == 0 ? null : Encode(pending, newest!);
    }

    private async Task PumpAsync(TimeSpan rest)
    {
        while (true)
        {
            if (rest >= ShortestRest)
                await Task.Delay(rest).ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
            List<Snapshot> snapshots;
            Policy policy;
            var done = new TaskCompletionSource();
            lock (gate)
            {
                pumping = !closed && pending.Count > 0;
                if (!pumping)
                    return;
                (snapshots, policy, pending, writing) = (pending, newest!, [], done.Task);
            }

            try
            {
                rest = await WriteAsync(snapshots, policy);
                done.SetResult();
            }
            catch (Exception error)
            {
                if (error is not StorageException)
                    run.Stop();
                done.SetException(error);
                return;
            }
        }
    }

    /// <summary>Returns how long to rest.</summary>
    private async Task<TimeSpan> WriteAsync(List<Snapshot> snapshots, Policy policy)
    {
        long start = Stopwatch.GetTimestamp();
        var progress = Encode(snapshots, policy);
        var work = Stopwatch.GetElapsedTime(start);
        if (!await write(progress))
            run.Stop();
        else if (progress.Policy is not null)
            run.Stored = new(snapshots[^1].Sequence, written = policy);
        return (RestPerWork * work) + TimeSpan.FromSeconds(snapshots[^1].Sequence > Plenty ? 1 : 0);
    }

    private Progress Encode(List<Snapshot> snapshots, Policy policy) =>
        new(snapshots, policy == written ? null : PolicyCodec.Encode(policy));
}
