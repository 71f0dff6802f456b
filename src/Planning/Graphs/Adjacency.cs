namespace CoGNeRe.Planning.Graphs;

/// <summary>
/// Graphs whose arcs are stored by source: node i has the targets from <c>starts[i]</c> up to <c>starts[i + 1]</c>.
/// </summary>
internal static class Adjacency
{
    /// <summary>
    /// Lists the same arcs by target, each target's sources in ascending order. A counting sort, in linear time.
    /// </summary>
    /// <param name="starts">Where each source's arcs begin, and then where the last one's end.</param>
    /// <param name="targets">The arcs' targets.</param>
    /// <param name="invertedStarts">Gets the starts by target. Its length is one more than the number of targets.</param>
    /// <param name="sources">Gets the arcs' sources.</param>
    public static void Invert(ReadOnlySpan<int> starts, ReadOnlySpan<int> targets, Span<int> invertedStarts, Span<int> sources)
    {
        invertedStarts.Clear();
        foreach (int target in targets[..starts[^1]])
            invertedStarts[target]++;
        for (int target = 1; target < invertedStarts.Length; target++)
            invertedStarts[target] += invertedStarts[target - 1];
        for (int source = starts.Length - 2; source >= 0; source--)
        {
            for (int arc = starts[source + 1] - 1; arc >= starts[source]; arc--)
                sources[--invertedStarts[targets[arc]]] = source;
        }
    }
}
