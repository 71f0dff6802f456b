using CoGNeRe.Planning.Graphs;
using CoGNeRe.Planning.Kinds.Ppddl.Grounding;
using CoGNeRe.Planning.Kinds.Ppddl.States;

namespace CoGNeRe.Solvers.Heuristics.Pdbs;

/// <summary>What all the abstractions of one task share: its mutexes, who changes which atom, and the work done so far.</summary>
internal sealed class PatternTask
{
    private const int MostGroupsPerAtom = 3;

    private readonly Dictionary<int, List<int[]>> groups = [];

    public PatternTask(PpddlSpace space)
    {
        (Ground, Budget) = (space.HeuristicTask.Task, space.Budget);
        Mutexes = space.HeuristicTask.MutexesWithin(Budget);
        var changed = new ListsBuilder(Budget);
        List<int> literals = [];
        foreach (var action in Ground.Actions)
        {
            Budget.CheckEvery(changed.Count);
            literals.Clear();
            if (Mutexes.Allow(action.Precondition.Literals))
                action.Effect.CollectLiterals(literals);
            foreach (int literal in ConditionGrounder.SortDistinct(literals, 0))
                changed.Add(Literal.Atom(literal));
            changed.EndList();
        }
        Changers = changed.Build().Invert(Ground.AtomCount, Budget);
    }

    public GroundTask Ground { get; }

    public Budget Budget { get; }

    public Mutexes Mutexes { get; }

    /// <summary>By atom, the actions that may change it, without those that can never be taken.</summary>
    public Lists Changers { get; }

    /// <summary>
    /// Roughly how many nanoseconds have gone into abstractions. It is counted, not timed, so that runs repeat.
    /// </summary>
    public long Work { get; private set; }

    public void Spend(long nanoseconds)
    {
        const int CheckEveryBits = 17;
        if ((Work + nanoseconds) >> CheckEveryBits != Work >> CheckEveryBits)
            Budget.Check();
        Work += nanoseconds;
    }

    /// <summary>Whether a pattern may hold an atom.</summary>
    public bool IsUsable(int atom) => Mutexes.IsTracked(Ground, atom);

    /// <summary>
    /// The finite-domain variables that an atom is a value of: sets of mutually exclusive atoms that actions exchange for one
    /// another, such as all the places where a block can be, or all that can be on it. An atom in none is a variable alone.
    /// </summary>
    public List<int[]> GroupsOf(int atom)
    {
        if (groups.TryGetValue(atom, out var known))
            return known;
        List<int[]> found = groups[atom] = [];
        foreach (int other in Mutexes.Swaps[atom])
        {
            if (found.Count < MostGroupsPerAtom && IsUsable(other) && !found.Exists(group => group.Contains(other)))
                found.Add(Grow(atom, other));
        }
        if (found.Count == 0)
            found.Add([atom]);
        return found;
    }

    private int[] Grow(int first, int second)
    {
        List<int> members = [first, second];
        ulong[] candidates = new ulong[Ground.Words];
        Bits.And(candidates, Mutexes.Of(first), Mutexes.Of(second));
        for (int i = 0; i < members.Count; i++)
        {
            Spend(20 + (5 * Mutexes.Swaps[members[i]].Length) + Ground.Words);
            foreach (int other in Mutexes.Swaps[members[i]])
            {
                if (!Bits.Has(candidates, other) || !IsUsable(other))
                    continue;
                members.Add(other);
                Bits.And(candidates, candidates, Mutexes.Of(other));
            }
        }
        return [.. members.Order()];
    }
}
