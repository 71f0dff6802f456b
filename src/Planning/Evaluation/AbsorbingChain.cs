using CoGNeRe.Planning.Graphs;

namespace CoGNeRe.Planning.Evaluation;

/// <summary>
/// A Markov chain whose runs end by an exit, or in a trap: a set of nodes that is never left. It is built one node at a
/// time and solved one strongly connected component at a time. A node's step to itself is not stored: it is whatever
/// the other steps and the exit leave over.
/// </summary>
internal sealed class AbsorbingChain(Budget budget)
{
    private readonly ChainComponent solver = new(budget);
    private double[] exit = [];
    private double[] leave = [];
    private bool[] isTrap = [];
    private double stepSum;

    public SparseRows Steps { get; } = new(budget);

    public StrongComponents Components { get; } = new(budget);

    public int Count => Steps.RowCount;

    /// <summary>Whether any component is a trap.</summary>
    public bool HasTrap => isTrap.AsSpan(0, Components.Count).Contains(true);

    public double Exit(int node) => exit[node];

    /// <summary>The chance that a step does not stay at the node.</summary>
    public double Leave(int node) => leave[node];

    public bool IsTrapped(int node) => isTrap[Components.ComponentOf(node)];

    public void Clear()
    {
        Steps.Clear();
        stepSum = 0;
    }

    /// <summary>Adds a step from the node under construction.</summary>
    public void AddStep(int target, double probability)
    {
        if (target == Count)
            return;
        Steps.Add(target, probability);
        stepSum += probability;
    }

    public void EndNode(double exitProbability)
    {
        budget.CheckEvery(Count);
        budget.Grow(ref exit, Count + 1L);
        budget.Grow(ref leave, Count + 1L);
        (exit[Count], leave[Count], stepSum) = (exitProbability, exitProbability + stepSum, 0);
        Steps.EndRow();
    }

    /// <summary>Finds the components and the traps. Call it once all nodes are there.</summary>
    public void Decompose()
    {
        Components.Find(Steps.Starts, Steps.AllColumns);
        budget.Grow(ref isTrap, Components.Count);
        for (int component = 0; component < Components.Count; component++)
            isTrap[component] = !HasWayOut(component);
    }

    /// <summary>
    /// Turns the probability of starting at each node into the expected number of steps taken there or, for a node in a
    /// trap, into the probability of entering the trap there.
    /// </summary>
    public void Visits(Span<double> vector)
    {
        for (int component = Components.Count - 1; component >= 0; component--)
        {
            if (!TrySolve(component, vector, forward: true))
                continue;
            foreach (int node in Components[component])
            {
                var targets = Steps.Columns(node);
                var weights = Steps.Weights(node);
                for (int i = 0; i < targets.Length; i++)
                {
                    if (Components.ComponentOf(targets[i]) != component)
                        vector[targets[i]] += vector[node] * weights[i];
                }
            }
        }
    }

    /// <summary>
    /// Turns each node's reward per step into the expected total from that node, where a trap is worth
    /// <paramref name="trapValue"/>.
    /// </summary>
    public void Values(Span<double> vector, double trapValue)
    {
        for (int component = 0; component < Components.Count; component++)
        {
            foreach (int node in Components[component])
            {
                var targets = Steps.Columns(node);
                var weights = Steps.Weights(node);
                for (int i = 0; i < targets.Length; i++)
                {
                    if (Components.ComponentOf(targets[i]) != component)
                        vector[node] += weights[i] * vector[targets[i]];
                }
            }
            if (TrySolve(component, vector, forward: false))
                continue;
            foreach (int node in Components[component])
                vector[node] = trapValue;
        }
    }

    private bool TrySolve(int component, Span<double> vector, bool forward)
    {
        budget.CheckEvery(component);
        if (isTrap[component])
            return false;
        if (Components[component] is [int only])
            vector[only] /= leave[only];
        else
            isTrap[component] = !solver.TrySolve(this, component, vector, forward);
        return !isTrap[component];
    }

    private bool HasWayOut(int component)
    {
        foreach (int node in Components[component])
        {
            if (exit[node] > 0)
                return true;
            foreach (int target in Steps.Columns(node))
            {
                if (Components.ComponentOf(target) != component)
                    return true;
            }
        }
        return false;
    }
}
