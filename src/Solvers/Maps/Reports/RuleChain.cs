using CoGNeRe.Planning.Evaluation;
using CoGNeRe.Planning.Kinds.Maps;
using CoGNeRe.Planning.Kinds.Maps.Missions;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Solvers.Maps.Reports;

/// <summary>What following the rules from a state leads to.</summary>
/// <param name="GoalProbability">The chance of reaching a goal by the rules alone.</param>
/// <param name="OpenProbability">The chance of coming to a state that has no rule.</param>
/// <param name="MeanSeconds">The mean time to the goal, given that it is reached. 0 if it never is.</param>
/// <param name="Cost">The expected cost of all the actions until the run ends.</param>
internal readonly record struct Prospect(double GoalProbability, double OpenProbability, double MeanSeconds, double Cost);

/// <summary>
/// A mission's rules as a Markov chain whose nodes are the rules. It only reads what its space already holds, so any thread may
/// use it while a solver goes on in that space. It never changes.
/// </summary>
internal sealed class RuleChain
{
    public const int NoRule = -1;

    private readonly StateId[] states;
    private readonly Share[] shares;
    private readonly int[] firstShare;
    private readonly int[] ruleOfState;
    private readonly Lazy<(AbsorbingChain Chain, Prospect[] Prospects)> solved;

    /// <summary>The rules of situations that differ only in the battery's level, by rising level.</summary>
    private readonly Lazy<Dictionary<Situation, int[]>> rulesByPlace;

    private RuleChain(PolicyTable table, ReadOnlySpan<StateId> candidates)
    {
        Space = (MapSpace)table.Space;
        ruleOfState = new int[Space.StateCount];
        Array.Fill(ruleOfState, NoRule);
        var (decided, drawn, starts) =
            (new List<StateId>(candidates.Length), new List<Share>(candidates.Length), new List<int> { 0 });
        foreach (var state in candidates)
        {
            if (Space.IsGoal(state) || (table[state] == Decision.Undefined && Space.HasChoices(state)))
                continue;
            ruleOfState[state] = decided.Count;
            decided.Add(state);
            drawn.AddRange(table[state] == Decision.Mixed ? table.Mixture(state) : [new(table[state], 1)]);
            starts.Add(drawn.Count);
        }
        (states, shares, firstShare) = ([.. decided], [.. drawn], [.. starts]);
        (solved, rulesByPlace) = (new(Solve), new(Index));
    }

    public MapSpace Space { get; }

    public Mission Mission => Space.Mission;

    public int Count => states.Length;

    /// <summary>The chain, with its strongly connected components.</summary>
    public AbsorbingChain Chain => solved.Value.Chain;

    /// <summary>The rules of the policy that an evaluator has just evaluated.</summary>
    public static RuleChain Of(PolicyTable policy, PolicyEvaluator evaluator) => new(policy, evaluator.Envelope);

    /// <summary>All the rules of a policy, whether or not the start leads to them.</summary>
    /// <exception cref="InputException">A rule names a state or an action that the mission does not have.</exception>
    public static RuleChain Of(MapProblem problem, Policy policy, Budget budget)
    {
        var table = new PolicyTable(problem.CreateSpaceFor(policy, budget));
        var (space, listed) = (table.Space, new StateIndex(table.Space));
        foreach (var rule in policy.Rules)
        {
            var state = space.Find(rule.State);
            if (listed.Add(state) < listed.Count - 1 || space.IsGoal(state))
                continue;
            Share[] drawn =
                [.. rule.Choices.Select(choice => new Share(DecisionFor(space, state, choice.Action), choice.Probability))];
            if (drawn.Length > 1)
                table.Mix(state, drawn);
            else
                table[state] = drawn is [var only] ? only.Decision : Decision.GiveUp;
        }
        return new(table, listed.Members);
    }

    public Situation SituationOf(int rule) => Space.SituationOf(states[rule]);

    /// <summary>What a rule draws from. A share that is no choice gives up.</summary>
    public ReadOnlySpan<Share> SharesOf(int rule) => shares.AsSpan(firstShare[rule]..firstShare[rule + 1]);

    /// <summary>The rule of a state, or <see cref="NoRule"/>.</summary>
    public int RuleOf(StateId state) => state < ruleOfState.Length ? ruleOfState[state] : NoRule;

    public Prospect ProspectOf(int rule) => solved.Value.Prospects[rule];

    /// <summary>The action of a share.</summary>
    public MapAction ActionOf(Share share) => share.Decision.IsChoice ? Space.ActionOf(share.Decision.Choice) : default;

    /// <summary>Draws one of a rule's shares.</summary>
    public Share Draw(int rule, Random random)
    {
        var options = SharesOf(rule);
        double left = options.Length > 1 ? random.NextDouble() : 0;
        foreach (var share in options)
        {
            if ((left -= share.Probability) < 0)
                return share;
        }
        return options[^1];
    }

    /// <summary>
    /// The rule for a situation, or <see cref="NoRule"/>. More charge is never worse, so the rule of the next lower level is
    /// safe. It is taken if the difference cannot matter, is one that grouping the levels explains, or changes nothing in the
    /// next rule up.
    /// </summary>
    public int Find(in Situation at)
    {
        if (at.IsStranded)
            return NoRule;
        var key = at with { Known = Space.Merging?.Merge(at.Place, at.Known) ?? at.Known, Level = 0 };
        if (!rulesByPlace.Value.TryGetValue(key, out int[]? rules))
            return NoRule;
        int above = 0;
        for (int end = rules.Length; above < end;)
        {
            (above, end) = (above + end) / 2 is var middle && SituationOf(rules[middle]).Level <= at.Level
                ? (middle + 1, end)
                : (above, middle);
        }
        if (above == 0)
            return NoRule;
        int rule = rules[above - 1], surplus = at.Level - SituationOf(rule).Level;
        if (surplus == 0 || Mission.Battery is not { } battery)
            return rule;
        var action = ActionOf(SharesOf(rule)[0]);
        if (SharesOf(rule).Length > 1 || action.Kind == ActionKind.GiveUp
            || (action.Kind == ActionKind.Charge && !Mission.MayCharge(at)))
        {
            return NoRule;
        }
        return surplus <= battery.Leeway || (above < rules.Length && ActionOf(SharesOf(rules[above])[0]) == action)
            ? rule
            : NoRule;
    }

    private static Decision DecisionFor(StateSpace space, StateId state, string? action)
    {
        foreach (var choice in space.Choices(state))
        {
            if (space.ActionName(space.Action(choice)) == action)
                return choice;
        }
        return action is null || space.IsIdleAction(state, action)
            ? Decision.GiveUp
            : throw new InputException(
                $"The policy's action {Quote(action)} cannot be taken in state {Quote($"{space.Describe(state)}")}.");
    }

    private Dictionary<Situation, int[]> Index() => Enumerable.Range(0, Count).OrderBy(rule => SituationOf(rule).Level)
        .GroupBy(rule => SituationOf(rule) with { Level = 0 }).ToDictionary(group => group.Key, group => group.ToArray());

    private (AbsorbingChain, Prospect[]) Solve()
    {
        var chain = new AbsorbingChain(Budget.Unlimited);
        double[] goal = new double[Count], open = new double[Count], time = new double[Count], cost = new double[Count];
        for (int rule = 0; rule < Count; rule++)
        {
            double exit = 0;
            foreach (var (decision, share) in SharesOf(rule))
            {
                exit += decision.IsChoice ? 0 : share;
                cost[rule] += decision.IsChoice ? share * Space.Cost(decision.Choice) : 0;
                foreach (var (target, probability) in decision.IsChoice ? Space.Outcomes(decision.Choice) : [])
                {
                    if (RuleOf(target) != NoRule)
                    {
                        chain.AddStep(RuleOf(target), share * probability);
                        continue;
                    }
                    exit += share * probability;
                    if (!Space.SituationOf(target).IsStranded)
                        (Space.IsGoal(target) ? goal : open)[rule] += share * probability;
                }
            }
            chain.EndNode(exit);
        }
        chain.Decompose();
        Array.ForEach([goal, open, cost], values => chain.Values(values, trapValue: 0));
        // An action's seconds count towards the time of the runs that go on to succeed.
        for (int rule = 0; rule < Count; rule++)
        {
            foreach (var (decision, share) in SharesOf(rule))
            {
                foreach (var (target, probability) in decision.IsChoice ? Space.Outcomes(decision.Choice) : [])
                {
                    double succeeds = Space.IsGoal(target) ? 1 : RuleOf(target) == NoRule ? 0 : goal[RuleOf(target)];
                    time[rule] += share * probability * succeeds * Space.Cost(decision.Choice);
                }
            }
        }
        chain.Values(time, trapValue: 0);
        return (chain, [.. goal.Select(
            (chance, rule) => new Prospect(Math.Min(1, chance), open[rule], chance > 0 ? time[rule] / chance : 0, cost[rule]))]);
    }
}
