namespace CoGNeRe.Planning.Graphs;

/// <summary>Many lists of integers in two flat arrays.</summary>
/// <param name="Starts">Where each list starts, and last where the final one ends.</param>
/// <param name="Items">The lists, one after another.</param>
internal readonly record struct Lists(int[] Starts, int[] Items)
{
    public int Count => Starts.Length - 1;

    public ReadOnlySpan<int> this[int list] => new(Items, Starts[list], Starts[list + 1] - Starts[list]);

    /// <summary>The numbers below <paramref name="itemCount"/>, in ascending order, listed by their key.</summary>
    public static Lists Group(int keyCount, int itemCount, Func<int, int> keyOf, Budget budget)
    {
        int[] keys = new int[itemCount], starts = new int[itemCount + 1];
        for (int item = 0; item < itemCount; item++)
            (keys[item], starts[item + 1]) = (keyOf(item), item + 1);
        return new Lists(starts, keys).Invert(keyCount, budget);
    }

    /// <summary>For each number below <paramref name="itemCount"/>, the lists that hold it, in ascending order.</summary>
    public Lists Invert(int itemCount, Budget budget)
    {
        budget.Check();
        int[] starts = budget.Allocate<int>(itemCount + 1L), holders = budget.Allocate<int>(Starts[^1]);
        Adjacency.Invert(Starts, Items, starts, holders);
        return new(starts, holders);
    }
}

/// <summary>Collects <see cref="Lists"/>, one list after another.</summary>
internal sealed class ListsBuilder(Budget budget)
{
    private int[] starts = budget.Allocate<int>(16);
    private int[] items = [];

    /// <summary>The lists ended so far.</summary>
    public int Count { get; private set; }

    public int ItemCount { get; private set; }

    public void Add(int item)
    {
        budget.Grow(ref items, ItemCount + 1L);
        items[ItemCount++] = item;
    }

    public void EndList()
    {
        budget.Grow(ref starts, Count + 2L);
        starts[++Count] = ItemCount;
    }

    public Lists Build() => new(starts[..(Count + 1)], items);
}
