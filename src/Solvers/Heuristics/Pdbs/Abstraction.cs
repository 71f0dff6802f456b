using System.Runtime.InteropServices;
using CoGNeRe.Planning.Graphs;
using CoGNeRe.Planning.Kinds.Ppddl.Grounding;
using CoGNeRe.Planning.Kinds.Ppddl.States;

namespace CoGNeRe.Solvers.Heuristics.Pdbs;

/// <summary>
/// The task as seen through a pattern: a set of atoms. Its states are those reachable from the initial state's image, which
/// is state 0. Every real transition has an image here. Mutexes rule out many that only seem possible, and where an effect
/// depends on atoms outside the pattern, each way that they may stand is a transition of its own.
/// </summary>
internal sealed class Abstraction
{
    /// <summary>A pattern in which one action has more outcomes than this is given up.</summary>
    private const int MostOutcomes = 256;

    private readonly PatternTask task;
    private readonly Budget budget;
    private readonly Projector projector;
    private readonly StateRegistry states;
    private readonly OutcomeEnumerator enumerator;
    private readonly List<(int Target, double Probability)> outcomes = [];
    private readonly ulong[] scratch;
    private Transition[] transitions = [];
    private int[] firstTransitions = [];

    private Abstraction(PatternTask task, int[] atoms)
    {
        (this.task, Atoms) = (task, atoms);
        budget = new(task.Budget, CancellationToken.None);
        projector = new(task, atoms, budget);
        states = new(projector.Words, budget);
        enumerator = new(projector.Words, MostOutcomes, budget);
        Steps = new(budget);
        scratch = new ulong[projector.Words];
    }

    /// <summary>The pattern, in ascending order.</summary>
    public int[] Atoms { get; }

    public int StateCount => states.Count;

    public List<Label> Labels => projector.Labels;

    /// <summary>By label, its actions. An action that changes nothing in the pattern has no label.</summary>
    public Lists Actions { get; private set; }

    /// <summary>
    /// By label, whether it can be taken somewhere without any change. Such a loop is not among the transitions.
    /// </summary>
    public bool[] Idles { get; private set; } = [];

    public bool[] IsGoal { get; private set; } = [];

    public ReadOnlySpan<Transition> Transitions => transitions.AsSpan(0, Steps.RowCount);

    /// <summary>By transition, the other states that it leads to, with their probabilities.</summary>
    public SparseRows Steps { get; }

    /// <summary>By state, the transitions that may lead to it.</summary>
    public Lists Arrivals { get; private set; }

    /// <summary>The abstraction, or null if it would take more than <paramref name="mostWork"/>.</summary>
    public static Abstraction? TryBuild(PatternTask task, int[] atoms, long mostWork)
    {
        var abstraction = new Abstraction(task, atoms);
        long limit = task.Work + mostWork;
        if (abstraction.TryLabel(limit) && abstraction.TryExplore(limit))
            return abstraction;
        abstraction.Discard();
        return null;
    }

    /// <summary>A state's transitions are those from this one up to the next state's first.</summary>
    public int FirstTransition(int state) => firstTransitions[state];

    /// <summary>The image of a state of the task, or -1 if that is not reachable.</summary>
    public int ImageOf(ReadOnlySpan<ulong> state) => states.Find(Project(state));

    /// <summary>
    /// The pattern and its states in the task's numbering of atoms. A state of the task, masked, is then found by one look-up.
    /// </summary>
    public (ulong[] Mask, StateRegistry States) Index(int words, Budget owner)
    {
        var (mask, index, atoms) = (new ulong[words], new StateRegistry(words, owner), new ulong[words]);
        foreach (int atom in Atoms)
            Bits.Set(mask, atom);
        for (int state = 0; state < StateCount; state++)
        {
            owner.CheckEvery(state);
            Array.Clear(atoms);
            foreach (int atom in Bits.Ones(states[state]))
                Bits.Set(atoms, Atoms[atom]);
            index.Intern(atoms);
        }
        return (mask, index);
    }

    /// <summary>Returns its memory to the budget.</summary>
    public void Discard() => budget.Release(budget.ChargedBytes);

    private ulong[] Project(ReadOnlySpan<ulong> state)
    {
        Array.Clear(scratch);
        for (int i = 0; i < Atoms.Length; i++)
        {
            if (Bits.Has(state, Atoms[i]))
                Bits.Set(scratch, i);
        }
        return scratch;
    }

    /// <summary>The goal is label 0, with no effect and no actions.</summary>
    private bool TryLabel(long limit)
    {
        projector.Project(task.Ground.Goal, Effect.None);
        ulong[] changers = new ulong[Bits.WordsFor(task.Ground.Actions.Length)];
        foreach (int atom in Atoms)
        {
            foreach (int action in task.Changers[atom])
                Bits.Set(changers, action);
        }
        List<(int Action, int Label)> labelled = [];
        foreach (int action in Bits.Ones(changers))
        {
            var ground = task.Ground.Actions[action];
            labelled.Add((action, projector.Project(ground.Precondition, ground.Effect)));
            if (labelled[^1].Label < 0 || task.Work > limit)
                return false;
        }
        Actions = Lists.Group(Labels.Count, labelled.Count, i => labelled[i].Label, budget);
        foreach (ref int item in Actions.Items.AsSpan())
            item = labelled[item].Action;
        Idles = new bool[Labels.Count];
        budget.Charge(Labels.Count * (8L * ConditionGrounder.ObjectBytes + (8 * projector.Words)));
        return true;
    }

    private bool TryExplore(long limit)
    {
        var filter = new LabelFilter(Labels, Atoms.Length, budget);
        var effects = new CompiledEffect?[Labels.Count];
        List<int> goals = [];
        ulong[] state = new ulong[projector.Words];
        states.Intern(Project(task.Ground.Initial));
        for (int source = 0; source < states.Count; source++)
        {
            states[source].CopyTo(state);
            task.Spend(100 + (Bits.Count(state) * (20L + (Labels.Count / 16))));
            foreach (int label in Bits.Ones(filter.Candidates(state)))
            {
                task.Spend(20);
                if (!Labels[label].Precondition.Holds(state))
                    continue;
                if (label == 0)
                    goals.Add(source);
                else if (task.Work > limit || !TryTake(source, state, label, effects[label] ??= Compile(label)))
                    return false;
            }
            budget.Grow(ref firstTransitions, source + 2L);
            firstTransitions[source + 1] = Steps.RowCount;
        }
        IsGoal = budget.Allocate<bool>(states.Count);
        foreach (int goal in goals)
            IsGoal[goal] = true;
        Arrivals = new Lists(Steps.Starts.ToArray(), Steps.AllColumns.ToArray()).Invert(states.Count, budget);
        return true;
    }

    private CompiledEffect Compile(int label)
    {
        task.Spend(1000);
        return CompiledEffect.Of(Labels[label].Effect, projector.Words);
    }

    private bool TryTake(int source, ulong[] state, int label, CompiledEffect effect)
    {
        if (effect.Probabilities.Length > 0)
        {
            bool isPossible = true;
            outcomes.Clear();
            for (int outcome = 0; isPossible && outcome < effect.Probabilities.Length; outcome++)
            {
                effect.Apply(outcome, state, scratch);
                isPossible = TryAddOutcome(effect.Probabilities[outcome]);
            }
            if (isPossible)
                EndTransition(source, label);
            return true;
        }
        int[] context = Labels[label].Context;
        for (int assignment = 0; assignment < 1 << context.Length; assignment++)
        {
            if (!TryAssume(state, context, assignment))
                continue;
            if (!enumerator.TryEnumerate(Labels[label].Effect, effect.ContestedAtoms, scratch))
                return false;
            task.Spend(200);
            bool isPossible = true;
            outcomes.Clear();
            for (int outcome = 0; isPossible && outcome < enumerator.Count; outcome++)
            {
                enumerator.Successor(outcome).CopyTo(scratch);
                for (int i = 0; i < context.Length; i++)
                    Bits.Clear(scratch, Atoms.Length + i);
                isPossible = TryAddOutcome(enumerator.Probability(outcome));
            }
            if (isPossible)
                EndTransition(source, label);
        }
        return true;
    }

    /// <summary>Puts a state with some context atoms true in <see cref="scratch"/>, unless mutexes rule that out.</summary>
    private bool TryAssume(ulong[] state, int[] context, int assignment)
    {
        task.Spend(10);
        state.CopyTo(scratch, 0);
        for (int i = 0; i < context.Length; i++)
        {
            if ((assignment >> i & 1) == 0)
                continue;
            if (Bits.Overlap(state, projector.ExcludedBy(context[i])))
                return false;
            for (int j = 0; j <= i; j++)
            {
                if ((assignment >> j & 1) != 0 && Bits.Has(task.Mutexes.Of(context[i]), context[j]))
                    return false;
            }
            Bits.Set(scratch, Atoms.Length + i);
        }
        return true;
    }

    /// <summary>Adds the outcome in <see cref="scratch"/>. If it breaks a mutex, the whole transition cannot be real.</summary>
    private bool TryAddOutcome(double probability)
    {
        task.Spend(70);
        int target = states.Find(scratch);
        if (target < 0)
        {
            foreach (int atom in Bits.Ones(scratch))
            {
                if (Bits.Overlap(scratch, projector.ExcludedBy(Atoms[atom])))
                    return false;
            }
            target = states.Intern(scratch);
        }
        foreach (ref var outcome in CollectionsMarshal.AsSpan(outcomes))
        {
            if (outcome.Target != target)
                continue;
            outcome.Probability += probability;
            return true;
        }
        outcomes.Add((target, probability));
        return true;
    }

    private void EndTransition(int source, int label)
    {
        double leave = 0;
        bool stays = false;
        foreach (var (target, probability) in outcomes)
        {
            stays |= target == source;
            if (target == source || probability == 0)
                continue;
            Steps.Add(target, probability);
            leave += probability;
        }
        Idles[label] |= leave == 0;
        if (leave == 0)
            return;
        budget.Grow(ref transitions, Steps.RowCount + 1L);
        transitions[Steps.RowCount] = new(source, label, leave, stays);
        Steps.EndRow();
    }

    /// <param name="Source">The state that it is taken in.</param>
    /// <param name="Label">Its label.</param>
    /// <param name="Leave">The chance that it leads to another state.</param>
    /// <param name="MayStay">Whether it has an outcome that does not.</param>
    internal readonly record struct Transition(int Source, int Label, double Leave, bool MayStay);
}
