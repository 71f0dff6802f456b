using System.Text;
using System.Text.Json;

namespace CoGNeRe.Planning.Input;

/// <summary>The fields that one kind of JSON object may have.</summary>
internal sealed class JsonFields
{
    /// <param name="required">The fields that must be present.</param>
    /// <param name="optional">The others. There are at most 32 in all, one for each bit of a mask.</param>
    public JsonFields(string[] required, params string[] optional)
    {
        Names = [.. required, .. optional];
        Utf8Names = [.. Names.Select(Encoding.UTF8.GetBytes)];
        RequiredMask = (1u << required.Length) - 1;
    }

    public string[] Names { get; }

    public byte[][] Utf8Names { get; }

    public uint RequiredMask { get; }
}

/// <summary>An object that a <see cref="JsonCursor"/> is part way through.</summary>
internal struct JsonObjectScope(JsonFields fields, int start)
{
    public JsonFields Fields { get; } = fields;

    /// <summary>The offset of its opening brace.</summary>
    public int Start { get; } = start;

    /// <summary>A bit for each field met so far.</summary>
    public uint Seen { get; set; }

    /// <summary>A bit for each field met so far whose value was not null.</summary>
    public uint Given { get; set; }
}

/// <summary>An enum's members as JSON spells them.</summary>
internal static class JsonEnum
{
    public static string Name<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.CamelCase.ConvertName(value.ToString());

    public static string[] Names<T>()
        where T : struct, Enum => [.. Enum.GetValues<T>().Select(Name)];
}
