using System.Numerics;

namespace CoGNeRe.Planning.Kinds.Maps.Missions;

/// <summary>
/// What the robot has learnt of each passage: that it is open, that it is blocked, or nothing. It never changes.
/// </summary>
internal readonly struct Knowledge : IEquatable<Knowledge>
{
    private const ulong OpenBit = 1, BlockedBit = 2, AllOpenBits = 0x5555_5555_5555_5555;
    private const int PerWord = 32;

    /// <summary>Two bits for each passage.</summary>
    private readonly ulong[] words;

    private Knowledge(ulong[] words) => this.words = words;

    public IEnumerable<int> Open => Where(AllOpenBits);

    public IEnumerable<int> Blocked => Where(~AllOpenBits);

    public IEnumerable<int> Known => Where(ulong.MaxValue);

    /// <summary>The memory that one value takes.</summary>
    public int Bytes => 24 + (words.Length * sizeof(ulong));

    public static Knowledge None(int passages) => new(new ulong[(passages + PerWord - 1) / PerWord]);

    /// <summary>The two lists have no passage in common.</summary>
    public static Knowledge Of(int passages, IEnumerable<int> open, IEnumerable<int> blocked)
    {
        var knowledge = None(passages);
        foreach (int passage in open)
            knowledge.Set(passage, OpenBit);
        foreach (int passage in blocked)
            knowledge.Set(passage, BlockedBit);
        return knowledge;
    }

    public static bool operator ==(Knowledge left, Knowledge right) => left.Equals(right);

    public static bool operator !=(Knowledge left, Knowledge right) => !left.Equals(right);

    public bool IsOpen(int passage) => BitsOf(passage) == OpenBit;

    public bool IsBlocked(int passage) => BitsOf(passage) == BlockedBit;

    public bool IsUnknown(int passage) => BitsOf(passage) == 0;

    public bool AreOpen(ReadOnlySpan<int> passages)
    {
        foreach (int passage in passages)
        {
            if (!IsOpen(passage))
                return false;
        }
        return true;
    }

    public Knowledge With(int passage, bool isOpen)
    {
        var next = new Knowledge([.. words]);
        next.Set(passage, isOpen ? OpenBit : BlockedBit);
        return next;
    }

    public Knowledge WithBlocked(ReadOnlySpan<int> passages)
    {
        var next = new Knowledge([.. words]);
        foreach (int passage in passages)
            next.Set(passage, BlockedBit);
        return next;
    }

    /// <summary>The same, but with nothing known of the passages that are open in <paramref name="mask"/>.</summary>
    public Knowledge Without(Knowledge mask) => Combine(mask, static (word, open) => word & ~(open * 3));

    /// <summary>The same, but with the passages open that are open in <paramref name="mask"/>.</summary>
    public Knowledge WithAllOpen(Knowledge mask) => Combine(mask, static (word, open) => (word & ~(open << 1)) | open);

    /// <summary>Only which passages are blocked, of those that are open in <paramref name="mask"/>.</summary>
    public Knowledge BlockedWithin(Knowledge mask) => Combine(mask, static (word, open) => word & (open << 1));

    public bool Equals(Knowledge other) => words.AsSpan().SequenceEqual(other.words);

    public override bool Equals(object? obj) => obj is Knowledge other && Equals(other);

    /// <summary>The same in every process, unlike <see cref="HashCode"/>, so it can seed a search that must repeat.</summary>
    public override int GetHashCode()
    {
        ulong hash = 0;
        foreach (ulong word in words)
            hash = (BitOperations.RotateLeft(hash, 29) ^ word ^ (word >> 31)) * 0x9E37_79B9_7F4A_7C15;
        return (int)(hash >> 32);
    }

    private ulong BitsOf(int passage) => (words[passage >> 5] >> (2 * passage)) & 3;

    private void Set(int passage, ulong bits) =>
        words[passage >> 5] = (words[passage >> 5] & ~(3UL << (2 * passage))) | (bits << (2 * passage));

    private Knowledge Combine(Knowledge mask, Func<ulong, ulong, ulong> combine)
    {
        ulong[] combined = new ulong[words.Length];
        for (int i = 0; i < combined.Length; i++)
            combined[i] = combine(words[i], mask.words[i]);
        return new(combined);
    }

    private IEnumerable<int> Where(ulong mask)
    {
        for (int i = 0; i < words.Length; i++)
        {
            for (ulong bits = words[i] & mask; bits != 0; bits &= bits - 1)
                yield return (i * PerWord) + (BitOperations.TrailingZeroCount(bits) / 2);
        }
    }
}
