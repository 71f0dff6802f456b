
namespace CoGNeRe.Solvers;

/// <summary>
/// Settings of column generation. All but <see cref="Master"/> apply only to the masters whose columns are whole plans.
/// </summary>
public sealed record CognereOptions
{
    /// <summary>The master problem.</summary>
    public Master Master { get; init; } = Master.Recombined;

    /// <summary>How rows tie an action's outcomes to their probabilities. Null means the master's own default.</summary>
    public Regrouping? Regrouping { get; init; }

    /// <summary>The pricing solvers, in the order in which they are tried. Null means the default stack.</summary>
    public IReadOnlyList<PricingSolver>? Pricing { get; init; }

    /// <summary>The depth probe's outside length. Null turns the probe off.</summary>
    public int? DepthProbe { get; init; }
}

/// <summary>The master problems.</summary>
public enum Master
{
    /// <summary>Each action of a plan is a column of its own, so plans splice at any shared state.</summary>
    Recombined,

    /// <summary>Whole plans and cycles, kept feasible by letting any outcome leak at a penalty.</summary>
    Leakage,

    /// <summary>Whole plans and cycles, kept feasible by one plan that gives up at the start.</summary>
    SingleGiveUp,

    /// <summary>Whole plans and cycles, made feasible by pricing on dual rays.</summary>
    Farkas,
}

/// <summary>The forms of the regrouping rows.</summary>
public enum Regrouping
{
    /// <summary>Each outcome against the action's whole flow.</summary>
    OneAgainstAll,

    /// <summary>Each outcome against one chosen outcome.</summary>
    HubAndSpoke,

    /// <summary>Each outcome against the next.</summary>
    Chain,
}

/// <summary>The deterministic searches that look for a plan or cycle of negative reduced cost.</summary>
public enum PricingSolver
{
    /// <summary>A* under h_add.</summary>
    AStarAdd,

    /// <summary>A* under h_max.</summary>
    AStarMax,

    /// <summary>A* under the zero heuristic for negative costs.</summary>
    AStarZero,

    /// <summary>Weighted A*.</summary>
    WeightedAStar,

    /// <summary>Bellman-Ford with cycle extraction.</summary>
    BellmanFord,

    /// <summary>Bellman-Ford that stops at the first negative plan or cycle.</summary>
    ModifiedBellmanFord,
}
