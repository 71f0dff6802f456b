using System.Text.Json.Serialization;
using CoGNeRe.Api.Execution;

namespace CoGNeRe.Api.Jobs;

/// <summary>An acceptable request. Further fields are the problem's sizes, whose names depend on its kind.</summary>
internal sealed record Validation
{
    /// <summary>What is odd about the input but does not stop it being solved.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>The objective that a job would have.</summary>
    public required Objective Objective { get; init; }

    /// <summary>For PPDDL, whether actions would cost what they declare or 1 each. Otherwise null.</summary>
    public required CostMode? Costs { get; init; }

    [JsonExtensionData]
    public Dictionary<string, object> Sizes { get; init; } = [];

    public static Validation Of(CheckedRequest accepted)
    {
        const string Unsized = "Grounding the problem takes more time or memory than a check may use, so its sizes are unknown. "
            + "A job would be accepted, and would ground it under its own limits.";
        var problem = accepted.Request.Problem;
        return new()
        {
            Warnings = accepted.Sizes is null ? [.. accepted.Request.Warnings, Unsized] : accepted.Request.Warnings,
            Objective = accepted.Request.Objective,
            Costs = problem.Costs,
            Sizes = accepted.Sizes?.ToDictionary(size => size.Key, size => (object)size.Value) ?? [],
        };
    }
}
