using System.Runtime.InteropServices;

namespace CoGNeRe.Solvers.Algorithms.Thesis.Pricing;

/// <summary>How a <see cref="Column"/> ends.</summary>
internal enum Ending
{
    /// <summary>A plan from the initial state to a goal.</summary>
    Goal,

    /// <summary>A plan from the initial state that gives up where its arcs end. It may have none.</summary>
    GiveUp,

    /// <summary>A cycle.</summary>
    Cycle,
}

/// <summary>
/// A plan or a cycle that repeats no state. Two are equal if they take the same arcs, wherever a cycle is entered.
/// </summary>
internal sealed class Column : IEquatable<Column>
{
    private readonly int[] arcs;
    private readonly int hash;

    public Column(ReadOnlySpan<int> arcs, Ending ending)
    {
        int start = 0;
        for (int i = 1; ending == Ending.Cycle && i < arcs.Length; i++)
            start = arcs[i] < arcs[start] ? i : start;
        this.arcs = [.. arcs[start..], .. arcs[..start]];
        Ending = ending;
        var code = new HashCode();
        code.AddBytes(MemoryMarshal.AsBytes(Arcs));
        hash = code.ToHashCode();
    }

    public ReadOnlySpan<int> Arcs => arcs;

    public Ending Ending { get; }

    /// <summary>The memory that it takes, with its place in a set and a list.</summary>
    public long Bytes => 100 + (4L * arcs.Length);

    /// <summary>The state where the last arc ends.</summary>
    public StateId End(Determinisation graph) => arcs.Length == 0 ? graph.Space.Initial : graph[arcs[^1]].Target;

    public bool Equals(Column? other) => other is not null && Ending == other.Ending && Arcs.SequenceEqual(other.Arcs);

    public override bool Equals(object? obj) => Equals(obj as Column);

    public override int GetHashCode() => hash;
}
