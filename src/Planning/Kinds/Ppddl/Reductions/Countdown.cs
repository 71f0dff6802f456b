using System.Runtime.InteropServices;
using CoGNeRe.Planning.Graphs;
using CoGNeRe.Planning.Kinds.Ppddl.Grounding;

namespace CoGNeRe.Planning.Kinds.Ppddl.Reductions;

/// <summary>
/// A counter written as atoms that only runs down, such as the steps or the fuel left. Each action is ground once per level, so
/// the counter multiplies the task. Projecting it away gives a far smaller task in which nothing ever runs out, and whose
/// values are therefore lower bounds. Threads may share it.
/// </summary>
/// <remarks>
/// It is found from the ground actions alone: a set of atoms of which exactly one is true, that only preconditions read, and
/// that actions exchange for one another without a cycle. Levels are numbered so that every action leads to a lower one.
/// </remarks>
internal sealed class Countdown
{
    /// <summary>A set of atoms counts as a counter only if projecting it away leaves at most one action in this many.</summary>
    private const int LeastShrink = 3;

    private readonly ulong[] mask;
    private readonly int[] levelOfAtom;

    private Countdown(GroundTask task, int[] atoms, Budget budget)
    {
        (LevelCount, mask, levelOfAtom) = (atoms.Length, new ulong[task.Words], budget.Allocate<int>(task.AtomCount));
        for (int level = 0; level < atoms.Length; level++)
        {
            Bits.Set(mask, atoms[level]);
            levelOfAtom[atoms[level]] = level;
        }
        Images = budget.Allocate<int>(task.Actions.Length);
        var scratch = new Budget(budget, CancellationToken.None);
        var codes = new TupleTable(scratch);
        List<GroundAction> actions = [];
        List<int> code = [];
        for (int i = 0; i < task.Actions.Length; i++)
        {
            budget.CheckEvery(i);
            var action = task.Actions[i];
            code.Clear();
            ActionCode.Write(action, mask, code);
            Images[i] = codes.Intern(CollectionsMarshal.AsSpan(code));
            if (Images[i] == actions.Count)
            {
                actions.Add(Project(action));
                Steps.Add([]);
            }
            if (LevelIn(action.Precondition.Literals) is >= 0 and int from)
                Steps[Images[i]].Add((from, LevelIn(action.Effect.Literals) is >= 0 and int to ? to : from));
            else
                IgnoresCounter.Add(Images[i]);
        }
        scratch.Release(scratch.ChargedBytes);
        budget.Charge((16L * task.Actions.Length) + (3L * ConditionGrounder.ObjectBytes * actions.Count));
        Projection = task with { Actions = [.. actions] };
    }

    public int LevelCount { get; }

    /// <summary>
    /// The task without the counter. Its atoms keep their numbers, so it can be asked about any state of the task.
    /// </summary>
    public GroundTask Projection { get; }

    /// <summary>By action of the task, its action in the <see cref="Projection"/>.</summary>
    public int[] Images { get; }

    /// <summary>
    /// By action of the <see cref="Projection"/>, the levels at which it can be taken, each with the level after it.
    /// </summary>
    public List<List<(int From, int To)>> Steps { get; } = [];

    /// <summary>The actions of the <see cref="Projection"/> that can be taken at every level, and leave it as it is.</summary>
    public HashSet<int> IgnoresCounter { get; } = [];

    /// <summary>The counter that most actions use, or null if there is none.</summary>
    public static Countdown? Find(GroundTask task, Budget budget)
    {
        if (task.StartsByChance || task.Axioms is not null)
            return null;
        List<(int From, int To)> steps = [];
        foreach (var action in task.Actions)
            CollectSteps(task, action, steps);
        if (LeastShrink * steps.Count < task.Actions.Length)
            return null;
        var sets = new DisjointSets(task.AtomCount);
        steps.ForEach(step => sets.Join(step.From, step.To));
        foreach (var set in steps.GroupBy(step => sets.Find(step.From)).OrderByDescending(set => set.Count()).Take(LeastShrink))
        {
            budget.Check();
            if (LowestFirst([.. set.Distinct()], budget) is not { } atoms || set.Count() < LeastShrink * atoms.Length
                || !IsCounter(task, atoms, budget))
            {
                continue;
            }
            var counter = new Countdown(task, atoms, budget);
            if (LeastShrink * (counter.Projection.Actions.Length - counter.IgnoresCounter.Count) <= set.Count())
                return counter;
        }
        return null;
    }

    /// <summary>The counter's level in a state, or -1 if the state does not say.</summary>
    public int LevelOf(ReadOnlySpan<ulong> state)
    {
        for (int w = 0; w < mask.Length; w++)
        {
            if ((state[w] & mask[w]) != 0)
                return levelOfAtom[(w << 6) + (int)ulong.TrailingZeroCount(state[w] & mask[w])];
        }
        return -1;
    }

    /// <summary>
    /// Appends the pairs of atoms of one predicate of which an action surely exchanges the first for the second.
    /// </summary>
    private static void CollectSteps(GroundTask task, GroundAction action, List<(int, int)> steps)
    {
        // Literals are sorted and a predicate's atoms are consecutive, so such a pair lies side by side.
        int[] literals = action.Effect.Literals;
        for (int i = 1; i < literals.Length; i++)
        {
            var (deleted, added) =
                Literal.IsPositive(literals[i]) ? (literals[i - 1], literals[i]) : (literals[i], literals[i - 1]);
            if (Literal.IsPositive(added) && !Literal.IsPositive(deleted)
                && task.Names.PredicateOf(Literal.Atom(added)) == task.Names.PredicateOf(Literal.Atom(deleted))
                && action.Precondition.Requires(Literal.Negate(deleted)))
            {
                steps.Add((Literal.Atom(deleted), Literal.Atom(added)));
            }
        }
    }

    /// <summary>The atoms of some steps, each after all that it leads to, or null if the steps make a cycle.</summary>
    private static int[]? LowestFirst((int From, int To)[] steps, Budget budget)
    {
        int[] atoms = [.. steps.SelectMany(step => (int[])[step.From, step.To]).Distinct().Order()];
        var graph = Lists.Group(atoms.Length, steps.Length, i => Array.BinarySearch(atoms, steps[i].From), budget);
        var components = new StrongComponents(budget);
        components.Find(graph.Starts, [.. graph.Items.Select(i => Array.BinarySearch(atoms, steps[i].To))]);
        return components.Count < atoms.Length
            ? null
            : [.. Enumerable.Range(0, atoms.Length).Select(i => atoms[components[i][0]])];
    }

    /// <summary>
    /// Whether one of the atoms is true at the start, and each action at most needs one and exchanges it for another.
    /// </summary>
    private static bool IsCounter(GroundTask task, int[] atoms, Budget budget)
    {
        ulong[] mask = new ulong[task.Words];
        foreach (int atom in atoms)
            Bits.Set(mask, atom);
        List<int> all = [];
        task.Goal.CollectLiterals(all);
        if (atoms.Count(atom => Bits.Has(task.Initial, atom)) != 1 || Count(CollectionsMarshal.AsSpan(all), out _) > 0)
            return false;
        for (int i = 0; i < task.Actions.Length; i++)
        {
            budget.CheckEvery(i);
            var action = task.Actions[i];
            all.Clear();
            action.Precondition.CollectLiterals(all);
            action.Effect.CollectLiterals(all, all);
            Charge.CollectLiterals(action.Charges, all);
            int needs = Count(action.Precondition.Literals, out int forbids);
            int sets = Count(action.Effect.Literals, out int deletes);
            if (Count(CollectionsMarshal.AsSpan(all), out _) != needs + sets || forbids > 0 || needs > 1
                || (sets > 0 && (sets - deletes != 1 || deletes > 1 || !Replaces(action, deletes > 0))))
            {
                return false;
            }
        }
        return true;

        // A step of zero adds the atom that it needs, and any other deletes it.
        bool Replaces(GroundAction action, bool deletes) => Array.Exists(action.Effect.Literals, literal =>
            Literal.IsPositive(literal) != deletes && Bits.Has(mask, Literal.Atom(literal))
            && action.Precondition.Requires(Literal.Of(Literal.Atom(literal), positive: true)));

        int Count(ReadOnlySpan<int> literals, out int negative)
        {
            int count = negative = 0;
            foreach (int literal in literals)
            {
                if (Bits.Has(mask, Literal.Atom(literal)))
                    (count, negative) = (count + 1, negative + (Literal.IsPositive(literal) ? 0 : 1));
            }
            return count;
        }
    }

    private int LevelIn(int[] literals)
    {
        foreach (int literal in literals)
        {
            if (Literal.IsPositive(literal) && Bits.Has(mask, Literal.Atom(literal)))
                return levelOfAtom[Literal.Atom(literal)];
        }
        return -1;
    }

    private GroundAction Project(GroundAction action) => action with
    {
        Precondition = new(Outside(action.Precondition.Literals), action.Precondition.Disjunctions),
        Effect = new(Outside(action.Effect.Literals), action.Effect.Conditionals, action.Effect.Lotteries),
    };

    private int[] Outside(int[] literals) => Array.FindAll(literals, literal => !Bits.Has(mask, Literal.Atom(literal)));
}
