using CoGNeRe.Planning.Graphs;

namespace CoGNeRe.Planning.Evaluation;

/// <summary>One component of a chain, cut out and numbered in the order that suits a way of solving it.</summary>
internal sealed class ComponentRows(Budget budget)
{
    private int[] nodes = [];
    private int[] position = [];
    private double[] exit = [];
    private double[] leave = [];

    public int Count { get; private set; }

    /// <summary>The chain's node behind each row. Reorder them, and then <see cref="Load"/>.</summary>
    public Span<int> Nodes => nodes.AsSpan(0, Count);

    /// <summary>The steps that stay inside the component.</summary>
    public SparseRows Steps { get; } = new(budget);

    /// <summary>By row, the chance of a step out of the component.</summary>
    public ReadOnlySpan<double> Exit => exit.AsSpan(0, Count);

    /// <summary>By row, the chance that a step does not stay there.</summary>
    public ReadOnlySpan<double> Leave => leave.AsSpan(0, Count);

    public void Reset(ReadOnlySpan<int> members)
    {
        budget.Grow(ref nodes, Count = members.Length);
        members.CopyTo(nodes);
    }

    public void Load(AbsorbingChain chain)
    {
        int component = chain.Components.ComponentOf(nodes[0]);
        budget.Grow(ref position, chain.Count);
        budget.Grow(ref exit, Count);
        budget.Grow(ref leave, Count);
        for (int i = 0; i < Count; i++)
            position[nodes[i]] = i;
        Steps.Clear();
        for (int i = 0; i < Count; i++)
        {
            budget.CheckEvery(i);
            var targets = chain.Steps.Columns(nodes[i]);
            var weights = chain.Steps.Weights(nodes[i]);
            (exit[i], leave[i]) = (chain.Exit(nodes[i]), chain.Leave(nodes[i]));
            for (int j = 0; j < targets.Length; j++)
            {
                if (chain.Components.ComponentOf(targets[j]) == component)
                    Steps.Add(position[targets[j]], weights[j]);
                else
                    exit[i] += weights[j];
            }
            Steps.EndRow();
        }
    }

    /// <summary>
    /// Farthest from the last node first, which keeps factors banded and leaves a state that all return to for last.
    /// </summary>
    public void OrderBreadthFirst(AbsorbingChain chain)
    {
        int component = chain.Components.ComponentOf(nodes[0]);
        budget.Grow(ref position, chain.Count);
        foreach (int node in Nodes[..^1])
            position[node] = -1;
        position[Nodes[^1]] = 0;
        for (int head = Count - 1, tail = head; head >= 0; head--)
        {
            foreach (int target in chain.Steps.Columns(nodes[head]))
            {
                if (chain.Components.ComponentOf(target) == component && position[target] < 0)
                    (nodes[--tail], position[target]) = (target, 0);
            }
        }
    }

    /// <summary>
    /// Puts each node of the loaded rows after its likeliest successor, so that one sweep follows the main drift from end to end.
    /// </summary>
    public void OrderAlongLikeliestSteps()
    {
        const int Unknown = -1;
        var depths = position.AsSpan(0, Count);
        depths.Fill(Unknown);
        var walked = new Stack<int>();
        for (int start = 0; start < Count; start++)
        {
            int row = start;
            for (; row != Unknown && depths[row] == Unknown; row = Likeliest(row))
            {
                depths[row] = 0;
                walked.Push(row);
            }
            for (int depth = row == Unknown ? 0 : depths[row]; walked.TryPop(out int back);)
                depths[back] = ++depth;
        }
        depths.Sort(Nodes);

        int Likeliest(int row)
        {
            var (best, weight) = (Unknown, exit[row]);
            var weights = Steps.Weights(row);
            for (int j = 0; j < weights.Length; j++)
            {
                if (weights[j] > weight)
                    (best, weight) = (Steps.Columns(row)[j], weights[j]);
            }
            return best;
        }
    }
}
