namespace CoGNeRe.Planning.Evaluation;

/// <summary>
/// Solves one strongly connected component of a Markov chain. Elimination is exact but may fill in; sweeps are cheap but
/// may crawl where the chain mixes slowly. So the two take turns with a growing allowance until one is done, which
/// costs a small multiple of the better one. Sweeps track the probability that they have not yet followed to an exit,
/// and that bounds their error.
/// </summary>
internal sealed class ChainComponent(Budget budget)
{
    /// <summary>Sweeps end when the probability not yet accounted for is below the rounding error of a double.</summary>
    private const double Negligible = 1e-16;

    /// <summary>Up to this size the order of elimination hardly matters.</summary>
    private const int SmallComponent = 48;

    /// <summary>Enough for a policy with a clear drift on a large grid.</summary>
    private const int FirstSweeps = 1024;

    private readonly Elimination elimination = new(budget);

    /// <summary>The steps inside the component, numbered as <see cref="order"/> has its nodes.</summary>
    private readonly SparseRows inner = new(budget);
    private int[] order = [];
    private int[] position = [];
    private int[] keys = [];
    private double[] exit = [];
    private double[] leave = [];
    private double[] given = [];
    private double[] result = [];
    private double[] pending = [];
    private int count;

    /// <summary>
    /// Replaces the component's entries of <paramref name="vector"/>: rewards by values or, going
    /// <paramref name="forward"/>, inflows by visits. Returns false if the way out is too unlikely for floating point.
    /// </summary>
    public bool TrySolve(AbsorbingChain chain, int component, Span<double> vector, bool forward)
    {
        var nodes = chain.Components[component];
        Reserve(nodes.Length, chain.Count);
        for (long sweeps = FirstSweeps; ; sweeps *= 4)
        {
            nodes.CopyTo(order);
            if (count > SmallComponent)
                OrderBreadthFirst(chain, component);
            Load(chain, component, vector);
            // The first try at elimination is brief, since it is done at once on chains and hopeless on grids.
            long allowance = count > SmallComponent ? (sweeps == FirstSweeps ? 16 : sweeps) * inner.EntryCount : long.MaxValue;
            if (elimination.TryFactorise(inner, exit, allowance))
            {
                if (elimination.Underflowed)
                    return false;
                given.AsSpan(0, count).CopyTo(result);
                if (forward)
                    elimination.Visits(result.AsSpan(0, count));
                else
                    elimination.Values(result.AsSpan(0, count));
                break;
            }
            OrderAlongLikeliestSteps();
            Load(chain, component, vector);
            if (forward ? TrySweepVisits(sweeps) : TrySweepValues(sweeps))
                break;
        }
        for (int i = 0; i < count; i++)
            vector[order[i]] = result[i];
        return true;
    }

    private void Reserve(int size, int chainSize)
    {
        count = size;
        budget.Grow(ref position, chainSize);
        budget.Grow(ref order, size);
        budget.Grow(ref keys, size);
        budget.Grow(ref exit, size);
        budget.Grow(ref leave, size);
        budget.Grow(ref given, size);
        budget.Grow(ref result, size);
        budget.Grow(ref pending, size);
    }

    private void Load(AbsorbingChain chain, int component, ReadOnlySpan<double> vector)
    {
        for (int i = 0; i < count; i++)
            position[order[i]] = i;
        inner.Clear();
        for (int i = 0; i < count; i++)
        {
            budget.CheckEvery(i);
            int node = order[i];
            var targets = chain.Steps.Columns(node);
            var weights = chain.Steps.Weights(node);
            (given[i], exit[i], leave[i]) = (vector[node], chain.Exit(node), chain.Leave(node));
            for (int j = 0; j < targets.Length; j++)
            {
                if (chain.Components.ComponentOf(targets[j]) == component)
                    inner.Add(position[targets[j]], weights[j]);
                else
                    exit[i] += weights[j];
            }
            inner.EndRow();
        }
    }

    /// <summary>
    /// Farthest from the entry first, which keeps the factors banded and leaves a state that all return to for last.
    /// </summary>
    private void OrderBreadthFirst(AbsorbingChain chain, int component)
    {
        foreach (int node in order.AsSpan(0, count - 1))
            position[node] = -1;
        position[order[count - 1]] = 0;
        for (int head = count - 1, tail = head; head >= 0; head--)
        {
            foreach (int target in chain.Steps.Columns(order[head]))
            {
                if (chain.Components.ComponentOf(target) == component && position[target] < 0)
                    (order[--tail], position[target]) = (target, 0);
            }
        }
    }

    /// <summary>Puts each node after its likeliest successor, so that one sweep follows the main drift from end to end.</summary>
    private void OrderAlongLikeliestSteps()
    {
        const int Unknown = -1;
        var depths = keys.AsSpan(0, count);
        depths.Fill(Unknown);
        var walked = new Stack<int>();
        for (int start = 0; start < count; start++)
        {
            int node = start;
            for (; node != Unknown && depths[node] == Unknown; node = Likeliest(node))
            {
                depths[node] = 0;
                walked.Push(node);
            }
            for (int depth = node == Unknown ? 0 : depths[node]; walked.TryPop(out int back);)
                depths[back] = ++depth;
        }
        depths.Sort(order.AsSpan(0, count));

        int Likeliest(int node)
        {
            var (best, weight) = (Unknown, exit[node]);
            var weights = inner.Weights(node);
            for (int j = 0; j < weights.Length; j++)
            {
                if (weights[j] > weight)
                    (best, weight) = (inner.Columns(node)[j], weights[j]);
            }
            return best;
        }
    }

    private bool TrySweepValues(long sweeps)
    {
        Array.Clear(result, 0, count);
        Array.Fill(pending, 1, 0, count);
        for (; sweeps > 0; sweeps--)
        {
            double largest = 0;
            for (int i = 0; i < count; i++)
            {
                budget.CheckEvery(i + sweeps);
                result[i] = (given[i] + inner.Dot(i, result)) / leave[i];
                pending[i] = Flushed(inner.Dot(i, pending) / leave[i]);
                largest = Math.Max(largest, pending[i]);
            }
            if (largest <= Negligible)
                return true;
        }
        return false;
    }

    private bool TrySweepVisits(long sweeps)
    {
        Array.Clear(result, 0, count);
        given.AsSpan(0, count).CopyTo(pending);
        for (double inflow = Total(); sweeps > 0; sweeps--)
        {
            for (int i = count - 1; i >= 0; i--)
            {
                budget.CheckEvery(i + sweeps);
                double visits = Flushed(pending[i] / leave[i]);
                pending[i] = 0;
                result[i] += visits;
                if (visits > 0)
                    inner.Spread(i, visits, pending);
            }
            if (Total() <= Negligible * inflow)
                return true;
        }
        return false;

        double Total()
        {
            double total = 0;
            foreach (double mass in pending.AsSpan(0, count))
                total += mass;
            return total;
        }
    }

    /// <summary>
    /// Arithmetic on subnormal numbers is a hundred times slower, and they are far below any error that counts.
    /// </summary>
    private static double Flushed(double probability) => probability < 1e-280 ? 0 : probability;
}
