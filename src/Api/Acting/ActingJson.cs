using System.Text.Json;

namespace CoGNeRe.Api.Acting;

/// <summary>
/// Writes an <see cref="ActionAnswer"/> and an <see cref="EvaluationAnswer"/>, whose states take one of three shapes.
/// </summary>
internal static class ActingJson
{
    public static void Write(Utf8JsonWriter json, Advice advice, int? sequence, string? mission = null)
    {
        json.WriteStartObject();
        if (mission is not null)
            json.WriteString("mission", mission);
        PolicyJson.WriteState(json, advice.Rule.State);
        if (advice.Source != AdviceSource.Goal)
            PolicyJson.WriteChoice(json, new(advice.Action, 1));
        if (advice.Rule.Choices.Count > 1)
            PolicyJson.WriteChoices(json, advice.Rule.Choices);
        WriteValue(json, "source", advice.Source);
        if (advice.Source == AdviceSource.Policy)
            WriteValue(json, "sequence", sequence);
        if (advice.Replanned is { } figures)
            WriteValue(json, "replanned", figures);
        if (advice.Remaining is { } remaining)
            WriteValue(json, "remaining", remaining);
        WriteSteps(json, "route", advice.Route);
        WriteSteps(json, "horizon", advice.Horizon);
        json.WriteBoolean("outsideGuarantees", advice.OutsideGuarantees);
        WriteValue(json, "warnings", advice.Warnings);
        json.WriteEndObject();
    }

    public static void Write(Utf8JsonWriter json, PolicyEvaluation evaluation)
    {
        var figures = evaluation.Figures;
        json.WriteStartObject();
        WriteFigure(json, "goalProbability", figures.GoalProbability);
        WriteFigure(json, "deadEndProbability", figures.DeadEndProbability);
        WriteFigure(json, "replanProbability", figures.ReplanProbability);
        WriteFigure(json, "mcmpCost", figures.McmpCost);
        WriteFigure(json, "fpCost", evaluation.FpCost);
        json.WriteStartObject("resources");
        foreach (var (resource, use) in figures.Resources)
            WriteFigure(json, resource, use);
        json.WriteEndObject();
        WriteValue(json, "meetsConstraints", evaluation.MeetsConstraints);
        json.WriteNumber("policyStates", evaluation.PolicyStates);
        json.WriteStartArray("openStates");
        foreach (var (state, probability) in evaluation.OpenStates)
        {
            json.WriteStartObject();
            PolicyJson.WriteState(json, state);
            WriteFigure(json, "probability", probability);
            json.WriteEndObject();
        }
        json.WriteEndArray();
        WriteValue(json, "warnings", evaluation.Warnings);
        json.WriteEndObject();
    }

    private static void WriteSteps(Utf8JsonWriter json, string field, IReadOnlyList<RouteStep>? steps)
    {
        if (steps is not null)
            WriteValue(json, field, steps);
    }

    private static void WriteValue<T>(Utf8JsonWriter json, string field, T value)
    {
        json.WritePropertyName(field);
        JsonSerializer.Serialize(json, value, CognereJson.Options);
    }

    /// <summary>A policy that succeeds once in 1e300 tries can cost more than a double holds.</summary>
    private static void WriteFigure(Utf8JsonWriter json, string field, double value) =>
        WriteValue(json, field, double.IsFinite(value) ? value : (double?)null);
}
