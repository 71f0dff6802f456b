namespace CoGNeRe.Planning.Kinds.Ppddl.Reductions;

/// <summary>Union-find over the numbers below a count, with path halving.</summary>
internal sealed class DisjointSets(int count)
{
    private readonly int[] parents = [.. Enumerable.Range(0, count)];

    /// <summary>The member that stands for an item's set.</summary>
    public int Find(int item)
    {
        while (parents[item] != item)
            item = parents[item] = parents[parents[item]];
        return item;
    }

    public void Join(int a, int b) => parents[Find(a)] = Find(b);
}
