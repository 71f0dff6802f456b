namespace CoGNeRe.Api.Storage;

/// <summary>
/// Wakes whoever watches a job when it changes. A signal carries no data: watchers read the job from the store, and all the
/// watchers of one job share each read. So a slow watcher holds up nobody, and a repeated signal does no harm.
/// </summary>
internal sealed class JobSignals
{
    private readonly Lock gate = new();
    private readonly Dictionary<(string Id, bool EndOnly), Watch> watches = [];

    /// <summary>Starts watching for any change, or only for the job's end or erasure. Dispose of the result to stop.</summary>
    public Watch Subscribe(string id, bool endOnly)
    {
        lock (gate)
        {
            if (!watches.TryGetValue((id, endOnly), out var watch))
                watches[(id, endOnly)] = watch = new(this, id, endOnly);
            watch.Subscribers++;
            return watch;
        }
    }

    public void Raise(string id, bool mayHaveEnded = true)
    {
        lock (gate)
        {
            watches.GetValueOrDefault((id, false))?.Raise(wake: true);
            watches.GetValueOrDefault((id, true))?.Raise(wake: mayHaveEnded);
        }
    }

    /// <summary>Whether a client of this node waits for the job's end, and none follows its snapshots.</summary>
    public bool IsOnlyAwaited(string id)
    {
        lock (gate)
            return watches.ContainsKey((id, true)) && !watches.ContainsKey((id, false));
    }

    /// <summary>For when signals may have been missed.</summary>
    public void RaiseAll()
    {
        lock (gate)
        {
            foreach (var watch in watches.Values)
                watch.Raise(wake: true);
        }
    }

    internal sealed class Watch(JobSignals signals, string id, bool endOnly) : IDisposable
    {
        private TaskCompletionSource changed = new(TaskCreationOptions.RunContinuationsAsynchronously);
        private Lazy<Task<Job?>>? read;

        public int Subscribers { get; set; }

        /// <summary>The job as it is now, and a task that ends at any change that this read might not show.</summary>
        public (Task<Job?> Job, Task Changed) Look(JobStore store)
        {
            Lazy<Task<Job?>> current;
            Task next;
            lock (signals.gate)
            {
                if (read is { IsValueCreated: true, Value.IsFaulted: true })
                    read = null;
                (current, next) = (read ??= new(() => store.FindAsync(id)), changed.Task);
            }
            return (current.Value, next);
        }

        public void Raise(bool wake)
        {
            read = null;
            if (!wake)
                return;
            changed.SetResult();
            changed = new(TaskCreationOptions.RunContinuationsAsynchronously);
        }

        public void Dispose()
        {
            lock (signals.gate)
            {
                if (--Subscribers == 0)
                    signals.watches.Remove((id, endOnly));
            }
        }
    }
}
