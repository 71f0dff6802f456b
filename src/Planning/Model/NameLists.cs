using System.Text.Json;

namespace CoGNeRe.Planning.Model;

/// <summary>The unordered lists of names that state descriptions are made of.</summary>
internal static class NameLists
{
    public static bool AreSame(IReadOnlyList<string> a, IReadOnlyList<string> b) =>
        a.Count == b.Count && (a.SequenceEqual(b) || a.ToHashSet().SetEquals(b));

    /// <summary>A hash code that does not depend on the order.</summary>
    public static int Hash(IReadOnlyList<string> names)
    {
        int sum = 0;
        for (int i = 0; i < names.Count; i++)
            sum += StringComparer.Ordinal.GetHashCode(names[i]);
        return sum;
    }

    /// <summary>Writes a JSON list, as the value of <paramref name="field"/> if one is given.</summary>
    public static void Write(Utf8JsonWriter writer, IReadOnlyList<string> names, string? field = null)
    {
        if (field is not null)
            writer.WritePropertyName(field);
        writer.WriteStartArray();
        foreach (string name in names)
            writer.WriteStringValue(name);
        writer.WriteEndArray();
    }

    /// <summary>Reads a JSON list. <paramref name="names"/> lets the states of one policy share their strings.</summary>
    public static string[] Read(ref JsonCursor json, NameTable names)
    {
        var list = new List<string>();
        json.BeginList("names");
        while (json.NextItem())
            list.Add(names[names.Add(json.Name())]);
        return [.. list];
    }
}
