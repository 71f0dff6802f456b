using CoGNeRe.Planning.Kinds.Ppddl.Grounding;

namespace CoGNeRe.Solvers.Heuristics.Counters;

/// <summary>
/// A bound for tasks in which every step may undo goals at random, as where machines fail while another is repaired. It abstracts
/// a state to the number of goal literals that hold. Independent losses are then one binomial draw, so an action's outcomes are
/// never listed, however many there are.
/// </summary>
internal sealed class GoalCountHeuristic
{
    /// <summary>A sweep takes time quadratic in the goal's size.</summary>
    private const int MostGoals = 512;

    private readonly int[] goals;

    /// <summary>By the number of goal literals that hold, a bound. It never rises with that number.</summary>
    private readonly double[] values;

    private GoalCountHeuristic(int[] goals, List<Gain> gains, double penalty, long work, Budget budget)
    {
        (this.goals, values) = (goals, new double[goals.Length + 1]);

        // Values rise from 0, so they are bounds wherever the sweeps stop.
        long workPerSweep = 2L * gains.Count * goals.Length * goals.Length;
        for (bool isRising = true; isRising && work > 0; work -= workPerSweep)
        {
            isRising = false;
            for (int count = 0; count < goals.Length; count++)
            {
                budget.Check();
                double best = count == 0 ? penalty : values[count - 1];
                foreach (var gain in gains)
                    best = Math.Min(best, ValueOf(gain, count));
                isRising |= best > values[count] * (1 + Tolerances.FinalBound);
                values[count] = best;
            }
        }
    }

    /// <summary>The heuristic, or null unless every action that may achieve a goal puts others at risk.</summary>
    public static GoalCountHeuristic? TryBuild(GroundTask task, double[] costs, double penalty, long work, Budget budget)
    {
        if (task.Axioms is not null || task.Goal.Literals.Length is 0 or > MostGoals)
            return null;
        HashSet<Gain> gains = [];
        for (int action = 0; action < costs.Length; action++)
        {
            budget.CheckEvery(action);
            if (GainOf(task.Goal, task.Actions[action].Effect, costs[action]) is not { } gain)
                continue;
            if (gain.Exposed == 0)
                return null;
            gains.Add(gain);
        }
        return new(task.Goal.Literals, [.. gains], penalty, work, budget);
    }

    public double Of(ReadOnlySpan<ulong> state)
    {
        int count = 0;
        foreach (int literal in goals)
            count += Literal.Holds(literal, state) ? 1 : 0;
        return values[count];
    }

    /// <summary>Null for an action that achieves no goal, and so is of no use here.</summary>
    private static Gain? GainOf(Condition goal, Effect effect, double cost)
    {
        List<int> set = [];
        effect.CollectLiterals(set);
        var achieved = set.Where(goal.Requires).ToHashSet();
        if (achieved.Count == 0)
            return null;
        Dictionary<int, double> risks = [];
        foreach (var lottery in effect.Lotteries)
        {
            // An add beats a delete, so only a literal that the action never achieves is surely lost.
            if (lottery is [{ Body: { Literals: [int undone], Conditionals: [], Lotteries: [] } } loss, var idle]
                && idle.Body == Effect.None && goal.Requires(Literal.Negate(undone))
                && !achieved.Contains(Literal.Negate(undone)))
            {
                risks[undone] = Math.Max(risks.GetValueOrDefault(undone), loss.Probability);
            }
        }
        return new(cost, achieved.Count, ChanceOfAny(effect, achieved), risks.Count, risks.Values.DefaultIfEmpty().Min());
    }

    /// <summary>At least the chance that an effect sets one of some literals.</summary>
    private static double ChanceOfAny(Effect effect, HashSet<int> literals) => Math.Min(1,
        (effect.Literals.Any(literals.Contains) ? 1 : 0)
        + effect.Conditionals.Sum(conditional => ChanceOfAny(conditional.Body, literals))
        + effect.Lotteries.Sum(lottery => lottery.Sum(branch => branch.Probability * ChanceOfAny(branch.Body, literals))));

    private double ValueOf(Gain gain, int count)
    {
        // An action is of use only while a literal that it achieves is false. The other safe literals are taken to hold.
        int atRisk = Math.Max(0, count - (goals.Length - gain.Exposed - 1));
        double total = gain.Cost, chance = Math.Pow(1 - gain.Risk, atRisk);
        for (int lost = 0; lost <= atRisk; chance *= gain.Risk / (1 - gain.Risk) * (atRisk - lost) / ++lost)
        {
            double gained = values[Math.Min(goals.Length, count - lost + gain.Most)];
            total += chance * ((gain.Chance * gained) + ((1 - gain.Chance) * values[count - lost]));
        }
        return double.IsFinite(total) ? total : 0;
    }

    /// <summary>What an action does to the count, at best.</summary>
    /// <param name="Cost">The least that it costs.</param>
    /// <param name="Most">The most goal literals that it achieves.</param>
    /// <param name="Chance">The chance that it achieves any.</param>
    /// <param name="Exposed">How many other goal literals it may undo, each by a draw of its own.</param>
    /// <param name="Risk">The least chance of those draws.</param>
    private sealed record Gain(double Cost, int Most, double Chance, int Exposed, double Risk);
}
