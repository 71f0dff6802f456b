using System.Text.Json;

namespace CoGNeRe.Planning.Policies;

/// <summary>
/// The policies of several agents, with what ties them together. Each agent's own is an ordinary <see cref="Policy"/>, which the
/// caller reads and writes.
/// </summary>
internal interface IJointPolicy
{
    /// <summary>The rules of all the agents.</summary>
    int RuleCount { get; }

    /// <summary>Who does what, in a line each, for people.</summary>
    IEnumerable<(string Label, string Text)> Summary { get; }

    /// <summary>Writes its fields into an object that is open, and each agent's rules by the given means.</summary>
    void WriteFields(Utf8JsonWriter writer, Action<Utf8JsonWriter, Policy> writeRules);

    /// <summary>Writes a tag and then the policy, which <see cref="IJointPolicyKind.TryRestore"/> reads.</summary>
    void Store(IStateWriter writer, Action<Policy> storeRules);
}

internal delegate List<PolicyRule> RulesReader(ref JsonCursor json);

/// <summary>A kind of problem whose policies are an <see cref="IJointPolicy"/>.</summary>
internal interface IJointPolicyKind
{
    /// <summary>The field that gives away the JSON of such a policy.</summary>
    string PolicyField { get; }

    IJointPolicy Read(ref JsonCursor json, RulesReader readRules);

    /// <summary>Reads a stored policy if the tag is this kind's.</summary>
    IJointPolicy? TryRestore(int tag, IStateReader reader, Func<Policy> restoreRules);
}
