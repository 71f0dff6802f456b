namespace CoGNeRe.Planning;

/// <summary>
/// What to do in each state that the policy can reach and has decided. It never changes, and threads may share it.
/// </summary>
public sealed class Policy
{
    private readonly Lazy<IReadOnlyList<PolicyRule>> rules;

    /// <summary>A policy from its rules.</summary>
    /// <param name="rules">One rule per decided state.</param>
    /// <param name="merged">Whether the rules' states list only the atoms that still matter.</param>
    public Policy(IReadOnlyList<PolicyRule> rules, bool merged = false)
    {
        this.rules = new(rules);
        Merged = merged;
    }

    /// <summary>Spelling out states is slow, so it is left to whichever thread first reads <see cref="Rules"/>.</summary>
    internal Policy(Func<IReadOnlyList<PolicyRule>> describe, bool merged)
    {
        rules = new(describe);
        Merged = merged;
    }

    /// <summary>The policy of several agents. It has no rules of its own.</summary>
    internal Policy(IJointPolicy joint)
        : this([]) => Joint = joint;

    /// <summary>One rule per decided state. A solver lists them breadth first from the initial state.</summary>
    public IReadOnlyList<PolicyRule> Rules => rules.Value;

    /// <summary>Whether the rules' states list only the atoms that still matter.</summary>
    public bool Merged { get; }

    internal IJointPolicy? Joint { get; }
}

/// <summary>What to do in one state.</summary>
/// <param name="State">The state.</param>
/// <param name="Choices">One choice with probability 1, or under constraints several to draw from.</param>
public sealed record PolicyRule(StateDescription State, IReadOnlyList<PolicyChoice> Choices);

/// <summary>One way to act in a state.</summary>
/// <param name="Action">The action's name, or null to give up.</param>
/// <param name="Probability">How often to act this way.</param>
public readonly record struct PolicyChoice(string? Action, double Probability);
