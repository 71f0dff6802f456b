using System.Text;
using System.Text.Json;

namespace CoGNeRe.Planning.Input;

/// <summary>
/// Turns an offset into a JSON path, line and column. It reads the text again, so that good input pays nothing for it.
/// </summary>
internal static class JsonPlace
{
    /// <summary>Past this many steps, the middle of a path is left out.</summary>
    private const int LongestPath = 12;

    /// <summary>
    /// The path, after <paramref name="root"/>, of the token that starts at <paramref name="offset"/> or last before it.
    /// </summary>
    public static string Path(ReadOnlySpan<byte> utf8, int offset, string root, JsonReaderOptions options)
    {
        // One step for each open container: the current field's name, or the current item's index.
        var steps = new List<(bool IsList, int Index, Range Name)>();
        var reader = new Utf8JsonReader(utf8, options);
        try
        {
            while (reader.Read() && reader.TokenStartIndex <= offset)
            {
                int start = (int)reader.TokenStartIndex;
                if (reader.TokenType is JsonTokenType.EndArray or JsonTokenType.EndObject)
                    steps.RemoveAt(steps.Count - 1);
                else if (reader.TokenType == JsonTokenType.PropertyName)
                    steps[^1] = (false, 0, (start + 1)..(start + 1 + reader.ValueSpan.Length));
                else if (steps is [.., { IsList: true } list])
                    steps[^1] = list with { Index = list.Index + 1 };
                if (reader.TokenType is JsonTokenType.StartArray or JsonTokenType.StartObject)
                    steps.Add((reader.TokenType == JsonTokenType.StartArray, -1, default));
            }
        }
        catch (JsonException)
        {
            // The fault being reported: the steps so far lead to it.
        }

        var path = new StringBuilder(root);
        for (int i = 0; i < steps.Count && steps[i].Index >= 0; i++)
        {
            if (i == LongestPath)
                return path.Append('…').ToString();
            string field = NearestNames.Quote(Encoding.UTF8.GetString(utf8[steps[i].Name]))[1..^1];
            path.Append(steps[i].IsList ? $"[{steps[i].Index}]" : path.Length > 0 ? $".{field}" : field);
        }
        return path.ToString();
    }

    /// <summary>Both count from 1, columns in characters. Any of the three kinds of line end ends a line.</summary>
    public static (int Line, int Column) LineAndColumn(ReadOnlySpan<byte> utf8, int offset)
    {
        var before = utf8[..offset];
        int lines = before.Count((byte)'\n') + before.Count((byte)'\r') - before.Count("\r\n"u8);
        return (lines + 1, Encoding.UTF8.GetCharCount(before[(before.LastIndexOfAny("\r\n"u8) + 1)..]) + 1);
    }

    public static int OffsetOf(JsonException fault, ReadOnlySpan<byte> utf8)
    {
        int offset = 0;
        for (long line = 0; line < fault.LineNumber && utf8[offset..].IndexOf((byte)'\n') is >= 0 and var end; line++)
            offset += end + 1;
        return (int)Math.Min(utf8.Length, offset + (fault.BytePositionInLine ?? 0));
    }

    /// <summary>Says what is wrong with malformed JSON at <paramref name="offset"/>, in a user's terms.</summary>
    public static string Explain(JsonException fault, ReadOnlySpan<byte> utf8, int offset)
    {
        if (utf8.Trim(" \t\r\n"u8).IsEmpty)
            return "It is empty, but JSON was expected.";
        if (utf8[offset..].Trim(" \t\r\n"u8).IsEmpty)
            return "The JSON ends too early: a closing quote, bracket or brace is missing.";
        string found = Encoding.UTF8.GetString(utf8.Slice(offset, Math.Min(24, utf8.Length - offset))).TrimEnd('\uFFFD');
        found = found.Split('\r', '\n')[0];
        string advice = found switch
        {
            ['\'' or '“' or '”' or '„' or '‘' or '’', ..] => "Put names and text in plain double quotes.",
            [] => "A line break inside text is written \\n. Is a closing quote missing?",
            _ => fault.Message.Split(" LineNumber:")[0],
        };
        return $"Not valid JSON at {NearestNames.Quote(found)}. {(advice.Length > 200 ? "" : advice)}".TrimEnd();
    }
}
