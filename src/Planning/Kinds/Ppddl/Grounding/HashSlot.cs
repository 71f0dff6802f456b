namespace CoGNeRe.Planning.Kinds.Ppddl.Grounding;

/// <summary>A slot of an open-addressing table whose keys are stored elsewhere. The table's length is a power of two.</summary>
/// <param name="Entry">The key's id plus 1, or 0 if the slot is free.</param>
/// <param name="Hash">The key's hash, which spares most comparisons and lets the table grow without the keys.</param>
internal readonly record struct HashSlot(int Entry, int Hash)
{
    /// <summary>Doubles a table that is three quarters full, and returns whether it did.</summary>
    public static bool MakeRoom(ref HashSlot[] slots, int count, Budget budget)
    {
        if (4L * count < 3L * slots.Length)
            return false;
        var larger = budget.Allocate<HashSlot>(2L * slots.Length);
        foreach (var used in slots)
        {
            if (used.Entry == 0)
                continue;
            int slot = used.Hash & (larger.Length - 1);
            while (larger[slot].Entry != 0)
                slot = (slot + 1) & (larger.Length - 1);
            larger[slot] = used;
        }
        budget.Release(slots);
        slots = larger;
        return true;
    }
}
