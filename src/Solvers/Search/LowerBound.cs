using System.Runtime.CompilerServices;
using CoGNeRe.Solvers.Heuristics;

namespace CoGNeRe.Solvers.Search;

/// <summary>
/// The function W that pricing uses as the duals of rows not yet in the master: it starts from an estimate and only
/// rises, by Bellman backups. If the estimate is admissible then so is W, at every moment.
/// </summary>
/// <remarks>
/// Since W only rises, a choice's last computed value stays a lower bound on its present one. A backup therefore looks
/// only at choices that could still be the best, and a successor is estimated only once its choice can matter, in the
/// manner of CG-iLAO* (Schmalz and Trevizan, 2024).
/// </remarks>
internal sealed class LowerBound(StateSpace space, CostModel costs, IHeuristic estimate)
{
    /// <summary>
    /// Values this close, relatively, differ by rounding alone. The greedy choice is not changed on such a difference.
    /// </summary>
    public const double Tie = 1e-12;

    private double penalty = costs.Penalty;

    /// <summary>W per state. A set sign bit marks a bound that the present estimate has not been asked about.</summary>
    private double[] values = [];
    private double[] choiceValues = [];
    private long ownEffort;

    public StateSpace Space => space;

    public CostModel Costs => costs;

    /// <summary>In each state that has been backed up, a decision that is best for W as it then stood.</summary>
    public PolicyTable Greedy { get; } = new(space);

    /// <summary>Roughly how many nanoseconds have gone into estimates.</summary>
    public long EstimateEffort { get; private set; }

    /// <summary>Roughly how many nanoseconds have gone into backups.</summary>
    public long BackupEffort => ownEffort;

    public double this[StateId state]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => state < values.Length && !double.IsNegative(values[state]) ? values[state] : Estimate(state);
    }

    /// <summary>Whether giving up in a state is known to be as good as anything.</summary>
    public bool IsHopeless(StateId state) => state < values.Length && Math.Abs(values[state]) >= penalty;

    /// <summary>Forgets all values and starts again under other costs, in the same memory.</summary>
    public void Restart(CostModel newCosts, IHeuristic newEstimate)
    {
        (costs, penalty, estimate) = (newCosts, newCosts.Penalty, newEstimate);
        Array.Fill(values, -0.0);
        Array.Clear(choiceValues);
        Greedy.Clear();
    }

    /// <summary>Has every state estimated again when it is next needed, keeping the higher of the two bounds.</summary>
    public void ReevaluateHeuristic()
    {
        foreach (ref double value in values.AsSpan())
            value = -Math.Abs(value);
    }

    /// <summary>Records a bound that was proved by other means, and the decision that attains it.</summary>
    public void Raise(StateId state, double value, Decision decision)
    {
        values[state] = Math.Min(penalty, Math.Max(this[state], value));
        Greedy[state] = IsHopeless(state) ? Decision.GiveUp : decision;
    }

    /// <summary>Backs up a state that is no goal, expanding it if need be. Returns by how much its value rose.</summary>
    public double Backup(StateId state)
    {
        double old = this[state], enough = old * (1 + Tie), best = penalty;
        var decision = Greedy[state];
        ownEffort += 10;
        if (old >= penalty)
        {
            Greedy[state] = Decision.GiveUp;
            return 0;
        }
        if (decision.IsChoice && (best = ValueOf(decision.Choice, penalty)) <= enough && best < penalty)
            return 0;
        var choices = space.Choices(state);
        ownEffort += choices.Count;
        space.Budget.Grow(ref choiceValues, space.ChoiceCount);
        double toBeat = best * (1 - Tie);
        foreach (var choice in choices)
        {
            if (choiceValues[choice] >= toBeat)
                continue;
            double value = ValueOf(choice, toBeat);
            if (value >= toBeat)
                continue;
            (best, toBeat, decision) = (value, value * (1 - Tie), choice);
            if (best <= enough)
                break;
        }
        Greedy[state] = best >= penalty ? Decision.GiveUp : decision;
        return (values[state] = Math.Clamp(best, old, penalty)) - old;
    }

    /// <summary>
    /// A choice's cost plus the expected W after it, with retries folded in. Any result from <paramref name="cutoff"/> up
    /// may be only a lower bound on that.
    /// </summary>
    public double ValueOf(ChoiceId choice, double cutoff)
    {
        space.Budget.Grow(ref values, space.StateCount, -0.0);
        space.Budget.Grow(ref choiceValues, space.ChoiceCount);
        var outcomes = space.Outcomes(choice);
        var (source, table) = (space.Source(choice), values);
        double sum = costs.Of(space, choice), leave = 0;
        bool isStale = false;
        foreach (var (target, probability) in outcomes)
        {
            if (target == source)
                continue;
            double value = table[target];
            isStale |= double.IsNegative(value);
            sum += probability * Math.Abs(value);
            leave += probability;
        }
        ownEffort += 8 + (4 * outcomes.Length);
        for (int i = 0; isStale && i < outcomes.Length && sum / leave < cutoff; i++)
        {
            var (target, probability) = outcomes[i];
            double stale = table[target];
            if (double.IsNegative(stale) && target != source)
                sum += probability * (Estimate(target) + stale);
        }
        return choiceValues[choice] = sum / leave;
    }

    private double Estimate(StateId state)
    {
        space.Budget.Grow(ref values, space.StateCount, -0.0);
        double known = Math.Abs(values[state]);
        if (known >= penalty || space.IsGoal(state))
            return values[state] = known;
        space.Budget.Check();
        EstimateEffort += estimate.WorkPerCall;
        return values[state] = Math.Min(penalty, Math.Max(known, estimate.Of(state)));
    }
}
