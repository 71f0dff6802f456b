using CoGNeRe.Planning.Graphs;
using CoGNeRe.Planning.Kinds.Ppddl.Grounding;

namespace CoGNeRe.Planning.Kinds.Ppddl.States;

/// <summary>
/// Finds the actions that can be taken in a state without looking at the others. Each action is filed under the two atoms of
/// its precondition that are least often true. The first is found from the state's true atoms, and the second lets a whole
/// run of actions be skipped. Threads may share it.
/// </summary>
internal sealed class SuccessorGenerator
{
    private readonly GroundAction[] actions;

    /// <summary>By first atom, where its entries start. Actions that need no atom are filed after the last.</summary>
    private readonly int[] starts;
    private readonly Entry[] entries;

    public SuccessorGenerator(GroundTask task, Budget budget)
    {
        actions = task.Actions;
        double[] frequency = Frequencies(task);
        int none = task.AtomCount;
        var keys = budget.Allocate<(int First, int Second)>(actions.Length);
        for (int action = 0; action < actions.Length; action++)
        {
            var (first, second) = (none, none);
            foreach (int literal in actions[action].Precondition.Literals)
            {
                int atom = Literal.Atom(literal);
                if (Literal.IsPositive(literal) && frequency[atom] < frequency[second])
                    (first, second) = frequency[atom] < frequency[first] ? (atom, first) : (first, atom);
            }
            keys[action] = (first, second);
        }
        budget.Check();

        int[] bySecond = Lists.Group(none + 1, actions.Length, action => keys[action].Second, budget).Items;
        var byFirst = Lists.Group(none + 1, actions.Length, i => keys[bySecond[i]].First, budget);
        starts = byFirst.Starts;
        entries = budget.Allocate<Entry>(actions.Length);
        for (int i = entries.Length - 1; i >= 0; i--)
        {
            int action = bySecond[byFirst.Items[i]];
            bool sameRun = i + 1 < entries.Length && keys[entries[i + 1].Action] == keys[action];
            int second = keys[action].Second;
            entries[i] = new(action, second == none ? -1 : second, sameRun ? entries[i + 1].RunEnd : i + 1);
        }
        budget.Release(keys);
    }

    /// <summary>Replaces the content of <paramref name="applicable"/>.</summary>
    public void Find(ReadOnlySpan<ulong> state, List<int> applicable)
    {
        applicable.Clear();
        foreach (int atom in Bits.Ones(state))
            Scan(atom, state, applicable);
        Scan(starts.Length - 2, state, applicable);
    }

    /// <summary>Guesses how often each atom is true from the share of its predicate's atoms that are true at the start.</summary>
    private static double[] Frequencies(GroundTask task)
    {
        double[] frequency = new double[task.AtomCount + 1];
        for (int first = 0, end = 0; first < task.AtomCount; first = end)
        {
            int initiallyTrue = 0;
            for (; end < task.AtomCount && task.Names.PredicateOf(end) == task.Names.PredicateOf(first); end++)
                initiallyTrue += Bits.Has(task.Initial, end) ? 1 : 0;
            frequency.AsSpan(first..end).Fill((initiallyTrue + 0.5) / (end - first + 1));
        }
        frequency[^1] = double.PositiveInfinity;
        return frequency;
    }

    private void Scan(int firstAtom, ReadOnlySpan<ulong> state, List<int> applicable)
    {
        for (int i = starts[firstAtom], end = starts[firstAtom + 1]; i < end;)
        {
            var entry = entries[i++];
            if (entry.Second >= 0 && !Bits.Has(state, entry.Second))
                i = entry.RunEnd;
            else if (actions[entry.Action].Precondition.Holds(state))
                applicable.Add(entry.Action);
        }
    }

    private readonly record struct Entry(int Action, int Second, int RunEnd);
}
