using System.Runtime.InteropServices;
using CoGNeRe.Planning.Kinds.Ppddl.Grounding;

namespace CoGNeRe.Solvers.Heuristics.Pdbs;

/// <summary>
/// What several actions look like within a pattern, whose atoms are numbered from 0. After them come the label's context
/// atoms: those outside the pattern that its effect's conditions read.
/// </summary>
/// <param name="Forbidden">
/// The atoms that the precondition negates, or that are mutually exclusive with one that it needs.
/// </param>
/// <param name="Precondition">The rest of the precondition, with everything outside the pattern taken to hold.</param>
/// <param name="Effect">The effect on the pattern.</param>
/// <param name="Context">The context atoms, in the task's numbering.</param>
internal sealed record Label(ulong[] Forbidden, Condition Precondition, Effect Effect, int[] Context);

/// <summary>
/// Projects actions onto one pattern. Each is written out as integers, so that the many that look the same are told by one
/// look-up, and only the first of them is read back into a <see cref="Label"/>.
/// </summary>
internal sealed class Projector
{
    /// <summary>Every combination of a label's context atoms is a transition of its own.</summary>
    public const int MostContextAtoms = 7;

    private readonly PatternTask task;
    private readonly int[] atoms;

    /// <summary>By atom of the task, its number in the pattern plus 1, or 0.</summary>
    private readonly int[] local;
    private readonly ulong[] excluded;
    private readonly TupleTable codes;
    private readonly List<int> code = [];
    private readonly List<int> context = [];
    private readonly ulong[] forbidden;
    private int position;

    public Projector(PatternTask task, int[] atoms, Budget budget)
    {
        (this.task, this.atoms, Words) = (task, atoms, Bits.WordsFor(atoms.Length + MostContextAtoms));
        local = budget.Allocate<int>(task.Ground.AtomCount);
        excluded = budget.Allocate<ulong>((long)task.Ground.AtomCount * Words);
        codes = new(budget);
        forbidden = new ulong[Words];
        for (int i = 0; i < atoms.Length; i++)
            local[atoms[i]] = i + 1;
        FindExcluded();
        task.Spend(5000 + task.Ground.AtomCount);
    }

    /// <summary>The length of a state of the pattern.</summary>
    public int Words { get; }

    public List<Label> Labels { get; } = [];

    /// <summary>The pattern's atoms that are never true together with an atom of the task.</summary>
    public ReadOnlySpan<ulong> ExcludedBy(int atom) => new(excluded, atom * Words, Words);

    /// <summary>The number of an action's label, or -1 if it has too many context atoms.</summary>
    public int Project(Condition precondition, Effect effect)
    {
        code.Clear();
        context.Clear();
        Array.Clear(forbidden);
        foreach (int literal in precondition.Literals)
        {
            if (Literal.IsPositive(literal))
                Bits.Or(forbidden, ExcludedBy(Literal.Atom(literal)));
            else if (local[Literal.Atom(literal)] > 0)
                Bits.Set(forbidden, local[Literal.Atom(literal)] - 1);
        }
        code.AddRange(MemoryMarshal.Cast<ulong, int>(forbidden.AsSpan()));
        WriteOptimistic(precondition);
        Write(effect);
        code.AddRange(context);
        task.Spend(100 + (10 * (code.Count - (2 * Words))) + (8 * Words));
        if (context.Count > MostContextAtoms)
            return -1;
        int label = codes.Intern(CollectionsMarshal.AsSpan(code));
        if (label == Labels.Count)
        {
            position = 2 * Words;
            Labels.Add(new([.. forbidden], ReadCondition(), ReadEffect(), [.. context]));
            task.Spend(1200);
        }
        return label;
    }

    /// <summary>Copies the pattern's columns out of the mutex table, a run of neighbouring atoms at a time.</summary>
    private void FindExcluded()
    {
        for (int first = 0, end = 1; first < atoms.Length; first = end++)
        {
            while (end < atoms.Length && atoms[end] == atoms[end - 1] + 1 && atoms[end] % 64 != 0 && end % 64 != 0)
                end++;
            ulong mask = ulong.MaxValue >> (64 - (end - first));
            for (int atom = 0; atom < local.Length; atom++)
            {
                ulong run = (task.Mutexes.Of(atom)[atoms[first] / 64] >> (atoms[first] % 64)) & mask;
                excluded[(atom * Words) + (first / 64)] |= run << (first % 64);
            }
            task.Spend(5L * local.Length);
        }
    }

    private int Reserve()
    {
        code.Add(0);
        return code.Count - 1;
    }

    private void Truncate(int length) => CollectionsMarshal.SetCount(code, length);

    /// <summary>Writes the literals that are in the pattern after their count, and returns whether there are any.</summary>
    private bool WriteInside(int[] literals)
    {
        int count = Reserve();
        foreach (int literal in literals)
        {
            if (local[Literal.Atom(literal)] is > 0 and int number)
                code.Add(Literal.Of(number - 1, Literal.IsPositive(literal)));
        }
        return (code[count] = code.Count - count - 1) > 0;
    }

    /// <summary>Writes what a condition asks of the pattern, and returns whether it asks anything.</summary>
    private bool WriteOptimistic(Condition condition)
    {
        bool asks = WriteInside(condition.Literals);
        int count = Reserve();
        foreach (var alternatives in condition.Disjunctions)
        {
            int start = code.Count;
            code.Add(alternatives.Length);
            if (Array.TrueForAll(alternatives, WriteOptimistic))
                code[count]++;
            else
                Truncate(start);
        }
        return asks || code[count] > 0;
    }

    private void WriteExact(Condition condition)
    {
        code.Add(condition.Literals.Length);
        foreach (int literal in condition.Literals)
        {
            int atom = Literal.Atom(literal);
            if (local[atom] == 0 && context.Count <= MostContextAtoms && !context.Contains(atom))
                context.Add(atom);
            int number = local[atom] > 0 ? local[atom] - 1 : atoms.Length + context.IndexOf(atom);
            code.Add(Literal.Of(number, Literal.IsPositive(literal)));
        }
        code.Add(condition.Disjunctions.Length);
        foreach (var alternatives in condition.Disjunctions)
        {
            code.Add(alternatives.Length);
            Array.ForEach(alternatives, WriteExact);
        }
    }

    /// <summary>Writes the parts of an effect that touch the pattern, and returns whether there are any.</summary>
    private bool Write(Effect effect)
    {
        bool sets = WriteInside(effect.Literals);
        int conditionals = Reserve();
        task.Spend(20 + (4 * effect.Literals.Length));
        foreach (var (condition, body) in effect.Conditionals)
        {
            int start = code.Count;
            if (!Write(body))
            {
                Truncate(start);
                continue;
            }
            WriteExact(condition);
            code[conditionals]++;
        }
        int lotteries = Reserve();
        foreach (var lottery in effect.Lotteries)
        {
            int start = code.Count;
            bool touches = false;
            code.Add(lottery.Length);
            foreach (var (probability, body) in lottery)
            {
                long bits = BitConverter.DoubleToInt64Bits(probability);
                code.Add((int)(bits >> 32));
                code.Add((int)bits);
                touches |= Write(body);
            }
            if (touches)
                code[lotteries]++;
            else
                Truncate(start);
        }
        return sets || code[conditionals] > 0 || code[lotteries] > 0;
    }

    private T[] ReadList<T>(Func<Projector, T> read)
    {
        int count = code[position++];
        var items = count == 0 ? [] : new T[count];
        for (int i = 0; i < count; i++)
            items[i] = read(this);
        return items;
    }

    private int[] ReadLiterals()
    {
        int[] literals = ReadList(static self => self.code[self.position++]);
        Array.Sort(literals);
        return literals;
    }

    private Condition ReadCondition() =>
        new(ReadLiterals(), ReadList(static self => self.ReadList(static inner => inner.ReadCondition())));

    private Effect ReadEffect() => new(
        ReadLiterals(),
        ReadList(static self => self.ReadConditional()),
        ReadList(static self => self.ReadList(static inner => inner.ReadBranch())));

    private Conditional ReadConditional() => new(Body: ReadEffect(), Condition: ReadCondition());

    private Branch ReadBranch() =>
        new(BitConverter.Int64BitsToDouble(((long)code[position++] << 32) | (uint)code[position++]), ReadEffect());
}
