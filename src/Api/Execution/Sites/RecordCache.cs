namespace CoGNeRe.Api.Execution.Sites;

/// <summary>
/// Keeps what has been read from the records of sites, by their ids, and drops what was used longest ago to stay within a limit.
/// A value may grow while it is kept, which is why this is no <c>MemoryCache</c>.
/// </summary>
/// <param name="limit">The most bytes to keep.</param>
/// <param name="released">Told the size of each value that is dropped.</param>
internal sealed class RecordCache(long limit, Action<long> released)
{
    private readonly Lock gate = new();
    private readonly Dictionary<string, Entry> entries = [];

    public long Bytes
    {
        get
        {
            lock (gate)
                return entries.Values.Sum(entry => entry.Bytes);
        }
    }

    public T? Find<T>(string id)
        where T : class
    {
        lock (gate)
        {
            if (!entries.TryGetValue(id, out var entry))
                return null;
            entry.LastUsed = Environment.TickCount64;
            return (T)entry.Value;
        }
    }

    /// <summary>Keeps a value, or notes the new size of the one that is kept already, and returns the one that is kept.</summary>
    public T Keep<T>(string id, T value, long bytes)
        where T : class
    {
        lock (gate)
        {
            if (!entries.TryGetValue(id, out var entry))
                entries[id] = entry = new(value);
            (entry.Bytes, entry.LastUsed) = (bytes, Environment.TickCount64);
            for (long excess = Bytes - limit; excess > 0;)
                excess -= Drop(entries.MinBy(other => (other.Value == entry, other.Value.LastUsed)).Key);
            return (T)entry.Value;
        }
    }

    /// <summary>Drops the values that have been idle for some time, except those of the given records.</summary>
    public void DropIdle(TimeSpan idle, HashSet<string> spared)
    {
        long before = Environment.TickCount64 - (long)idle.TotalMilliseconds;
        lock (gate)
        {
            foreach (string id in entries.Keys.Where(id => entries[id].LastUsed <= before && !spared.Contains(id)).ToList())
                Drop(id);
        }
    }

    private long Drop(string id)
    {
        entries.Remove(id, out var entry);
        released(entry!.Bytes);
        return entry.Bytes;
    }

    private sealed class Entry(object value)
    {
        public object Value { get; } = value;

        public long Bytes { get; set; }

        public long LastUsed { get; set; }
    }
}
