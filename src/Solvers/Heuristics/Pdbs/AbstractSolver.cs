using CoGNeRe.Planning.Graphs;

namespace CoGNeRe.Solvers.Heuristics.Pdbs;

/// <summary>What an abstraction's labels cost, and whether each is determinised: its outcome is chosen, not drawn.</summary>
internal readonly record struct LabelTerms(double[] Costs, bool[] IsDeterminised);

/// <summary>
/// Finds values for an abstraction's states that are consistent: none exceeds the cap, or any transition's cost plus the value
/// expected after it. So they are lower bounds wherever the iteration stops. It starts from distances in the determinisation
/// and only raises them. Loops of free transitions would hold it back, so their states are treated as one.
/// </summary>
internal sealed class AbstractSolver(PatternTask task)
{
    private const int MostSweeps = 200;
    private const double Settled = 1e-12;

    /// <summary>
    /// Cutting the search for free loops short only joins more states than need be, which keeps the values consistent.
    /// </summary>
    private const int MostSplits = 6;

    private readonly Budget budget = task.Budget;
    private readonly PriorityQueue<int, double> queue = new();
    private readonly Queue<int> ties = new();
    private readonly StrongComponents loops = new(task.Budget);
    private readonly SparseRows graph = new(task.Budget);

    /// <summary>The states that reach a goal, nearest first.</summary>
    private readonly List<int> order = [];
    private readonly List<int> loopOrder = [];
    private bool[] isFree = [];

    /// <summary>By transition, its value when last worked out. Values only rise, so this stays a lower bound on it.</summary>
    private double[] bounds = [];
    private int[] bestOfLoop = [];

    /// <summary>The value of a transition, with its retries, under some values of the states.</summary>
    public static double ValueOf(Abstraction abstraction, int transition, LabelTerms terms, double[] values)
    {
        var (_, label, leave, _) = abstraction.Transitions[transition];
        if (!terms.IsDeterminised[label])
            return (terms.Costs[label] + abstraction.Steps.Dot(transition, values)) / leave;
        double least = double.PositiveInfinity;
        foreach (int target in abstraction.Steps.Columns(transition))
            least = Math.Min(least, values[target]);
        return terms.Costs[label] + least;
    }

    /// <summary>
    /// By state, the cost of the cheapest way to a goal in the all-outcomes determinisation, or infinity if there is none.
    /// </summary>
    public double[] Distances(Abstraction abstraction, LabelTerms terms)
    {
        double[] distances = new double[abstraction.StateCount];
        var transitions = abstraction.Transitions;
        order.Clear();
        for (int state = 0; state < distances.Length; state++)
        {
            distances[state] = abstraction.IsGoal[state] ? 0 : double.PositiveInfinity;
            if (abstraction.IsGoal[state])
                ties.Enqueue(state);
        }
        for (double distance = 0; ties.TryDequeue(out int state) || queue.TryDequeue(out state, out distance);)
        {
            if (distance > distances[state])
                continue;
            order.Add(state);
            task.Spend(60 + (14 * abstraction.Arrivals[state].Length));
            foreach (int transition in abstraction.Arrivals[state])
            {
                var (source, label, leave, _) = transitions[transition];
                double total = distance + (terms.IsDeterminised[label] ? terms.Costs[label] : terms.Costs[label] / leave);
                if (total >= distances[source])
                    continue;
                distances[source] = total;
                if (total == distance)
                    ties.Enqueue(source);
                else
                    queue.Enqueue(source, total);
            }
        }
        return distances;
    }

    /// <summary>
    /// Turns the last <see cref="Distances"/> into expected costs, where giving up costs <paramref name="cap"/>.
    /// </summary>
    public void Raise(Abstraction abstraction, LabelTerms terms, double[] values, double cap)
    {
        foreach (ref double value in values.AsSpan())
            value = Math.Min(value, cap);
        if (abstraction.Steps.EntryCount == abstraction.Steps.RowCount)
            return;
        FindFreeLoops(abstraction, terms);
        budget.Grow(ref bounds, abstraction.Steps.RowCount);
        budget.Grow(ref bestOfLoop, loops.Count);
        Array.Clear(bounds, 0, abstraction.Steps.RowCount);
        Array.Fill(bestOfLoop, -1, 0, loops.Count);
        loopOrder.Clear();
        foreach (int state in order)
        {
            if (!abstraction.IsGoal[state] && loops[loops.ComponentOf(state)][0] == state)
                loopOrder.Add(loops.ComponentOf(state));
        }
        bool isRising = true;
        for (int sweep = 0; isRising && sweep < MostSweeps; sweep++)
        {
            isRising = false;
            foreach (int loop in loopOrder)
                isRising |= BackUp(abstraction, terms, values, loop, cap);
        }
    }

    /// <summary>Raises the states of a loop to its best way out, and returns whether that made a difference.</summary>
    private bool BackUp(Abstraction abstraction, LabelTerms terms, double[] values, int loop, double cap)
    {
        var members = loops[loop];
        double old = values[members[0]], best = cap;
        task.Spend(25);
        if (bestOfLoop[loop] >= 0)
            best = Math.Min(cap, ValueOfLeaving(abstraction, terms, values, bestOfLoop[loop], loop));
        if (best <= old)
            return false;
        foreach (int state in members)
        {
            int first = abstraction.FirstTransition(state), end = abstraction.FirstTransition(state + 1);
            task.Spend(2 * (end - first));
            for (int transition = first; transition < end && best > old; transition++)
            {
                if (bounds[transition] < best && ValueOfLeaving(abstraction, terms, values, transition, loop) < best)
                    (best, bestOfLoop[loop]) = (bounds[transition], transition);
            }
        }
        foreach (int state in members)
            values[state] = Math.Max(old, best);
        return best > old * (1 + Settled);
    }

    private double ValueOfLeaving(Abstraction abstraction, LabelTerms terms, double[] values, int transition, int loop)
    {
        int label = abstraction.Transitions[transition].Label;
        var targets = abstraction.Steps.Columns(transition);
        var probabilities = abstraction.Steps.Weights(transition);
        double sum = terms.Costs[label], leave = 0, least = double.PositiveInfinity;
        for (int i = 0; i < targets.Length; i++)
        {
            if (loops.ComponentOf(targets[i]) == loop)
                continue;
            double value = values[targets[i]];
            (sum, leave, least) = (sum + (probabilities[i] * value), leave + probabilities[i], value < least ? value : least);
        }
        task.Spend(25);
        return bounds[transition] = leave == 0 || terms.IsDeterminised[label] ? terms.Costs[label] + least : sum / leave;
    }

    /// <summary>
    /// The end components of the free transitions: sets of states within which one can go anywhere, surely and for nothing.
    /// </summary>
    private void FindFreeLoops(Abstraction abstraction, LabelTerms terms)
    {
        var transitions = abstraction.Transitions;
        budget.Grow(ref isFree, transitions.Length);
        for (int transition = 0; transition < transitions.Length; transition++)
        {
            var (source, label, _, _) = transitions[transition];
            isFree[transition] = terms.Costs[label] == 0 && !abstraction.IsGoal[source];
        }
        bool hasSplit = true;
        for (int split = 0; hasSplit && split < MostSplits; split++)
        {
            graph.Clear();
            for (int state = 0, transition = 0; state < abstraction.StateCount; state++, graph.EndRow())
            {
                for (; transition < abstraction.FirstTransition(state + 1); transition++)
                {
                    foreach (int target in isFree[transition] ? abstraction.Steps.Columns(transition) : [])
                        graph.Add(target, 1);
                }
            }
            loops.Find(graph.Starts, graph.AllColumns);
            task.Spend((40L * abstraction.StateCount) + (12L * transitions.Length) + (25L * graph.EntryCount));
            hasSplit = false;
            for (int transition = 0; transition < transitions.Length; transition++)
            {
                if (!isFree[transition] || terms.IsDeterminised[transitions[transition].Label])
                    continue;
                int loop = loops.ComponentOf(transitions[transition].Source);
                foreach (int target in abstraction.Steps.Columns(transition))
                    isFree[transition] &= loops.ComponentOf(target) == loop;
                hasSplit |= !isFree[transition] && loops[loop].Length > 1;
            }
        }
    }
}
