using System.Runtime.CompilerServices;
using CoGNeRe.Planning.Kinds.Maps.Network;

namespace CoGNeRe.Planning.Kinds.Maps.Sites;

/// <summary>Tallies as <see cref="TallyCodec"/> stores them, with their weights at one time.</summary>
/// <param name="At">Milliseconds since 1970.</param>
/// <param name="Content">The tallies.</param>
internal sealed record TallyBatch(long At, byte[] Content);

/// <summary>
/// All that has been observed on one map: a tally for each move and each passage. It never changes. Adding to it copies only
/// the chunks of tallies that are touched, so the many versions of a busy site share most of their memory.
/// </summary>
internal sealed class Experience
{
    private const int ChunkSize = 32;

    /// <summary>Null where nothing in a chunk has been observed.</summary>
    private readonly Entry[]?[] chunks;

    /// <summary>Nothing observed yet.</summary>
    public Experience(MoveTable table, LearningRule rule)
        : this(table, rule, new Entry[]?[((table.Count + table.Passages.Count) / ChunkSize) + 1])
    {
    }

    private Experience(MoveTable table, LearningRule rule, Entry[]?[] chunks) =>
        (Table, Rule, this.chunks) = (table, rule, chunks);

    public static int BytesPerTally => Unsafe.SizeOf<Entry>();

    /// <summary>The site's table as it is stated, which numbers the slots.</summary>
    public MoveTable Table { get; }

    public LearningRule Rule { get; }

    public bool IsEmpty => Array.TrueForAll(chunks, chunk => chunk is null);

    /// <summary>The memory that it takes if it shares nothing.</summary>
    public long Bytes => (long)chunks.Count(chunk => chunk is not null) * ChunkSize * BytesPerTally;

    public Experience With(IEnumerable<TallyBatch> batches)
    {
        Entry[]?[] next = [.. chunks];
        foreach (var (at, content) in batches)
        {
            foreach (var (slot, tally) in TallyCodec.Decode(Table, content))
            {
                ref var chunk = ref next[slot / ChunkSize];
                if (chunk == chunks[slot / ChunkSize])
                    chunk = chunk is null ? new Entry[ChunkSize] : [.. chunk];
                ref var entry = ref chunk![slot % ChunkSize];
                entry = new(WeightsOf(entry, at) + tally, Math.Max(at, entry.At));
            }
        }
        return new(Table, Rule, next);
    }

    /// <summary>The tallies that are not empty, in order of slot, with the weights that they have at a time.</summary>
    public IEnumerable<(int Slot, Tally Tally)> At(long time)
    {
        for (int first = 0; first < chunks.Length * ChunkSize; first += ChunkSize)
        {
            var chunk = chunks[first / ChunkSize];
            for (int i = 0; i < chunk?.Length; i++)
            {
                if (chunk[i].Tally.Count > 0)
                    yield return (first + i, WeightsOf(chunk[i], time));
            }
        }
    }

    /// <summary>Everything as one batch.</summary>
    public TallyBatch Checkpoint(long time) => new(time, TallyCodec.Encode(Table, At(time)));

    /// <summary>The same observations on another map, as far as that has their moves and passages.</summary>
    public Experience On(MoveTable table, LearningRule rule, long time) => new Experience(table, rule).With([Checkpoint(time)]);

    private Tally WeightsOf(in Entry entry, long time) =>
        Rule.HalfLifeHours is null ? entry.Tally : entry.Tally * Rule.Fading(time - entry.At);

    /// <summary>A tally, and the time at which it had those weights.</summary>
    private readonly record struct Entry(Tally Tally, long At);
}
