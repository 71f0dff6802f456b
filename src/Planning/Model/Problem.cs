namespace CoGNeRe.Planning;

/// <summary>
/// A stochastic shortest path problem that has been read and checked. It never changes, and threads may share it.
/// </summary>
public abstract class Problem
{
    private protected Problem()
    {
    }

    /// <summary>What was odd about the input but did not stop it being read.</summary>
    public abstract IReadOnlyList<string> Warnings { get; }

    /// <summary>The resources that actions use, and that budgets may name.</summary>
    public abstract IReadOnlyList<string> ResourceNames { get; }

    /// <summary>For PPDDL, whether actions cost what they declare or 1 each. Otherwise null.</summary>
    public virtual CostMode? Costs => null;

    /// <summary>
    /// Does the costly part of reading, such as grounding, unless it is done already, and returns the problem's sizes by
    /// camelCase name. A call that runs out of budget keeps nothing.
    /// </summary>
    /// <exception cref="InputException">The problem is past one of the <see cref="InputLimits"/>.</exception>
    internal abstract IReadOnlyDictionary<string, long> Prepare(Budget budget);

    /// <summary>
    /// A fresh space for one thread, prepared first if need be. With <paramref name="mergeStates"/> it merges states
    /// where that pays; whether it does depends on the problem alone, so all such spaces agree.
    /// </summary>
    internal abstract StateSpace CreateSpace(Budget budget, bool mergeStates);
}

/// <summary>What a PPDDL action costs.</summary>
public enum CostMode
{
    /// <summary>
    /// <see cref="Declared"/> if some action declares a cost and none gains reward, otherwise <see cref="Unit"/>.
    /// </summary>
    Auto,

    /// <summary>The reward that it loses, or the <c>total-cost</c> that it gains.</summary>
    Declared,

    /// <summary>1.</summary>
    Unit,
}
