using System.Text.Json;

namespace CoGNeRe.Solvers.Core;

/// <summary>The policy document that the service returns and the command line saves: <c>{snapshot, merged, rules}</c>.</summary>
internal static class SolutionJson
{
    public static void Write(Utf8JsonWriter writer, Solution solution)
    {
        writer.WriteStartObject();
        writer.WritePropertyName("snapshot");
        JsonSerializer.Serialize(writer, solution.Snapshot, CognereJson.Options);
        PolicyJson.WriteFields(writer, solution.Policy);
        writer.WriteEndObject();
    }
}
