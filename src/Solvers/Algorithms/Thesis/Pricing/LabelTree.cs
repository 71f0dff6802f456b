
namespace CoGNeRe.Solvers.Algorithms.Thesis.Pricing;

/// <summary>
/// The labels of a shortest-path search under prices that may be negative. They outlive any one solver, which is how each
/// warm-starts the next. The links always form a forest, since an improvement that would close a loop is a negative
/// cycle, and is reported instead of made. A label is never below the price of the path that its links spell.
/// </summary>
internal sealed class LabelTree(Budget budget)
{
    /// <summary>
    /// An improvement smaller than this share of the numbers involved is rounding, and could go round a free loop for ever.
    /// </summary>
    private const double Rounding = 1e-13;

    /// <summary>What a reached state is charged for its place in a solver's queue.</summary>
    private const int QueueBytes = 32;

    private static readonly Node Unreached = new(double.PositiveInfinity, Determinisation.None, default, false);

    private Node[] nodes = [];
    private StateId[] reached = [];
    private int reachedCount;

    public enum Relaxed
    {
        NoBetter,
        Improved,
        ClosesCycle,
    }

    public ReadOnlySpan<StateId> Reached => reached.AsSpan(0, reachedCount);

    public double this[StateId state] => state < nodes.Length ? nodes[state].Label : double.PositiveInfinity;

    /// <summary>The arc that gave a reached state its label, or <see cref="Determinisation.None"/> for a root.</summary>
    public int Link(StateId state) => nodes[state].Link;

    /// <summary>Whether a reached state's label has improved since its arcs were last relaxed.</summary>
    public bool IsOpen(StateId state) => nodes[state].IsOpen;

    public void Close(StateId state) => nodes[state].IsOpen = false;

    public void Clear()
    {
        foreach (var state in Reached)
            nodes[state] = Unreached;
        reachedCount = 0;
    }

    public void AddRoot(StateId state, double label) => Set(state, new(label, Determinisation.None, state, true));

    /// <summary>
    /// Offers <paramref name="next"/> the label of <paramref name="from"/> plus the price of the arc between them.
    /// </summary>
    public Relaxed Relax(StateId from, int arc, StateId next, double price)
    {
        double start = nodes[from].Label, label = start + price, old = this[next];
        if (label + (Rounding * (Math.Abs(start) + Math.Abs(price))) >= old)
            return Relaxed.NoBetter;
        if (double.IsFinite(old) && IsAncestor(next, from))
            return Relaxed.ClosesCycle;
        Set(next, new(label, arc, from, true));
        return Relaxed.Improved;
    }

    /// <summary>
    /// Appends the links from a state towards its root, up to <paramref name="ancestor"/> if given. Returns where they end.
    /// </summary>
    public StateId Climb(StateId state, List<int> links, StateId? ancestor = null)
    {
        for (; state != ancestor && nodes[state].Link != Determinisation.None; state = nodes[state].Parent)
            links.Add(nodes[state].Link);
        return state;
    }

    private bool IsAncestor(StateId ancestor, StateId state)
    {
        while (state != ancestor && nodes[state].Link != Determinisation.None)
            state = nodes[state].Parent;
        return state == ancestor;
    }

    private void Set(StateId state, Node node)
    {
        if (double.IsPositiveInfinity(this[state]))
        {
            budget.Grow(ref nodes, state + 1L, Unreached);
            int capacity = reached.Length;
            budget.Grow(ref reached, reachedCount + 1L);
            if (reached.Length > capacity)
                budget.Charge((long)QueueBytes * (reached.Length - capacity));
            reached[reachedCount++] = state;
        }
        nodes[state] = node;
    }

    private record struct Node(double Label, int Link, StateId Parent, bool IsOpen);
}
