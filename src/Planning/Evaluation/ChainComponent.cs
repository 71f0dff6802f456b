namespace CoGNeRe.Planning.Evaluation;

/// <summary>
/// Solves one strongly connected component of a Markov chain. Elimination is exact but may fill in; sweeps are cheap but
/// may crawl where the chain mixes slowly. So sweeps go on only until they have cost what elimination would, which takes
/// about twice as long as the better of the two.
/// </summary>
internal sealed class ChainComponent
{
    /// <summary>Up to this size the order of elimination hardly matters.</summary>
    private const int SmallComponent = 48;

    /// <summary>
    /// The operations per step of the first try at elimination, which is enough on chains and hopeless on grids.
    /// </summary>
    private const int FirstOperations = 16;

    /// <summary>Enough for a policy with a clear drift on a large grid.</summary>
    private const int FirstSweeps = 256;

    /// <summary>One of the operations that a dissection counts takes as long as this many steps of a sweep.</summary>
    private const double StepsPerOperation = 3;

    /// <summary>Successive policies are alike, so where sweeps have failed, this many solves go without them.</summary>
    private const int SolvesWithoutSweeps = 4;

    private readonly Budget budget;
    private readonly ComponentRows rows, dissected;
    private readonly Elimination elimination;
    private readonly Dissection dissection;
    private readonly Sweeps sweeps;
    private double[] result = [];
    private (int Solves, double Operations) unswept;

    public ChainComponent(Budget budget)
    {
        (this.budget, rows, dissected) = (budget, new(budget), new(budget));
        (elimination, dissection, sweeps) = (new(budget), new(dissected, budget), new(rows, budget));
    }

    /// <summary>
    /// Replaces the component's entries of <paramref name="vector"/>: rewards by values or, going
    /// <paramref name="forward"/>, inflows by visits. Returns false if the way out is too unlikely for floating point.
    /// </summary>
    public bool TrySolve(AbsorbingChain chain, int component, Span<double> vector, bool forward)
    {
        rows.Reset(chain.Components[component]);
        bool isSmall = rows.Count <= SmallComponent;
        if (!isSmall)
            rows.OrderBreadthFirst(chain);
        rows.Load(chain);
        long allowance = isSmall ? long.MaxValue : FirstOperations * (long)rows.Steps.EntryCount;
        if (elimination.TryFactorise(rows.Steps, rows.Exit, allowance))
            return TrySubstitute(rows, vector, forward);

        rows.OrderAlongLikeliestSteps();
        rows.Load(chain);
        sweeps.Start(vector, forward);
        if (TrySweep(chain))
        {
            Scatter(rows, sweeps.Result, vector);
            return true;
        }
        dissected.Load(chain);
        elimination.TryFactorise(dissected.Steps, dissected.Exit, long.MaxValue);
        return TrySubstitute(dissected, vector, forward);
    }

    private static void Scatter(ComponentRows solved, ReadOnlySpan<double> solution, Span<double> vector)
    {
        for (int i = 0; i < solved.Count; i++)
            vector[solved.Nodes[i]] = solution[i];
    }

    /// <summary>False means that elimination is the better way, and leaves the order for it in <see cref="dissected"/>.</summary>
    private bool TrySweep(AbsorbingChain chain)
    {
        bool failedLately = unswept.Solves > 0;
        if (!failedLately && sweeps.TryFinish(FirstSweeps))
            return true;
        dissected.Reset(rows.Nodes);
        dissected.Load(chain);
        double operations = dissection.Order();
        unswept.Solves -= failedLately ? 1 : 0;
        if (failedLately && operations <= 2 * unswept.Operations)
            return false;
        if (sweeps.TryFinish(StepsPerOperation * operations / rows.Steps.EntryCount))
            return true;
        unswept = (SolvesWithoutSweeps, operations);
        return false;
    }

    private bool TrySubstitute(ComponentRows factorised, Span<double> vector, bool forward)
    {
        if (elimination.Underflowed)
            return false;
        budget.Grow(ref result, factorised.Count);
        for (int i = 0; i < factorised.Count; i++)
            result[i] = vector[factorised.Nodes[i]];
        if (forward)
            elimination.Visits(result.AsSpan(0, factorised.Count));
        else
            elimination.Values(result.AsSpan(0, factorised.Count));
        Scatter(factorised, result, vector);
        return true;
    }
}
