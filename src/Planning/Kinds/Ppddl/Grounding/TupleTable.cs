namespace CoGNeRe.Planning.Kinds.Ppddl.Grounding;

/// <summary>
/// Numbers distinct sequences of integers from 0, by open addressing over one pool. Threads may share it for reading.
/// </summary>
internal sealed class TupleTable(Budget budget)
{
    private int[] pool = [];
    private int[] starts = budget.Allocate<int>(16);
    private HashSlot[] slots = budget.Allocate<HashSlot>(64);

    public int Count { get; private set; }

    public ReadOnlySpan<int> this[int id] => new(pool, starts[id], starts[id + 1] - starts[id]);

    /// <summary>The tuple's id, or -1.</summary>
    public int Find(ReadOnlySpan<int> tuple) => slots[SlotOf(tuple, Hash(tuple))].Entry - 1;

    /// <summary>The tuple's id, which is the old <see cref="Count"/> if it is new.</summary>
    public int Intern(ReadOnlySpan<int> tuple)
    {
        HashSlot.MakeRoom(ref slots, Count, budget);
        int hash = Hash(tuple), slot = SlotOf(tuple, hash);
        if (slots[slot].Entry == 0)
        {
            budget.Grow(ref pool, (long)starts[Count] + tuple.Length);
            budget.Grow(ref starts, Count + 2L);
            tuple.CopyTo(pool.AsSpan(starts[Count]));
            starts[Count + 1] = starts[Count] + tuple.Length;
            slots[slot] = new(++Count, hash);
        }
        return slots[slot].Entry - 1;
    }

    private static int Hash(ReadOnlySpan<int> tuple)
    {
        ulong hash = 1;
        foreach (int item in tuple)
            hash = Bits.Mix(hash, (uint)item);
        return Bits.Finish(hash);
    }

    private int SlotOf(ReadOnlySpan<int> tuple, int hash)
    {
        int mask = slots.Length - 1, slot = hash & mask;
        while (slots[slot].Entry != 0 && (slots[slot].Hash != hash || !this[slots[slot].Entry - 1].SequenceEqual(tuple)))
            slot = (slot + 1) & mask;
        return slot;
    }
}
