using System.Text.Json;
using CoGNeRe.Planning.Kinds;

namespace CoGNeRe.Planning;

/// <summary>Policies as JSON: <c>{"merged": false, "rules": [{"state": "s0", "action": "go"}]}</c>.</summary>
public static class PolicyJson
{
    private static readonly JsonFields PolicyFields = new(["rules"], "merged", "snapshot");
    private static readonly JsonFields RuleFields = new(["state"], "action", "giveUp", "choices");
    private static readonly JsonFields ChoiceFields = new(["probability"], "action", "giveUp");

    /// <summary>Writes a policy as one object.</summary>
    /// <param name="writer">Where to write.</param>
    /// <param name="policy">The policy.</param>
    public static void Write(Utf8JsonWriter writer, Policy policy)
    {
        ArgumentNullException.ThrowIfNull(writer);
        ArgumentNullException.ThrowIfNull(policy);
        writer.WriteStartObject();
        WriteFields(writer, policy);
        writer.WriteEndObject();
    }

    /// <summary>Reads a policy object, whose <c>snapshot</c> is ignored, or a bare list of rules.</summary>
    /// <param name="content">The JSON, in any usual encoding.</param>
    /// <exception cref="InputException">It is not a policy.</exception>
    public static Policy Read(ReadOnlyMemory<byte> content)
    {
        var json = new JsonCursor(JsonText.Clean(content, "policy").Span, null, InputLimits.Default, "policy");
        var policy = Read(ref json);
        json.End();
        return policy;
    }

    /// <summary>Writes the fields <c>merged</c> and <c>rules</c> into an object that is open.</summary>
    internal static void WriteFields(Utf8JsonWriter writer, Policy policy)
    {
        writer.WriteBoolean("merged", policy.Merged);
        writer.WritePropertyName("rules");
        WriteRules(writer, policy);
        policy.Joint?.WriteFields(writer, WriteRules);
    }

    /// <summary>Writes the list of rules as one value.</summary>
    internal static void WriteRules(Utf8JsonWriter writer, Policy policy)
    {
        writer.WriteStartArray();
        foreach (var rule in policy.Rules)
            WriteRule(writer, rule);
        writer.WriteEndArray();
    }

    internal static void WriteRule(Utf8JsonWriter writer, PolicyRule rule)
    {
        writer.WriteStartObject();
        WriteState(writer, rule.State);
        if (rule.Choices is [var only])
            WriteChoice(writer, only);
        else
            WriteChoices(writer, rule.Choices);
        writer.WriteEndObject();
    }

    /// <summary>Writes the field <c>state</c>.</summary>
    internal static void WriteState(Utf8JsonWriter writer, StateDescription state)
    {
        writer.WritePropertyName("state");
        state.WriteJson(writer);
    }

    /// <summary>Writes the field <c>action</c> or <c>giveUp</c>.</summary>
    internal static void WriteChoice(Utf8JsonWriter writer, PolicyChoice choice)
    {
        if (choice.Action is null)
            writer.WriteBoolean("giveUp", true);
        else
            writer.WriteString("action", choice.Action);
    }

    /// <summary>Writes the field <c>choices</c>.</summary>
    internal static void WriteChoices(Utf8JsonWriter writer, IReadOnlyList<PolicyChoice> choices)
    {
        writer.WriteStartArray("choices");
        foreach (var choice in choices)
        {
            writer.WriteStartObject();
            WriteChoice(writer, choice);
            writer.WriteNumber("probability", choice.Probability);
            writer.WriteEndObject();
        }
        writer.WriteEndArray();
    }

    internal static Policy Read(ref JsonCursor json)
    {
        if (json.Token == JsonTokenType.StartArray)
            return new(ReadRules(ref json));
        var ahead = json;
        var text = ahead.Skip();
        foreach (var kind in ProblemKinds.All.OfType<IJointPolicyKind>())
        {
            if (JsonText.FirstField(text, json.Limits, kind.PolicyField) is not null)
                return new(kind.Read(ref json, ReadRules));
        }
        var (rules, merged) = (new List<PolicyRule>(), false);
        var scope = json.BeginObject(PolicyFields);
        while (json.NextField(ref scope, out string field))
        {
            switch (field)
            {
                case "rules": rules = ReadRules(ref json); break;
                case "merged": merged = json.Boolean(); break;
                default: json.Skip(); break;
            }
        }
        return new(rules, merged);
    }

    private static List<PolicyRule> ReadRules(ref JsonCursor json)
    {
        var (rules, names) = (new List<PolicyRule>(), new NameTable());
        json.BeginList("rules");
        while (json.NextItem())
        {
            StateDescription? state = null;
            PolicyChoice[]? choices = null;
            string? action = null;
            bool giveUp = false;
            var scope = json.BeginObject(RuleFields);
            while (json.NextField(ref scope, out string field))
            {
                switch (field)
                {
                    case "state": state = ProblemKinds.ReadState(ref json, names); break;
                    case "action": action = names[names.Add(json.Name())]; break;
                    case "giveUp": giveUp = json.Boolean(); break;
                    default: choices = ReadChoices(ref json, names); break;
                }
            }
            if ((action is null ? 0 : 1) + (giveUp ? 1 : 0) + (choices is null ? 0 : 1) != 1)
                throw json.Fault(scope.Start, "A rule has exactly one of 'action', 'choices' and \"giveUp\": true.");
            rules.Add(new(state!, choices ?? [new(action, 1)]));
        }
        return rules;
    }

    private static PolicyChoice[] ReadChoices(ref JsonCursor json, NameTable names)
    {
        var choices = new List<PolicyChoice>();
        int start = json.Offset;
        json.BeginList("choices");
        while (json.NextItem())
        {
            var (action, giveUp, probability) = ((string?)null, false, 0.0);
            var scope = json.BeginObject(ChoiceFields);
            while (json.NextField(ref scope, out string field))
            {
                switch (field)
                {
                    case "action": action = names[names.Add(json.Name())]; break;
                    case "giveUp": giveUp = json.Boolean(); break;
                    default: probability = json.Number(NumberRange.Probability); break;
                }
            }
            if (giveUp != (action is null))
                throw json.Fault(scope.Start, "A choice has exactly one of 'action' and \"giveUp\": true.");
            if (probability > 0)
                choices.Add(new(action, probability));
        }
        double sum = choices.Sum(choice => choice.Probability);
        if (Math.Abs(sum - 1) > NumberRange.SumTolerance)
            throw json.Fault(start, $"The probabilities of these choices add up to {NumberRange.Show(sum)}, not 1.");
        return [.. choices.Select(choice => choice with { Probability = choice.Probability / sum })];
    }
}
