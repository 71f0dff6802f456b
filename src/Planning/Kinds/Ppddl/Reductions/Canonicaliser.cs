using CoGNeRe.Planning.Graphs;
using CoGNeRe.Planning.Kinds.Ppddl.Grounding;

namespace CoGNeRe.Planning.Kinds.Ppddl.Reductions;

/// <summary>
/// Renames interchangeable objects so that symmetric states mostly come to look the same: within each class, objects are
/// sorted by a hash of the true atoms that they are in. Any renaming keeps a state's value, so a symmetry that this misses costs
/// only time. It belongs to one thread.
/// </summary>
/// <remarks>
/// The interchangeable objects are numbered class by class, and called members. An atom's shape is the atom with each member
/// replaced by its class. The atoms of one shape fill a table that the members' places in their classes index.
/// </remarks>
internal sealed class Canonicaliser
{
    /// <summary>Tables are full but for repeated objects. Where they would be emptier than this, symmetry is not used.</summary>
    private const int MostEntriesPerAtom = 64;

    private readonly GroundTask task;
    private readonly int[] memberOf;

    /// <summary>By member, where its class starts and how large it is.</summary>
    private readonly (int Start, int Size)[] classOf;

    /// <summary>By atom, its members in order, and where the table of its shape starts.</summary>
    private readonly Lists members;
    private readonly int[] tableStarts;
    private readonly int[] table = [];

    /// <summary>The atoms that have a member, and those of them that have several.</summary>
    private readonly ulong[] movable, linking;
    private readonly ulong[] present, signatures, sorted;
    private readonly int[] order, renamed;

    /// <summary>By member, the previous one that the state given to <see cref="FindTwins"/> cannot tell it from, or -1.</summary>
    private readonly int[] twins;

    /// <summary>The true atoms that each member is in, as chains of places in <see cref="members"/>. -1 ends a chain.</summary>
    private readonly int[] firstUses;
    private readonly (int Atom, int Next)[] uses;

    private Canonicaliser(GroundTask task, List<int[]> classes, Budget budget)
    {
        this.task = task;
        int count = classes.Sum(members => members.Length);
        memberOf = [.. task.Names.Lifted.Names.Objects.Select(_ => -1)];
        classOf = new (int, int)[count];
        for (int c = 0, start = 0; c < classes.Count; start += classes[c++].Length)
        {
            for (int i = 0; i < classes[c].Length; i++)
                (memberOf[classes[c][i]], classOf[start + i]) = (start + i, (start, classes[c].Length));
        }
        (movable, linking, present) = (new ulong[task.Words], new ulong[task.Words], new ulong[task.Words]);
        (signatures, sorted, order, renamed, twins) =
            (new ulong[count], new ulong[count], new int[count], new int[count], new int[count]);
        tableStarts = budget.Allocate<int>(task.AtomCount);
        (members, double entries) = LayOutShapes(budget);
        (firstUses, uses) = (new int[count], budget.Allocate<(int, int)>(members.Starts[^1]));
        if (entries > (double)MostEntriesPerAtom * task.AtomCount)
            return;
        table = budget.Allocate<int>((long)entries);
        ResetNames();
        foreach (int atom in Bits.Ones(movable))
            table[EntryOf(atom)] = atom;
    }

    /// <summary>Null if no objects are interchangeable.</summary>
    public static Canonicaliser? For(GroundTask task, List<int[]> classes, Budget budget) =>
        classes.Count > 0 && new Canonicaliser(task, classes, budget) is { table.Length: > 0 } made ? made : null;

    /// <summary>Writes a state with its objects renamed, and returns the work that it took.</summary>
    public long Canonicalise(ReadOnlySpan<ulong> state, Span<ulong> canonical)
    {
        SortMembers(state);
        for (int place = 0; place < order.Length; place++)
            renamed[order[place]] = place;
        Bits.AndNot(canonical, state, movable);
        foreach (int atom in Bits.Ones(present))
            Bits.Set(canonical, table[EntryOf(atom)]);
        return (12L * Bits.Count(present)) + (10L * order.Length);
    }

    /// <summary>Finds the members whose exchange leaves a state as it is, for <see cref="IsRedundant"/>.</summary>
    public void FindTwins(ReadOnlySpan<ulong> state)
    {
        SortMembers(state);
        ResetNames();
        Array.Fill(firstUses, -1);
        foreach (int atom in Bits.Ones(present))
        {
            for (int use = members.Starts[atom]; use < members.Starts[atom + 1]; use++)
                (uses[use], firstUses[members.Items[use]]) = ((atom, firstUses[members.Items[use]]), use);
        }
        for (int place = 0; place < order.Length; place++)
        {
            bool looksAlike = place > classOf[place].Start && sorted[place] == sorted[place - 1];
            twins[order[place]] = looksAlike && SurvivesExchange(order[place - 1], order[place]) ? order[place - 1] : -1;
        }
    }

    /// <summary>
    /// Whether an action uses an object while an earlier twin of it is free, so that another action does the same.
    /// </summary>
    public bool IsRedundant(GroundAction action)
    {
        var objects = task.Names.ObjectsOf(action);
        foreach (int id in objects)
        {
            if (memberOf[id] < 0 || twins[memberOf[id]] < 0)
                continue;
            bool usesTwin = false;
            foreach (int other in objects)
                usesTwin |= memberOf[other] == twins[memberOf[id]];
            if (!usesTwin)
                return true;
        }
        return false;
    }

    private (Lists Members, double Entries) LayOutShapes(Budget budget)
    {
        var (lists, shapes) = (new ListsBuilder(budget), new TupleTable(budget));
        List<double> starts = [0];
        for (int atom = 0; atom < task.AtomCount; atom++, lists.EndList())
        {
            budget.CheckEvery(atom);
            int[] shape = [task.Names.PredicateOf(atom), .. task.Names.ObjectsOf(atom)];
            double size = 1;
            for (int i = 1; i < shape.Length; i++)
            {
                if (memberOf[shape[i]] is not (>= 0 and int member))
                    continue;
                if (size > 1)
                    Bits.Set(linking, atom);
                Bits.Set(movable, atom);
                lists.Add(member);
                (shape[i], size) = (~classOf[member].Start, size * classOf[member].Size);
            }
            int id = shapes.Intern(shape);
            if (id == starts.Count - 1)
                starts.Add(starts[^1] + (size > 1 ? size : 0));
            tableStarts[atom] = (int)Math.Min(starts[id], int.MaxValue);
        }
        return (lists.Build(), starts[^1]);
    }

    private void ResetNames()
    {
        for (int member = 0; member < renamed.Length; member++)
            renamed[member] = member;
    }

    /// <summary>Where the table holds an atom with its members <see cref="renamed"/>.</summary>
    private int EntryOf(int atom)
    {
        int index = 0;
        foreach (int member in members[atom])
            index = (index * classOf[member].Size) + renamed[member] - classOf[member].Start;
        return tableStarts[atom] + index;
    }

    private bool SurvivesExchange(int a, int b)
    {
        (renamed[a], renamed[b]) = (b, a);
        bool survives = true;
        foreach (int member in (ReadOnlySpan<int>)[a, b])
        {
            for (int use = firstUses[member]; survives && use >= 0; use = uses[use].Next)
                survives = Bits.Has(present, table[EntryOf(uses[use].Atom)]);
        }
        (renamed[a], renamed[b]) = (a, b);
        return survives;
    }

    /// <summary>Fills <see cref="order"/> with each class's members by signature, and <see cref="sorted"/> with those.</summary>
    private void SortMembers(ReadOnlySpan<ulong> state)
    {
        Bits.And(present, state, movable);
        Array.Clear(signatures);
        foreach (int atom in Bits.Ones(present))
        {
            ulong role = (ulong)tableStarts[atom] + 1;
            foreach (int member in members[atom])
                signatures[member] += role = Bits.Mix(role, 0x51ED27);
        }
        signatures.CopyTo(sorted, 0);
        if (Bits.Overlap(present, linking))
            MixInNeighbours();
        for (int place = 0; place < order.Length; place++)
        {
            // Classes are small and often sorted already, which suits insertion.
            var (key, to) = (sorted[place], place);
            for (; to > classOf[place].Start && sorted[to - 1] > key; to--)
                (sorted[to], order[to]) = (sorted[to - 1], order[to - 1]);
            (sorted[to], order[to]) = (key, place);
        }
    }

    /// <summary>One round of colour refinement, which tells a parcel in a full van from one in an empty van.</summary>
    private void MixInNeighbours()
    {
        foreach (int atom in Bits.Ones(present))
        {
            if (!Bits.Has(linking, atom))
                continue;
            ulong role = (ulong)tableStarts[atom];
            foreach (int member in members[atom])
                role = Bits.Mix(role, signatures[member]);
            foreach (int member in members[atom])
                sorted[member] += role = Bits.Mix(role, 0x51ED27);
        }
    }
}
