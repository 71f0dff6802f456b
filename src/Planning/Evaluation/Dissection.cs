using CoGNeRe.Planning.Graphs;

namespace CoGNeRe.Planning.Evaluation;

/// <summary>
/// An order for elimination by nested dissection (George and Liu, 1978): the middle level of a breadth-first search splits the
/// graph and comes last, and each side is ordered likewise. A grid of n nodes then takes about n^1.5 operations and not n².
/// </summary>
internal sealed class Dissection(ComponentRows rows, Budget budget)
{
    private const int SmallPart = 12;

    /// <summary>
    /// A node with this many times the average number of neighbours, such as a place to start again, comes last.
    /// </summary>
    private const int HubFactor = 20;

    private const int Placed = int.MaxValue;

    private readonly Stack<(int Start, int End)> parts = new();
    private readonly List<int> levelEnds = [];
    private readonly SparseRows predecessors = new(budget);
    private int[] order = [];
    private int[] queue = [];

    /// <summary>By node, the number of the last search that reached it, or <see cref="Placed"/>.</summary>
    private int[] marks = [];
    private int search;

    /// <summary>
    /// Reorders the nodes of the loaded rows, and returns roughly how many operations eliminating them will take.
    /// </summary>
    public double Order()
    {
        predecessors.Reverse(rows.Steps);
        double operations = Math.Pow(PlaceHubs(rows.Count), 3);
        while (parts.TryPop(out var part))
            operations += Split(part.Start, part.End);
        for (int i = 0; i < rows.Count; i++)
            order[i] = rows.Nodes[order[i]];
        order.AsSpan(0, rows.Count).CopyTo(rows.Nodes);
        return operations;
    }

    private int PlaceHubs(int count)
    {
        budget.Grow(ref order, count);
        budget.Grow(ref queue, count);
        budget.Grow(ref marks, count);
        long mostNeighbours = HubFactor * 2L * rows.Steps.EntryCount / count;
        int front = 0;
        for (int node = 0, back = count; node < count; node++)
        {
            bool isHub = rows.Steps.Columns(node).Length + predecessors.Columns(node).Length > mostNeighbours;
            (order[isHub ? --back : front++], marks[node]) = (node, isHub ? Placed : 0);
        }
        search = 0;
        parts.Clear();
        parts.Push((0, front));
        return count - front;
    }

    /// <summary>Splits a range of the order, whose nodes have no neighbours but each other and those that are placed.</summary>
    private double Split(int start, int end)
    {
        if (end - start <= SmallPart)
            return Math.Pow(end - start, 3);
        int count = Search(order[start], 0, ++search);
        if (count < end - start)
        {
            SplitIntoPieces(start, end, count);
            return 0;
        }
        // The node found last lies at one end of the part, so a search from there has many narrow levels.
        Search(queue[count - 1], 0, ++search);
        int level = levelEnds.FindIndex(levelEnd => levelEnd > count / 2);
        int from = level == 0 ? 0 : levelEnds[level - 1], to = levelEnds[level], width = to - from;
        queue.AsSpan(0, from).CopyTo(order.AsSpan(start));
        queue.AsSpan(to..count).CopyTo(order.AsSpan(start + from));
        queue.AsSpan(from..to).CopyTo(order.AsSpan(end - width));
        foreach (int node in queue.AsSpan(from..to))
            marks[node] = Placed;
        parts.Push((start, start + from));
        parts.Push((start + from, end - width));
        return Math.Pow(width, 3);
    }

    /// <summary>
    /// Makes a part of each connected piece. The last search has found the first <paramref name="found"/> nodes.
    /// </summary>
    private void SplitIntoPieces(int start, int end, int found)
    {
        parts.Push((start, start + found));
        foreach (int node in order.AsSpan(start..end))
        {
            if (marks[node] != search)
                parts.Push((start + found, start + (found = Search(node, found, search))));
        }
        queue.AsSpan(0, found).CopyTo(order.AsSpan(start));
    }

    /// <summary>
    /// Appends to the queue's first <paramref name="count"/> nodes all that a root reaches, and returns the new count.
    /// </summary>
    private int Search(int root, int count, int mark)
    {
        levelEnds.Clear();
        int head = count;
        (queue[count++], marks[root]) = (root, mark);
        for (int levelEnd = count; head < count; levelEnd = count)
        {
            for (levelEnds.Add(levelEnd); head < levelEnd; head++)
            {
                budget.CheckEvery(head);
                count = Reach(rows.Steps.Columns(queue[head]), count, mark);
                count = Reach(predecessors.Columns(queue[head]), count, mark);
            }
        }
        return count;
    }

    private int Reach(ReadOnlySpan<int> neighbours, int count, int mark)
    {
        foreach (int node in neighbours)
        {
            if (marks[node] < mark)
                (queue[count++], marks[node]) = (node, mark);
        }
        return count;
    }
}
