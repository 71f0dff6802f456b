using System.Text.Json.Serialization;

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

/// <summary>One move of a route.</summary>
/// <param name="Node">The node that it leads to.</param>
/// <param name="Edge">The map file's own id for the edge, or null if its format has none.</param>
public sealed record RouteStep(string Node, string? Edge);

/// <summary>What is left of a mission.</summary>
/// <param name="GoalProbability">The chance that it succeeds from here.</param>
/// <param name="MeanSeconds">Its mean time from here, given that it succeeds. Null if it never does.</param>
public sealed record Remaining(double GoalProbability, double? MeanSeconds)
{
    /// <summary>True if the figures come from a few simulated runs, because the rules leave cases open.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Simulated { get; init; }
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

    /// <summary>On a map: the chance of success and the time from this state on.</summary>
    public Remaining? Remaining { get; init; }

    /// <summary>On a map: the moves that the robot can drive before it has to ask again, starting with the action.</summary>
    public IReadOnlyList<RouteStep>? Route { get; init; }

    /// <summary>On a map: the likeliest moves after the route.</summary>
    public IReadOnlyList<RouteStep>? Horizon { get; init; }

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
