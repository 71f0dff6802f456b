namespace CoGNeRe.Planning.Model;

/// <summary>
/// Counts the work that one thread has done, in nominal nanoseconds: each loop adds about what its steps take on a common
/// processor, as found by profiling. Only the ratios matter. Solvers share out their effort by this count and never by the
/// wall clock, so the same input gives the same policy on a busy machine as on an idle one.
/// </summary>
internal sealed class WorkClock
{
    public long Now { get; private set; }

    /// <summary>The part of <see cref="Now"/> that went into making states.</summary>
    public long OnExpansions { get; private set; }

    /// <summary>The part of <see cref="Now"/> that went into heuristics.</summary>
    public long OnHeuristics { get; private set; }

    public void Add(long work) => Now += work;

    public void AddExpansion(long work) => (Now, OnExpansions) = (Now + work, OnExpansions + work);

    public void AddHeuristic(long work) => (Now, OnHeuristics) = (Now + work, OnHeuristics + work);

    /// <summary>Allows this much work from now on.</summary>
    public Allowance Allow(long work) => new(this, Now, Math.Min(work, long.MaxValue / 2));
}

/// <summary>An amount of work that a step may do. The step looks at it now and then, so it may overrun a little.</summary>
internal readonly struct Allowance(WorkClock clock, long start, long work)
{
    public long Used => clock.Now - start;

    public long Left => work - Used;

    public bool IsSpent => Used > work;
}
