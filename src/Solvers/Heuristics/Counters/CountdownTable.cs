using CoGNeRe.Planning.Kinds.Ppddl.Grounding;
using CoGNeRe.Planning.Kinds.Ppddl.Reductions;
using CoGNeRe.Planning.Kinds.Ppddl.States;
using CoGNeRe.Solvers.Heuristics.Pdbs;

namespace CoGNeRe.Solvers.Heuristics.Counters;

/// <summary>
/// A pattern database that sees the counter: the optimal value of each state of an abstraction at each level of a
/// <see cref="Countdown"/>. Levels only fall, so they are solved one after another from the lowest, over transitions that are
/// stored once. Actions outside the pattern may run the counter down for free, so more left is never worse.
/// </summary>
internal sealed class CountdownTable
{
    /// <summary>
    /// Actions that leave the counter alone need sweeps. A level that has not settled after this many tells nothing.
    /// </summary>
    private const int MostSweeps = 40;

    private readonly Countdown counter;
    private readonly StateRegistry states;
    private readonly ulong[] mask, key;
    private readonly double[][] values;
    private readonly Budget budget;

    public CountdownTable(Abstraction abstraction, Countdown counter, double[] costs, double penalty, Budget parent)
    {
        (this.counter, budget) = (counter, new(parent, CancellationToken.None));
        key = new ulong[counter.Projection.Words];
        (mask, states) = abstraction.Index(key.Length, budget);
        values = new double[counter.LevelCount][];
        var options = OptionsOf(abstraction, costs);
        var below = counter.Steps.SelectMany(steps => steps).Where(step => step.To != step.From).Distinct()
            .ToLookup(step => step.From, step => step.To);
        for (int level = 0; level < values.Length; level++)
        {
            double[] own = values[level] = budget.Allocate<double>(abstraction.StateCount);
            for (int state = 0; state < own.Length; state++)
                own[state] = abstraction.IsGoal[state] ? 0 : penalty;
            foreach (int lower in below[level])
            {
                for (int state = 0; state < own.Length; state++)
                    own[state] = Math.Min(own[state], values[lower][state]);
            }
            Sweep(abstraction, options[level], level, staysOnLevel: false);

            // Values come down from the penalty, so they are bounds only once no sweep changes them.
            bool isFalling = options[level].Any(label => label.Exists(option => option.Level == level));
            for (int sweep = 0; isFalling && sweep < MostSweeps; sweep++)
                isFalling = Sweep(abstraction, options[level], level, staysOnLevel: true);
            if (isFalling)
                Array.Clear(own);
        }
    }

    /// <summary>About what building one takes, in the units of the <see cref="WorkClock"/>.</summary>
    public static long WorkOf(Abstraction abstraction, Countdown counter) =>
        counter.LevelCount * ((8L * abstraction.StateCount) + (6L * abstraction.Steps.EntryCount));

    /// <summary>The bound for a full state, or 0 if the table does not have it.</summary>
    public double Of(ReadOnlySpan<ulong> state)
    {
        Bits.And(key, state, mask);
        var (level, row) = (counter.LevelOf(state), states.Find(key));
        return level < 0 || row < 0 ? 0 : values[level][row];
    }

    /// <summary>Returns its memory to the budget.</summary>
    public void Discard() => budget.Release(budget.ChargedBytes);

    /// <summary>By level and label, the levels that the label's actions lead to, each with the least cost of that.</summary>
    private List<(int Level, double Cost)>[][] OptionsOf(Abstraction abstraction, double[] costs)
    {
        budget.Charge(64L * counter.LevelCount * abstraction.Labels.Count);
        var options =
            Array.ConvertAll(values, _ => abstraction.Labels.Select(_ => new List<(int Level, double Cost)>()).ToArray());
        for (int label = 0; label < abstraction.Labels.Count; label++)
        {
            budget.Check();
            foreach (int action in abstraction.Actions[label])
            {
                var steps = counter.IgnoresCounter.Contains(action)
                    ? Enumerable.Range(0, counter.LevelCount).Select(level => (From: level, To: level))
                    : counter.Steps[action];
                foreach (var (from, to) in steps)
                {
                    if (!options[from][label].Exists(known => known.Level == to && known.Cost <= costs[action]))
                        options[from][label].Add((to, costs[action]));
                }
            }
        }
        return options;
    }

    /// <summary>
    /// Lowers a level's values through the actions that leave it, or those that stay on it. Returns whether any fell.
    /// </summary>
    private bool Sweep(Abstraction abstraction, List<(int Level, double Cost)>[] options, int level, bool staysOnLevel)
    {
        var transitions = abstraction.Transitions;
        double[] own = values[level];
        bool hasFallen = false;
        for (int transition = transitions.Length - 1; transition >= 0; transition--)
        {
            budget.CheckEvery(transition);
            var (source, label, leave, mayStay) = transitions[transition];
            foreach (var (next, cost) in options[label])
            {
                if (next == level != staysOnLevel)
                    continue;
                double total = cost + abstraction.Steps.Dot(transition, values[next]);
                total = staysOnLevel ? total / leave : total + (mayStay ? Math.Max(0, 1 - leave) * values[next][source] : 0);
                if (total < own[source])
                    (own[source], hasFallen) = (total, true);
            }
        }
        return hasFallen;
    }
}
