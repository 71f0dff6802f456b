namespace CoGNeRe.Planning.Evaluation;

/// <summary>
/// Exact evaluation of partial, improper and looping policies. The states that a policy can reach, its envelope, form a
/// Markov chain, and the expected number of visits to each gives every figure. The other members describe the policy
/// that was last evaluated.
/// </summary>
internal sealed class PolicyEvaluator(StateSpace space)
{
    private readonly AbsorbingChain chain = new(space.Budget);

    /// <summary>The envelope without its goals, breadth first. A state's place here is its node in the chain.</summary>
    private readonly StateIndex envelope = new(space);
    private Decision[] decisions = [];
    private double[] visits = [];

    /// <summary>The states other than goals that the policy can reach, breadth first.</summary>
    public ReadOnlySpan<StateId> Envelope => envelope.Members;

    /// <summary>
    /// Per state of <see cref="Envelope"/>, how often a run acts there; where runs end, the chance of ending there.
    /// </summary>
    public ReadOnlySpan<double> Visits => visits.AsSpan(0, envelope.Count);

    /// <summary>What <see cref="Evaluate"/> last returned.</summary>
    public PolicyFigures? Figures { get; private set; }

    /// <summary>The number of rules that <see cref="Freeze"/> gives.</summary>
    public int RuleCount { get; private set; }

    /// <summary>Whether the policy is defined wherever it can go, however unlikely that is.</summary>
    public bool IsClosed { get; private set; }

    /// <summary>Whether the policy can enter states that it never leaves.</summary>
    public bool HasTrap => chain.HasTrap;

    /// <summary>The states that the policy can reach but has not decided, with the chance of reaching each.</summary>
    public IEnumerable<(StateId State, double Probability)> OpenStates =>
        Enumerable.Range(0, envelope.Count)
            .Where(node => decisions[node] == Decision.Undefined)
            .Select(node => (envelope[node], visits[node]));

    public PolicyFigures Evaluate(PolicyTable policy)
    {
        Figures = null;
        BuildChain(policy);
        space.Budget.Grow(ref visits, envelope.Count + 1L);
        Array.Clear(visits, 0, envelope.Count);
        visits[0] = 1;
        chain.Visits(visits);
        return Figures = AddUp(policy);
    }

    /// <summary>
    /// The policy's rules, safe from later changes to <paramref name="policy"/>, which must be the one last evaluated.
    /// </summary>
    public Policy Freeze(PolicyTable policy)
    {
        var states = new StateId[RuleCount];
        var starts = new int[RuleCount + 1];
        var actions = new List<(int? Action, double Probability)>(RuleCount);
        for (int node = FirstRule, rule = 0; node < envelope.Count; node++)
        {
            if (decisions[node] == Decision.Undefined)
                continue;
            var sole = new Share(decisions[node], 1);
            foreach (var (decision, probability) in Shares(policy, node, in sole))
                actions.Add((decision.IsChoice ? space.Action(decision.Choice) : null, probability));
            states[rule] = envelope[node];
            starts[++rule] = actions.Count;
        }
        return Describe(space, states, starts, actions);
    }

    /// <summary>The states where the policy gives up, at least sometimes, although there is something to do.</summary>
    public StateId[] GiveUps(PolicyTable policy)
    {
        var states = new List<StateId>();
        for (int node = 0; node < envelope.Count; node++)
        {
            var sole = new Share(decisions[node], 1);
            foreach (var share in Shares(policy, node, in sole))
            {
                if (share.Decision == Decision.GiveUp && policy[envelope[node]] != Decision.Undefined)
                    states.Add(envelope[node]);
            }
        }
        return [.. states];
    }

    private int FirstRule => space.StartsByChance ? 1 : 0;

    private static Policy Describe(
        StateSpace space, StateId[] states, int[] starts, List<(int? Action, double Probability)> actions)
    {
        return new(() => [.. Enumerable.Range(0, states.Length).Select(Rule)], space.MergesStates);

        PolicyRule Rule(int rule)
        {
            var choices = new PolicyChoice[starts[rule + 1] - starts[rule]];
            for (int i = 0; i < choices.Length; i++)
            {
                var (action, probability) = actions[starts[rule] + i];
                choices[i] = new(action is { } taken ? space.ActionName(taken) : null, probability);
            }
            return new(space.Describe(states[rule]), choices);
        }
    }

    private ReadOnlySpan<Share> Shares(PolicyTable policy, int node, ref readonly Share sole) =>
        decisions[node] == Decision.Mixed ? policy.Mixture(envelope[node]) : new(in sole);

    private void BuildChain(PolicyTable policy)
    {
        chain.Clear();
        envelope.Clear();
        (RuleCount, IsClosed) = (0, true);
        if (!space.IsGoal(space.Initial))
            envelope.Add(space.Initial);
        for (int node = 0; node < envelope.Count; node++)
        {
            space.Budget.Grow(ref decisions, node + 1L);
            var sole = new Share(decisions[node] = Decide(policy, node), 1);
            IsClosed &= sole.Decision != Decision.Undefined;
            RuleCount += sole.Decision != Decision.Undefined && node >= FirstRule ? 1 : 0;
            double exit = 0;
            foreach (var (decision, share) in Shares(policy, node, in sole))
            {
                if (!decision.IsChoice)
                {
                    exit += share;
                    continue;
                }
                foreach (var (target, probability) in space.Outcomes(decision.Choice))
                {
                    if (space.IsGoal(target))
                        exit += share * probability;
                    else
                        chain.AddStep(envelope.Add(target), share * probability);
                }
            }
            chain.EndNode(exit);
        }
        chain.Decompose();
    }

    private Decision Decide(PolicyTable policy, int node)
    {
        var state = envelope[node];
        if (node < FirstRule)
            return space.Choices(state)[0];
        if (policy[state] != Decision.Undefined)
            return policy[state];
        // A policy that gives up before the initial state is drawn gives up in whichever state that is.
        bool gaveUp = space.StartsByChance && policy[space.Initial] == Decision.GiveUp;
        return gaveUp || !space.HasChoices(state) ? Decision.GiveUp : Decision.Undefined;
    }

    private PolicyFigures AddUp(PolicyTable policy)
    {
        double goal = envelope.Count == 0 ? 1 : 0, deadEnd = 0, replan = 0, cost = 0;
        var use = new double[space.ResourceNames.Count];
        for (int node = 0; node < envelope.Count; node++)
        {
            var sole = new Share(decisions[node], 1);
            foreach (var (decision, share) in Shares(policy, node, in sole))
            {
                double flow = share * visits[node];
                if (decision == Decision.Undefined)
                {
                    replan += flow;
                }
                else if (decision == Decision.GiveUp || chain.IsTrapped(node))
                {
                    deadEnd += flow;
                }
                else
                {
                    cost += flow * space.Cost(decision.Choice);
                    for (int r = 0; r < use.Length; r++)
                        use[r] += flow * space.ResourceUse(decision.Choice)[r];
                    foreach (var (target, probability) in space.Outcomes(decision.Choice))
                        goal += space.IsGoal(target) ? flow * probability : 0;
                }
            }
        }
        // The three differ from 1 by rounding alone. Dividing makes a sure policy read exactly 1.
        double total = goal + deadEnd + replan;
        var resources = space.ResourceNames.Zip(use).ToDictionary();
        return new(goal / total, deadEnd / total, replan / total, cost, resources);
    }
}
