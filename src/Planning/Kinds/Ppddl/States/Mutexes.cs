using CoGNeRe.Planning.Graphs;
using CoGNeRe.Planning.Kinds.Ppddl.Grounding;

namespace CoGNeRe.Planning.Kinds.Ppddl.States;

/// <summary>
/// The pairs of atoms that are never true together in a reachable state, by the h² fixed point (Haslum and Geffner 2000) on
/// rows of bits. A task too large for that is taken to have none. Threads may share it.
/// </summary>
internal sealed class Mutexes
{
    private const int MostAtoms = 8192;
    private const long MostWordOperations = 400_000_000;

    private readonly int words;
    private readonly ulong[] none;

    /// <summary>
    /// By atom, the atoms found true together with it, itself included once it is reached. In the end, the others.
    /// </summary>
    private readonly ulong[] rows = [];
    private long operations;
    private bool hasGrown;

    public Mutexes(GroundTask task, Budget budget)
    {
        words = task.Words;
        none = new ulong[words];
        Swaps = new(new int[task.AtomCount + 1], []);
        if (task.AtomCount > MostAtoms)
            return;
        rows = budget.Allocate<ulong>((long)task.AtomCount * words);
        var scratch = new Budget(budget, CancellationToken.None);
        var parts = new List<Part>(task.Actions.Length);
        foreach (var action in task.Actions)
            Split(action.Effect, new(null, -1, parts.Count, action.Precondition.Literals, []), parts, scratch);
        bool isComplete = TryExplore(task, parts, budget);
        for (int w = 0; w < rows.Length; w++)
            rows[w] = isComplete ? ~rows[w] : 0;
        for (int atom = 0; task.AtomCount % 64 != 0 && atom < task.AtomCount; atom++)
            Row(atom)[^1] &= (1UL << task.AtomCount) - 1;
        Swaps = FindSwaps(task.AtomCount, parts, budget);
        scratch.Release(scratch.ChargedBytes);
    }

    /// <summary>By atom, the mutually exclusive atoms that some action exchanges it for, in either direction.</summary>
    public Lists Swaps { get; }

    /// <summary>The atoms that are never true together with an atom. It is among them if it is never true at all.</summary>
    public ReadOnlySpan<ulong> Of(int atom) => rows.Length == 0 ? none : Row(atom);

    /// <summary>
    /// Whether a heuristic may rely on an atom following the task's effects. Merged states lack the atoms that nothing reads,
    /// axioms set the derived ones, and one that the task never makes true may belong to a counter that was projected away.
    /// </summary>
    public bool IsTracked(GroundTask task, int atom) =>
        Bits.Has(task.ReadAtoms, atom) && !task.IsDerived(atom) && !Bits.Has(Of(atom), atom);

    /// <summary>Whether no two of the positive literals exclude each other.</summary>
    public bool Allow(int[] literals) => !AnyPair(literals, literals, isSet: true);

    private Span<ulong> Row(int atom) => rows.AsSpan(atom * words, words);

    private bool AnyPair(int[] left, int[] right, bool isSet)
    {
        for (int i = 0; rows.Length > 0 && i < left.Length; i++)
        {
            if (!Literal.IsPositive(left[i]))
                continue;
            var row = Row(Literal.Atom(left[i]));
            foreach (int literal in right)
            {
                if (Literal.IsPositive(literal) && Bits.Has(row, Literal.Atom(literal)) == isSet)
                    return true;
            }
        }
        return false;
    }

    /// <summary>Lists the nodes of an effect's tree that add something.</summary>
    private static void Split(Effect effect, Part context, List<Part> parts, Budget budget)
    {
        budget.Check();
        budget.Charge(ConditionGrounder.ObjectBytes + (4L * (context.Needs.Length + context.Sets.Length)));
        int[] sets = context.Sets.Length == 0 ? effect.Literals : [.. context.Sets, .. effect.Literals];
        var part = context with { Sets = sets, Own = effect.Literals };
        if (Array.Exists(effect.Literals, Literal.IsPositive))
            parts.Add(part);
        foreach (var (condition, body) in effect.Conditionals)
            Split(body, new(part, -1, part.FirstOfAction, [.. part.Needs, .. condition.Literals], sets), parts, budget);
        for (int lottery = 0; lottery < effect.Lotteries.Length; lottery++)
        {
            foreach (var (_, body) in effect.Lotteries[lottery])
            {
                if (body != Effect.None)
                    Split(body, new(part, lottery, part.FirstOfAction, part.Needs, sets), parts, budget);
            }
        }
    }

    private bool TryExplore(GroundTask task, List<Part> parts, Budget budget)
    {
        ulong[] reached = [.. task.Initial], together = new ulong[words];
        foreach (int atom in Bits.Ones(reached))
            reached.CopyTo(Row(atom));

        // A derived atom may come true after any action, so it excludes nothing.
        Array.Fill(together, ulong.MaxValue);
        together[^1] >>= (64 * words) - task.AtomCount;
        foreach (int atom in Bits.Ones(task.Axioms?.Atoms))
            Pair(atom, together);

        // Actions are in order of discovery, so passes in turn forwards and backwards carry a pair far along a route.
        hasGrown = true;
        for (bool forwards = true; hasGrown; forwards = !forwards)
        {
            hasGrown = false;
            for (int step = 0; step < parts.Count; step++)
            {
                int i = forwards ? step : parts.Count - 1 - step;
                var part = parts[i];
                budget.CheckEvery(step);
                operations += ((long)words + part.Needs.Length) * (part.Needs.Length + part.Sets.Length);
                if (operations > MostWordOperations)
                    return false;
                if (!(part.IsReached = part.IsReached || !AnyPair(part.Needs, part.Needs, isSet: false)))
                    continue;
                FindSurvivors(part, reached, together);
                for (int other = part.FirstOfAction; other <= i; other++)
                {
                    if (other == i || CanCoincide(part, parts[other]))
                        SetPositive(parts[other].Own, together);
                }
                SetPositive(part.Own, reached);
                foreach (int literal in part.Own)
                {
                    if (Literal.IsPositive(literal))
                        Pair(Literal.Atom(literal), together);
                }
            }
        }
        return true;
    }

    /// <summary>The atoms that can be true where a part applies, and that it does not surely delete.</summary>
    private void FindSurvivors(Part part, ulong[] reached, ulong[] survivors)
    {
        reached.CopyTo(survivors, 0);
        foreach (int literal in part.Needs)
        {
            if (Literal.IsPositive(literal))
                Bits.And(survivors, survivors, Row(Literal.Atom(literal)));
            else
                Bits.Clear(survivors, Literal.Atom(literal));
        }
        foreach (int literal in part.Sets)
        {
            if (!Literal.IsPositive(literal))
                Bits.Clear(survivors, Literal.Atom(literal));
        }
    }

    private static void SetPositive(int[] literals, ulong[] atoms)
    {
        foreach (int literal in literals)
        {
            if (Literal.IsPositive(literal))
                Bits.Set(atoms, Literal.Atom(literal));
        }
    }

    private void Pair(int atom, ulong[] others)
    {
        var row = Row(atom);
        for (int w = 0; w < words; w++)
        {
            ulong fresh = others[w] & ~row[w];
            row[w] |= fresh;
            hasGrown |= fresh != 0;
            for (; fresh != 0; fresh &= fresh - 1)
                Bits.Set(Row((w << 6) + (int)ulong.TrailingZeroCount(fresh)), atom);
        }
    }

    /// <summary>Two parts of one action can both happen unless they are in rival branches or their conditions clash.</summary>
    private bool CanCoincide(Part a, Part b)
    {
        operations += 8 + (a.Needs.Length * (long)b.Needs.Length);
        for (var x = a; x.Parent is not null; x = x.Parent)
        {
            for (var y = b; x.Lottery >= 0 && y.Parent is not null; y = y.Parent)
            {
                if (!ReferenceEquals(x, y) && ReferenceEquals(x.Parent, y.Parent) && x.Lottery == y.Lottery)
                    return false;
            }
        }
        if (a.Needs == b.Needs)
            return true;
        foreach (int literal in a.Needs)
        {
            if (b.Needs.Contains(Literal.Negate(literal)))
                return false;
        }
        return !AnyPair(a.Needs, b.Needs, isSet: false);
    }

    private Lists FindSwaps(int atomCount, List<Part> parts, Budget budget)
    {
        ulong[] swaps = new ulong[rows.Length];
        foreach (var part in parts.Where(part => part.IsReached))
        {
            budget.Check();
            foreach (int deleted in part.Sets)
            {
                foreach (int added in Literal.IsPositive(deleted) ? [] : part.Sets)
                {
                    var (from, to) = (Literal.Atom(deleted), Literal.Atom(added));
                    if (!Literal.IsPositive(added) || !Bits.Has(Of(from), to) || Bits.Has(Of(from), from))
                        continue;
                    Bits.Set(swaps.AsSpan(from * words, words), to);
                    Bits.Set(swaps.AsSpan(to * words, words), from);
                }
            }
        }
        var lists = new ListsBuilder(budget);
        for (int atom = 0; atom < atomCount; atom++, lists.EndList())
        {
            foreach (int other in Bits.Ones(swaps.AsSpan(atom * words, words)))
                lists.Add(other);
        }
        return lists.Build();
    }

    /// <summary>A node of an effect's tree.</summary>
    /// <param name="Parent">The node that it is nested in.</param>
    /// <param name="Lottery">Which of the parent's lotteries it is a branch of, or -1.</param>
    /// <param name="FirstOfAction">Where the parts of its action begin.</param>
    /// <param name="Needs">The literals of the precondition and of the conditions around it.</param>
    /// <param name="Sets">The literals that it and the nodes around it set.</param>
    private sealed record Part(Part? Parent, int Lottery, int FirstOfAction, int[] Needs, int[] Sets)
    {
        public int[] Own { get; init; } = [];

        public bool IsReached { get; set; }
    }
}
