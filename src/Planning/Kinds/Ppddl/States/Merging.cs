using CoGNeRe.Planning.Kinds.Ppddl.Grounding;

namespace CoGNeRe.Planning.Kinds.Ppddl.States;

/// <summary>
/// How a problem's states are merged. A state's canonical form keeps only the atoms that the goal, or an action that the
/// monotone relaxation can still reach, reads. Fewer atoms never reach more, so the form is idempotent, and of all canonical
/// states contained in a state, its own form is the largest. Threads may share it.
/// </summary>
/// <param name="Read">The atoms that anything reads. The others are cleared in every state, which costs nothing.</param>
/// <param name="GoalAtoms">The atoms that the goal reads.</param>
/// <param name="Relaxation">The monotone relaxation, or null if exploring it in every state would not pay.</param>
internal sealed record Merging(ulong[] Read, ulong[] GoalAtoms, Relaxation? Relaxation)
{
    private const int Walks = 12;
    private const int WalkLength = 32;

    /// <summary>The walks look at about this many needs and gives in all, so that large problems take fewer steps.</summary>
    private const int WalkWork = 400_000;

    /// <summary>How to merge, or null if nothing would be gained. The answer depends on the task alone.</summary>
    public static Merging? Decide(GroundTask task, SuccessorGenerator successors, Relaxation relaxation, Budget budget)
    {
        ulong[] read = task.ReadAtoms, goalAtoms = new ulong[task.Words];
        List<int> literals = [];
        task.Goal.CollectLiterals(literals);
        foreach (int literal in literals)
            Bits.Set(goalAtoms, Literal.Atom(literal));
        var merging = new Merging(read, goalAtoms, relaxation);
        var walker = new RandomWalker(task, successors, new(1), budget);
        var closure = new RelaxedClosure(relaxation, budget);
        int steps = (int)Math.Clamp(WalkWork / relaxation.Size, WalkLength, Walks * WalkLength);
        if (merging.ShrinksOnWalks(task, walker, closure) && merging.ForgetsOnWalks(task, walker, closure, steps))
            return merging;
        return Bits.Count(read) < task.AtomCount ? merging with { Relaxation = null } : null;
    }

    /// <summary>Writes the atoms that still matter, or returns false at a dead end, where none does.</summary>
    public bool FindRelevant(RelaxedClosure closure, ReadOnlySpan<ulong> state, Span<ulong> relevant)
    {
        GoalAtoms.CopyTo(relevant);
        if (closure.Explore(state, relevant))
            return true;
        relevant.Clear();
        return false;
    }

    /// <summary>
    /// Whether any of a few walks ends where less matters than at the start. What stops mattering never matters again, so only
    /// their ends need exploring, and a problem whose actions can all be undone is dismissed cheaply.
    /// </summary>
    private bool ShrinksOnWalks(GroundTask task, RandomWalker walker, RelaxedClosure closure)
    {
        ulong[] atStart = new ulong[task.Words], atEnd = new ulong[task.Words];
        FindRelevant(closure, walker.Start(), atStart);
        for (int walk = 0; walk < Walks / 2; walk++)
        {
            FindRelevant(closure, walker.Walk(WalkLength), atEnd);
            if (!Bits.Equal(atStart, atEnd))
                return true;
        }
        return false;
    }

    /// <summary>
    /// Whether walks that avoid dead ends find an atom that has stopped mattering both while true and while false. One that
    /// is only ever forgotten with the same value, such as a place left behind, tells no two states apart.
    /// </summary>
    private bool ForgetsOnWalks(GroundTask task, RandomWalker walker, RelaxedClosure closure, int stepsLeft)
    {
        ulong[] relevant = new ulong[task.Words], whileTrue = new ulong[task.Words], whileFalse = new ulong[task.Words];
        for (int walk = 0; walk < Walks; walk++)
        {
            ulong[] state = walker.Start();
            for (int step = 0; step < WalkLength && stepsLeft-- > 0 && walker.Step(state) is { } next; step++)
            {
                if (task.Goal.Holds(next) || !FindRelevant(closure, next, relevant))
                    continue;
                state = next;
                for (int w = 0; w < state.Length; w++)
                {
                    whileTrue[w] |= Read[w] & ~relevant[w] & state[w];
                    whileFalse[w] |= Read[w] & ~relevant[w] & ~state[w];
                }
                if (Bits.Overlap(whileTrue, whileFalse))
                    return true;
            }
        }
        return false;
    }
}
