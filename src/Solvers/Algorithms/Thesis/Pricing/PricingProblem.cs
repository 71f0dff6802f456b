using System.Runtime.InteropServices;

namespace CoGNeRe.Solvers.Algorithms.Thesis.Pricing;

/// <summary>
/// One round's search for plans and cycles of negative reduced cost. It holds the labels and the finds, and a pricing
/// solver only decides in which order states are scanned and when to stop.
/// </summary>
internal sealed class PricingProblem(Determinisation graph, Prices prices, Predicate<Column> isInMaster)
{
    /// <summary>
    /// A plan whose reduced cost is negative by less than this share of the master's value cannot matter to a proof.
    /// </summary>
    private const double PlanTolerance = 1e-9;

    /// <summary>A cycle may be taken many times in one run, so it counts unless its reduced cost is lost in rounding.</summary>
    private const double CycleTolerance = 1e-12;

    private readonly Dictionary<Column, double> found = [];
    private readonly List<int> path = [];
    private readonly List<StateId> improved = [];
    private long foundBytes;
    private long scansAtFirstFind;
    private long leastScans;
    private long mostScans;

    public Determinisation Graph => graph;

    public Prices Prices => prices;

    public LabelTree Labels { get; } = new(graph.Space.Budget);

    /// <summary>The new columns of negative reduced cost, with that cost.</summary>
    public IReadOnlyDictionary<Column, double> Found => found;

    /// <summary>The least price of a plan seen so far.</summary>
    public double CheapestPlan { get; private set; }

    /// <summary>A plan is worth adding if its price is below this.</summary>
    public double Threshold => prices.Convexity - (PlanTolerance * Math.Abs(prices.Convexity));

    public bool HasFoundCycle { get; private set; }

    public long Scans { get; private set; }

    /// <summary>
    /// Whether a solver that may stop early should: it has found columns, and looked for more for a fair while.
    /// </summary>
    public bool HasEnough => found.Count > 0 && Scans >= (2 * scansAtFirstFind) + leastScans;

    /// <summary>Whether every solver must stop, with or without columns.</summary>
    public bool IsOutOfScans => Scans >= mostScans;

    /// <summary>
    /// Forgets the last round. The next one scans <paramref name="least"/> states after its first find, and <paramref
    /// name="most"/> in all.
    /// </summary>
    public void Restart(long least, long most)
    {
        graph.Space.Budget.Release(foundBytes);
        found.Clear();
        Labels.Clear();
        Labels.AddRoot(graph.Space.Initial, 0);
        (leastScans, mostScans) = (least, most);
        (foundBytes, Scans, HasFoundCycle, CheapestPlan) = (0, 0, false, double.PositiveInfinity);
    }

    /// <summary>
    /// Labels the states along a column, from the first that has a label. The search then looks for detours all along the
    /// master's plans, even where they are too deep for it to get there from the start.
    /// </summary>
    public void Follow(Column column)
    {
        graph.Space.Budget.Check();
        for (int lap = column.Ending == Ending.Cycle ? 2 : 1; lap > 0; lap--)
        {
            foreach (int arc in column.Arcs)
            {
                if (double.IsFinite(Labels[graph[arc].Source]))
                    Labels.Relax(graph[arc].Source, arc, graph[arc].Target, prices.Of(arc));
            }
        }
    }

    /// <summary>
    /// Relaxes the arcs of a reached state, and returns the states whose labels improved. The span lasts until the next
    /// call.
    /// </summary>
    public ReadOnlySpan<StateId> Scan(StateId state)
    {
        graph.Space.Budget.Check();
        Scans++;
        Labels.Close(state);
        improved.Clear();
        double label = Labels[state];

        // Giving up after an arc whose price is not negative is no better than giving up before it.
        if (Labels.Link(state) is var link && (link == Determinisation.None || prices.Of(link) < 0))
            EndPlan(label + prices.GiveUp, state, Determinisation.None);

        var (first, end) = graph.From(state);
        for (int arc = first; arc < end; arc++)
        {
            var target = graph[arc].Target;
            double price = prices.Of(arc);
            var relaxed = Labels.Relax(state, arc, target, price);
            if (graph.Space.IsGoal(target))
            {
                Labels.Close(target);
                EndPlan(label + price, state, arc);
            }
            else if (relaxed == LabelTree.Relaxed.Improved)
            {
                improved.Add(target);
            }
            else if (relaxed == LabelTree.Relaxed.ClosesCycle)
            {
                HasFoundCycle |= Propose(new(PathTo(state, arc, from: target), Ending.Cycle));
            }
        }
        return CollectionsMarshal.AsSpan(improved);
    }

    /// <summary>Keeps a column if it is new and its reduced cost is negative.</summary>
    public bool Propose(Column column)
    {
        double reducedCost = prices.ReducedCost(column);
        double tolerance = (column.Ending == Ending.Cycle ? CycleTolerance : PlanTolerance) * Math.Abs(prices.Convexity);
        if (reducedCost >= -tolerance || isInMaster(column) || !found.TryAdd(column, reducedCost))
            return false;
        graph.Space.Budget.Charge(column.Bytes);
        foundBytes += column.Bytes;
        if (found.Count == 1)
            scansAtFirstFind = Scans;
        return true;
    }

    private void EndPlan(double price, StateId state, int arcToGoal)
    {
        CheapestPlan = Math.Min(CheapestPlan, price);
        if (price < Threshold)
            Propose(new(PathTo(state, arcToGoal), arcToGoal == Determinisation.None ? Ending.GiveUp : Ending.Goal));
    }

    private ReadOnlySpan<int> PathTo(StateId state, int lastArc, StateId? from = null)
    {
        path.Clear();
        if (lastArc != Determinisation.None)
            path.Add(lastArc);
        Labels.Climb(state, path, from);
        path.Reverse();
        return CollectionsMarshal.AsSpan(path);
    }
}
