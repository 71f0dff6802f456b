using CoGNeRe.Planning.Graphs;

namespace CoGNeRe.Planning.Evaluation;

/// <summary>
/// Solves one component of a Markov chain directly, by sparse LU factorisation in the order given. Each pivot is the
/// sum of the ways out of its node rather than 1 minus the way back (Grassmann, Taksar and Heyman, 1985), so nothing is
/// ever subtracted and the result has full relative precision even where the chain leaves with probability 1e-10.
/// </summary>
internal sealed class Elimination(Budget budget)
{
    /// <summary>A way out that is less likely than this would overflow the expected number of steps.</summary>
    private const double LeastPivot = 1e-250;

    private readonly SparseRows lower = new(budget);
    private readonly SparseRows upper = new(budget);
    private readonly PriorityQueue<int, int> earlier = new();
    private readonly List<int> later = [];
    private double[] pivots = [];
    private double[] exits = [];
    private double[] row = [];
    private bool[] inRow = [];

    /// <summary>Whether the last factorisation found the way out too unlikely for floating point.</summary>
    public bool Underflowed { get; private set; }

    /// <summary>Factorises, or returns false once that has taken more than <paramref name="allowance"/> operations.</summary>
    public bool TryFactorise(SparseRows steps, ReadOnlySpan<double> exit, long allowance)
    {
        int count = steps.RowCount;
        budget.Grow(ref pivots, count);
        budget.Grow(ref exits, count);
        budget.Grow(ref row, count);
        budget.Grow(ref inRow, count);
        lower.Clear();
        upper.Clear();
        Underflowed = false;
        for (int node = 0; node < count && allowance >= 0; node++)
        {
            exits[node] = exit[node];
            AddToRow(node, steps, node, 1);
            while (earlier.TryDequeue(out int via, out _))
            {
                double share = Take(via) / pivots[via];
                lower.Add(via, share);
                exits[node] += share * exits[via];
                AddToRow(node, upper, via, share);
                allowance -= upper.Columns(via).Length + 4;
                budget.Work.Add(20 + (2 * upper.Columns(via).Length));
                budget.CheckEvery(lower.EntryCount);
            }
            pivots[node] = exits[node];
            foreach (int target in later)
            {
                pivots[node] += row[target];
                upper.Add(target, Take(target));
            }
            later.Clear();
            lower.EndRow();
            upper.EndRow();
            Underflowed = pivots[node] < LeastPivot;
            if (Underflowed)
                return true;
        }
        return upper.RowCount == count;
    }

    /// <summary>Turns each node's reward per step into the expected total from that node.</summary>
    public void Values(Span<double> vector)
    {
        for (int node = 0; node < vector.Length; node++)
            vector[node] += lower.Dot(node, vector);
        for (int node = vector.Length - 1; node >= 0; node--)
            vector[node] = (vector[node] + upper.Dot(node, vector)) / pivots[node];
    }

    /// <summary>Turns the probability that enters at each node into the expected number of steps taken there.</summary>
    public void Visits(Span<double> vector)
    {
        for (int node = 0; node < vector.Length; node++)
            upper.Spread(node, vector[node] /= pivots[node], vector);
        for (int node = vector.Length - 1; node >= 0; node--)
            lower.Spread(node, vector[node], vector);
    }

    private void AddToRow(int node, SparseRows source, int sourceRow, double factor)
    {
        var targets = source.Columns(sourceRow);
        var weights = source.Weights(sourceRow);
        for (int i = 0; i < targets.Length; i++)
        {
            int target = targets[i];
            if (target == node)
                continue;
            row[target] += factor * weights[i];
            if (inRow[target])
                continue;
            inRow[target] = true;
            if (target < node)
                earlier.Enqueue(target, target);
            else
                later.Add(target);
        }
    }

    private double Take(int column)
    {
        double weight = row[column];
        (row[column], inRow[column]) = (0, false);
        return weight;
    }
}
