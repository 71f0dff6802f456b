using System.Numerics;
using CoGNeRe.Planning.Kinds.Ppddl.Grounding;

namespace CoGNeRe.Planning.Kinds.Ppddl.States;

/// <summary>
/// Works out the successors of one state under one effect. It keeps a list of partial outcomes, which each lottery
/// multiplies. Branches that do nothing in the state are pooled, and equal outcomes are merged as the list grows, so the
/// work follows the number of distinct successors and not the number of ways to draw them.
/// </summary>
internal sealed class OutcomeEnumerator(int words, int mostOutcomes, Budget budget)
{
    /// <summary>Below this many outcomes, looking for equal ones costs more than carrying them along.</summary>
    private const int MergeFrom = 16;

    private const int OutcomesPerCheck = 4096;

    private readonly ulong[] state = new ulong[words];
    private readonly ulong[] contested = new ulong[words];

    /// <summary>Per outcome the successor, and then, if the effect has contested atoms, those of them that were added.</summary>
    private ulong[] rows = [];
    private double[] probabilities = [];
    private int[] slots = [];
    private int stride;

    public int Count { get; private set; }

    public ReadOnlySpan<ulong> Successor(int outcome) => new(rows, outcome * stride, words);

    public double Probability(int outcome) => probabilities[outcome];

    /// <summary>The atoms that one part of an effect adds and another deletes, for which the add has to be remembered.</summary>
    public static int[] ContestedAtoms(Effect effect)
    {
        List<int> literals = [];
        effect.CollectLiterals(literals);
        var sorted = ConditionGrounder.SortDistinct(literals, 0);
        List<int> atoms = [];
        for (int i = 1; i < sorted.Length; i++)
        {
            if (sorted[i] == Literal.Negate(sorted[i - 1]))
                atoms.Add(Literal.Atom(sorted[i]));
        }
        return [.. atoms];
    }

    /// <summary>Lists the outcomes, some of which may be equal, or returns false if there are more than the limit.</summary>
    public bool TryEnumerate(Effect effect, int[] contestedAtoms, ReadOnlySpan<ulong> from)
    {
        from.CopyTo(state);
        stride = contestedAtoms.Length == 0 ? words : 2 * words;
        Reserve(1);
        from.CopyTo(rows);
        if (stride > words)
        {
            Array.Clear(contested);
            Array.Clear(rows, words, words);
            foreach (int atom in contestedAtoms)
                Bits.Set(contested, atom);
        }
        (probabilities[0], Count) = (1, 1);
        return Apply(effect, 0);
    }

    /// <summary>Applies an effect to the outcomes from <paramref name="first"/> on.</summary>
    private bool Apply(Effect effect, int first)
    {
        if (effect.Literals.Length > 0)
            SetLiterals(effect.Literals, first);
        foreach (var (condition, body) in effect.Conditionals)
        {
            if (condition.Holds(state) && !Apply(body, first))
                return false;
        }
        foreach (var lottery in effect.Lotteries)
        {
            if (!Draw(lottery, first))
                return false;
        }
        return true;
    }

    private void SetLiterals(int[] literals, int first)
    {
        for (int outcome = first; outcome < Count; outcome++)
        {
            CheckNowAndThen(outcome);
            var row = rows.AsSpan(outcome * stride, stride);
            foreach (int literal in literals)
            {
                int word = Literal.Atom(literal) >> 6;
                ulong bit = 1UL << Literal.Atom(literal);
                if (!Literal.IsPositive(literal))
                {
                    row[word] &= stride == words ? ~bit : ~bit | row[words + word];
                    continue;
                }
                row[word] |= bit;
                if (stride > words)
                    row[words + word] |= bit & contested[word];
            }
        }
    }

    /// <summary>
    /// Each branch works on a copy of the outcomes, made past their end. The originals stand for the idle branches.
    /// </summary>
    private bool Draw(Branch[] lottery, int first)
    {
        int end = Count, mergedAt = MergeFrom;
        double idle = 0;
        foreach (var (probability, body) in lottery)
        {
            if (IsIdle(body))
            {
                idle += probability;
                continue;
            }
            int copy = Count;
            Reserve((long)copy + end - first);
            Move(first, copy, end - first, probability);
            if (!Apply(body, copy))
                return false;
            if (Count - end > Math.Max(mostOutcomes, 2L * mergedAt) && (mergedAt = MergeEqual(end)) > mostOutcomes)
                return false;
        }
        if (Count == end)
            return true;
        if (idle == 0)
            Move(end, first, Count - end, 1);
        for (int outcome = first; idle > 0 && outcome < end; outcome++)
            probabilities[outcome] *= idle;
        return Count - first <= Math.Min(MergeFrom, mostOutcomes) || MergeEqual(first) <= mostOutcomes;
    }

    private bool IsIdle(Effect effect)
    {
        foreach (int literal in effect.Literals)
        {
            if (!Literal.Holds(literal, state)
                || (stride > words && Literal.IsPositive(literal) && Bits.Has(contested, Literal.Atom(literal))))
            {
                return false;
            }
        }
        foreach (var (condition, body) in effect.Conditionals)
        {
            if (condition.Holds(state) && !IsIdle(body))
                return false;
        }
        return effect.Lotteries.Length == 0;
    }

    /// <summary>Copies outcomes to another place, scaling their probabilities, and ends the list after them.</summary>
    private void Move(int from, int to, int count, double factor)
    {
        rows.AsSpan(from * stride, count * stride).CopyTo(rows.AsSpan(to * stride));
        for (int i = 0; i < count; i++)
            probabilities[to + i] = factor * probabilities[from + i];
        Count = to + count;
    }

    /// <summary>Merges equal outcomes from <paramref name="first"/> on, and returns how many are left there.</summary>
    private int MergeEqual(int first)
    {
        long size = (long)BitOperations.RoundUpToPowerOf2(2UL * (uint)(Count - first));
        budget.Grow(ref slots, size);
        Array.Clear(slots, 0, (int)size);
        int kept = first, mask = (int)size - 1;
        for (int outcome = first; outcome < Count; outcome++)
        {
            CheckNowAndThen(outcome - first - 1);
            var row = rows.AsSpan(outcome * stride, stride);
            int slot = StateRegistry.Hash(row) & mask;
            while (slots[slot] != 0 && !Bits.Equal(row, rows.AsSpan((slots[slot] - 1) * stride, stride)))
                slot = (slot + 1) & mask;
            if (slots[slot] != 0)
            {
                probabilities[slots[slot] - 1] += probabilities[outcome];
                continue;
            }
            row.CopyTo(rows.AsSpan(kept * stride));
            probabilities[kept] = probabilities[outcome];
            slots[slot] = ++kept;
        }
        Count = kept;
        return kept - first;
    }

    private void Reserve(long outcomes)
    {
        budget.Grow(ref rows, outcomes * stride);
        budget.Grow(ref probabilities, outcomes);
    }

    private void CheckNowAndThen(int outcome)
    {
        if ((outcome + 1) % OutcomesPerCheck == 0)
            budget.Check();
    }
}
