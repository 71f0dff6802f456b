namespace CoGNeRe.Planning.Model;

/// <summary>
/// The tables that a computation has let go of, and that the garbage collector has yet to take. A table that grew by doubling
/// leaves as much behind as it holds, and the collector is in no hurry while the machine has memory to spare. So the process
/// would outgrow the computation's limit, although the charges stay within it.
/// </summary>
/// <param name="limit">The computation's memory limit, in bytes.</param>
internal sealed class DroppedTables(long limit)
{
    /// <summary>Smaller arrays are not on the runtime's large object heap, and are collected soon anyway.</summary>
    private const long LargeObjectBytes = 85_000;

    /// <summary>
    /// A collection stops every thread for some milliseconds, so it must win a tenth of the limit, and at least this.
    /// </summary>
    private const long WorthCollecting = 4 << 20;

    private readonly Lock gate = new();
    private long bytes;
    private int collections;

    public void Add(long tableBytes)
    {
        if (tableBytes < LargeObjectBytes)
            return;
        lock (gate)
            bytes = Uncollected() + tableBytes;
    }

    /// <summary>Collects them, and hands their memory back, if together with what is charged they are past the limit.</summary>
    public void MakeRoomFor(long charged)
    {
        if (Volatile.Read(ref bytes) <= limit - charged)
            return;
        lock (gate)
        {
            if (Uncollected() > Math.Max(limit - charged, Math.Max(WorthCollecting, limit / 10)))
                GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }

    private long Uncollected()
    {
        int now = GC.CollectionCount(GC.MaxGeneration);
        (bytes, collections) = (now == collections ? bytes : 0, now);
        return bytes;
    }
}
