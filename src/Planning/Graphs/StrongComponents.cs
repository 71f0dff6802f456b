namespace CoGNeRe.Planning.Graphs;

/// <summary>
/// The strongly connected components of a graph, by Tarjan's algorithm without recursion, in linear time. A component
/// comes after every component that it leads to. Within one, the node found first comes last.
/// </summary>
internal sealed class StrongComponents(Budget budget)
{
    private const int Finished = int.MaxValue;

    private int[] nodes = [];
    private int[] starts = [];
    private int[] componentOf = [];

    /// <summary>0 for an unseen node, then the least discovery number that it reaches, then <see cref="Finished"/>.</summary>
    private int[] low = [];
    private int[] open = [];
    private (int Node, int Edge, int Discovery)[] path = [];

    public int Count { get; private set; }

    public ReadOnlySpan<int> this[int component] => new(nodes, starts[component], starts[component + 1] - starts[component]);

    public int ComponentOf(int node) => componentOf[node];

    /// <summary>Node i has arcs to <paramref name="targets"/> from <paramref name="edgeStarts"/>[i] up to [i + 1].</summary>
    public void Find(ReadOnlySpan<int> edgeStarts, ReadOnlySpan<int> targets)
    {
        int nodeCount = edgeStarts.Length - 1;
        budget.Grow(ref nodes, nodeCount);
        budget.Grow(ref starts, nodeCount + 1L);
        budget.Grow(ref componentOf, nodeCount);
        budget.Grow(ref low, nodeCount);
        budget.Grow(ref open, nodeCount);
        budget.Grow(ref path, nodeCount);
        Array.Clear(low, 0, nodeCount);
        Count = 0;
        int discovered = 0;
        for (int root = 0; root < nodeCount; root++)
        {
            if (low[root] == 0)
                Search(root, edgeStarts, targets, ref discovered);
        }
    }

    private void Search(int root, ReadOnlySpan<int> edgeStarts, ReadOnlySpan<int> targets, ref int discovered)
    {
        int depth = 0, openCount = 0;
        open[openCount++] = root;
        path[0] = (root, edgeStarts[root], low[root] = ++discovered);
        while (depth >= 0)
        {
            ref var top = ref path[depth];
            if (top.Edge < edgeStarts[top.Node + 1])
            {
                int next = targets[top.Edge];
                if (low[next] == 0)
                {
                    budget.CheckEvery(discovered);
                    open[openCount++] = next;
                    path[++depth] = (next, edgeStarts[next], low[next] = ++discovered);
                    continue;
                }
                low[top.Node] = Math.Min(low[top.Node], low[next]);
                top.Edge++;
                continue;
            }
            if (low[top.Node] == top.Discovery)
            {
                int end = starts[Count], member;
                do
                {
                    nodes[end++] = member = open[--openCount];
                    componentOf[member] = Count;
                    low[member] = Finished;
                }
                while (member != top.Node);
                starts[++Count] = end;
            }
            depth--;
        }
    }
}
