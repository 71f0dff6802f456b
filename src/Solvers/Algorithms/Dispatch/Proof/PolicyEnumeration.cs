using CoGNeRe.Planning.Kinds.Fleets;
using CoGNeRe.Solvers.Algorithms.Dispatch.Pricing;

namespace CoGNeRe.Solvers.Algorithms.Dispatch.Proof;

/// <summary>
/// Lists the policies of one pair whose priced cost is within a limit, and that no other beats in both cost and loads. The search
/// is depth first, and picks a policy for each outcome of a step separately. Where two outcomes meet again it may therefore act
/// in two ways in one state. Such a result is no policy, but it still bounds those that it beats.
/// </summary>
internal sealed class PolicyEnumeration(PairSpace pair, Prices prices, double penalty, long mostWork)
{
    /// <summary>The search recurses once for each step of a run, and must fit a thread's stack.</summary>
    private const int LongestRun = 300;

    private static readonly Plan AtGoal = new(0, 0, []);

    private readonly HashSet<StateId> behind = [];

    /// <summary>The plans from states that cannot get back to those behind them, and so do not depend on them.</summary>
    private readonly Dictionary<StateId, (double Limit, List<Plan> Plans)> known = [];
    private readonly double[] values = [.. pair.States.Select(state => pair.Space.IsGoal(state) ? 0 : penalty)];
    private bool isTooDeep;

    /// <summary>The backups and the comparisons of plans so far.</summary>
    public long Work { get; private set; }

    private bool HasFailed => isTooDeep || Work > mostWork;

    /// <summary>Null if there are too many, or if a policy may come back to a state.</summary>
    public List<Candidate>? TryList(double limit)
    {
        if (pair.HasRecurrence || !TryFindValues())
            return null;
        var plans = From(pair.Space.Initial, limit * (1 + Tolerances.ValueTie));
        return HasFailed ? null : [.. plans.Where(plan => plan.Cost < penalty).Select(MakeCandidate)];
    }

    private static Load[] Sum(Load[] own, double chance, Load[] later) => later.Length == 0 ? own :
    [
        .. own.Concat(later.Select(load => load with { Crossings = chance * load.Crossings })).GroupBy(load => load.Entry)
            .Select(same => new Load(same.Key, same.Sum(load => load.Crossings))).OrderBy(load => load.Entry),
    ];

    /// <summary>Sweeps until no step improves on any value. Values that pass that check are lower bounds.</summary>
    private bool TryFindValues()
    {
        StateId[] order = [.. pair.States];
        for (bool hasChanged = true; hasChanged && !HasFailed; Work += pair.Space.ChoiceCount)
        {
            pair.Space.Budget.Check();
            hasChanged = false;
            Array.Reverse(order);
            foreach (var state in order)
            {
                foreach (var step in pair[state])
                {
                    if (prices.Of(step.Loads) + step.Cost + ValueAfter(step) is var value && value < values[state])
                        (values[state], hasChanged) = (value, true);
                }
            }
        }
        return !HasFailed;
    }

    private double ValueAfter(Step step)
    {
        double sum = 0;
        foreach (var (target, probability) in step.Outcomes)
            sum += probability * values[target];
        return sum;
    }

    private List<Plan> From(StateId state, double limit)
    {
        if (pair.Space.IsGoal(state))
            return [AtGoal];
        isTooDeep |= behind.Count == LongestRun;
        if (HasFailed || !behind.Add(state))
            return [];
        pair.Space.Budget.CheckEvery(Work++);
        List<Plan> found = limit >= penalty ? [new(penalty, penalty, []) { State = state, Decision = Decision.GiveUp }] : [];
        foreach (var step in pair[state])
        {
            double rest = ValueAfter(step), priced = step.Cost + prices.Of(step.Loads), slack = limit - priced - rest;
            List<Plan> partial = slack < 0 ? [] : [new(step.Cost, priced, step.Loads) { State = state, Decision = step.Choice }];
            foreach (var (target, chance) in step.Outcomes.TakeWhile(_ => partial.Count > 0))
            {
                double room = limit - (rest -= chance * values[target]);
                var later = After(state, target, values[target] + (slack / chance));
                if ((Work += (long)partial.Count * later.Count) > mostWork)
                    return [];
                partial = Undominated(
                    from plan in partial
                    from next in later
                    where plan.Priced + (chance * next.Priced) <= room
                    select plan with
                    {
                        Cost = plan.Cost + (chance * next.Cost),
                        Priced = plan.Priced + (chance * next.Priced),
                        Loads = Sum(plan.Loads, chance, next.Loads),
                        Next = [.. plan.Next, next],
                    });
            }
            found.AddRange(partial);
        }
        behind.Remove(state);
        return Undominated(found);
    }

    private List<Plan> After(StateId state, StateId target, double limit)
    {
        if (pair.CanReturn(target, state))
            return From(target, limit);
        if (!known.TryGetValue(target, out var entry) || entry.Limit < limit)
            known[target] = entry = (limit, From(target, limit));
        return entry.Plans;
    }

    private List<Plan> Undominated(IEnumerable<Plan> plans)
    {
        var kept = new List<Plan>();
        foreach (var plan in plans.OrderBy(plan => plan.Cost).TakeWhile(_ => !HasFailed))
        {
            pair.Space.Budget.Check();
            Work += kept.Count;
            if (!kept.Exists(cheaper => Load.AreWithin(cheaper.Loads, plan.Loads)))
                kept.Add(plan);
        }
        return kept;
    }

    private Candidate MakeCandidate(Plan whole)
    {
        var (decisions, isPolicy) = (new Dictionary<StateId, Decision>(), true);
        var seen = new HashSet<Plan>(ReferenceEqualityComparer.Instance) { AtGoal };
        for (var open = new Stack<Plan>([whole]); open.TryPop(out var plan);)
        {
            if (!seen.Add(plan))
                continue;
            isPolicy &= decisions.TryAdd(plan.State, plan.Decision) || decisions[plan.State] == plan.Decision;
            Array.ForEach(plan.Next, open.Push);
        }
        var column = new Column(pair.Robot, pair.Mission, whole.Cost, whole.Loads) { SpellOut = () => pair.RulesOf(decisions) };
        return new(column, column.Loads, isPolicy);
    }

    /// <summary>What to do in a state, and a plan for each outcome of that.</summary>
    private sealed record Plan(double Cost, double Priced, Load[] Loads)
    {
        public StateId State { get; init; }

        public Decision Decision { get; init; }

        public Plan[] Next { get; init; } = [];
    }
}
