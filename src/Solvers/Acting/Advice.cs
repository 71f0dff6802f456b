namespace CoGNeRe.Solvers;

/// <summary>Where an <see cref="Advice"/> comes from.</summary>
public enum AdviceSource
{
    /// <summary>The policy covers the state.</summary>
    Policy,

    /// <summary>It does not, so the advice was planned on the spot.</summary>
    Replanned,

    /// <summary>The state is a goal, and nothing is left to do.</summary>
    Goal,
}

/// <summary>What to do in one state.</summary>
/// <param name="Source">Where it comes from.</param>
/// <param name="Rule">The state's rule. At a goal it has no choices.</param>
/// <param name="Action">
/// The action to take, drawn if the rule mixes several. Null at a goal, and where the advice is to give up.
/// </param>
public sealed record Advice(AdviceSource Source, PolicyRule Rule, string? Action)
{
    /// <summary>For replanned advice, the figures of the new policy from this state on.</summary>
    public Snapshot? Replanned { get; init; }

    /// <summary>Whether the advice is replanned and may be worse, or riskier, than the request allows.</summary>
    public bool OutsideGuarantees => Warnings.Count > 0;

    /// <summary>Why the advice is outside the guarantees.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    internal static Advice Draw(AdviceSource source, PolicyRule rule, Random random)
    {
        double left = rule.Choices.Count > 1 ? random.NextDouble() : 0;
        foreach (var choice in rule.Choices)
        {
            if ((left -= choice.Probability) < 0)
                return new(source, rule, choice.Action);
        }
        return new(source, rule, rule.Choices is [.., var last] ? last.Action : null);
    }
}
