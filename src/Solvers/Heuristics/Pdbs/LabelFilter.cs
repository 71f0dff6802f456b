using CoGNeRe.Planning.Kinds.Ppddl.Grounding;

namespace CoGNeRe.Solvers.Heuristics.Pdbs;

/// <summary>Finds the labels whose literals a state of a pattern meets, with one bit per label, so 64 at a time.</summary>
internal sealed class LabelFilter
{
    private readonly int words;

    /// <summary>By atom, the labels that its being true rules out.</summary>
    private readonly ulong[] forbidding;

    /// <summary>By atom, the labels that need it.</summary>
    private readonly ulong[] needing;
    private readonly ulong[] needless;
    private readonly ulong[] passed;

    public LabelFilter(List<Label> labels, int atomCount, Budget budget)
    {
        words = Bits.WordsFor(labels.Count);
        forbidding = budget.Allocate<ulong>((long)atomCount * words);
        needing = budget.Allocate<ulong>((long)atomCount * words);
        (needless, passed) = (new ulong[words], new ulong[words]);
        for (int label = 0; label < labels.Count; label++)
        {
            foreach (int atom in Bits.Ones(labels[label].Forbidden))
                Bits.Set(forbidding.AsSpan(atom * words, words), label);
            int needed = labels[label].Precondition.Literals.LastOrDefault(Literal.IsPositive, -1);
            Bits.Set(needed < 0 ? needless : needing.AsSpan(Literal.Atom(needed) * words, words), label);
        }
    }

    /// <summary>The labels that a state does not forbid, and whose last needed atom it has. Valid until the next call.</summary>
    public ReadOnlySpan<ulong> Candidates(ReadOnlySpan<ulong> state)
    {
        needless.CopyTo(passed, 0);
        foreach (int atom in Bits.Ones(state))
            Bits.Or(passed, needing.AsSpan(atom * words, words));
        foreach (int atom in Bits.Ones(state))
            Bits.AndNot(passed, passed, forbidding.AsSpan(atom * words, words));
        return passed;
    }
}
