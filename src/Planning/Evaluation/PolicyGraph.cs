namespace CoGNeRe.Planning.Evaluation;

/// <summary>What becomes of a run in a state.</summary>
internal enum StateRole
{
    Acts,
    Goal,
    DeadEnd,

    /// <summary>The policy is undefined here.</summary>
    Open,
}

/// <summary>A state that the policy can reach.</summary>
/// <param name="Label">The state in the problem's words.</param>
/// <param name="Role">What happens there.</param>
/// <param name="GiveUpShare">How often a policy that acts here gives up instead.</param>
internal sealed record GraphState(string Label, StateRole Role, double GiveUpShare);

/// <summary>One outcome of one action, between positions in the list of states.</summary>
/// <param name="From">Where the action is taken.</param>
/// <param name="To">Where it leads.</param>
/// <param name="Action">The action's name.</param>
/// <param name="Share">How often the policy takes the action there.</param>
/// <param name="Probability">The chance of this outcome if it does.</param>
internal sealed record GraphStep(int From, int To, string Action, double Share, double Probability);

/// <summary>A policy as states, breadth first from the initial one, and the steps between them.</summary>
/// <param name="States">The states.</param>
/// <param name="Steps">The steps, in the order of the states that they leave.</param>
internal sealed record PolicyGraph(IReadOnlyList<GraphState> States, IReadOnlyList<GraphStep> Steps)
{
    public static PolicyGraph Of(BoundPolicy policy)
    {
        var space = policy.Space;
        var (states, steps) = (new List<GraphState>(), new List<GraphStep>());
        var reached = new StateIndex(space);
        reached.Add(space.Initial);
        for (int from = 0; from < reached.Count; from++)
        {
            space.Budget.CheckEvery(from);
            var state = reached[from];
            var shares = policy.SharesAt(state);
            bool isDraw = from == 0 && space.StartsByChance;
            var role = space.IsGoal(state) ? StateRole.Goal
                : shares.Any(share => share.Decision.IsChoice) ? StateRole.Acts
                : shares.Length == 0 && space.HasChoices(state) ? StateRole.Open
                : StateRole.DeadEnd;
            double givesUp = role == StateRole.Acts
                ? shares.Where(share => !share.Decision.IsChoice).Sum(share => share.Probability)
                : 0;
            states.Add(new(isDraw ? "start" : space.Describe(state).ToString() ?? "", role, givesUp));
            foreach (var (decision, share) in shares.Where(share => share.Decision.IsChoice))
            {
                string action = space.ActionName(space.Action(decision.Choice));
                foreach (var (target, probability) in space.Outcomes(decision.Choice))
                    steps.Add(new(from, reached.Add(target), action, share, probability));
            }
        }
        return new(states, steps);
    }
}
