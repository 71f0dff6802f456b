using System.Text.Json;

namespace CoGNeRe.Planning.Input;

/// <summary>What can be told from, and mended in, JSON text before it is read.</summary>
internal static class JsonText
{
    /// <summary>The reader's own depth limit lies past ours, so that ours is met first and can be named.</summary>
    public static JsonReaderOptions ReaderOptions(InputLimits limits) => new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = Math.Min(limits.MaxNestingDepth, int.MaxValue - 2) + 2,
    };

    /// <summary>
    /// The text as UTF-8, with plain spaces for the no-break spaces that JSON copied from a web page is indented with.
    /// </summary>
    public static ReadOnlyMemory<byte> Clean(ReadOnlyMemory<byte> bytes, string fileName)
    {
        var utf8 = TextDecoder.ToUtf8(bytes, fileName);
        return utf8.Span.IndexOf("\u00a0"u8) >= 0 && IsJson(utf8.Span) ? WithPlainSpaces(utf8.Span) : utf8;
    }

    /// <summary>Whether the text starts as a JSON object, list or comment does.</summary>
    public static bool IsJson(ReadOnlySpan<byte> utf8) =>
        utf8.TrimStart(" \t\r\n\u00a0"u8) is [(byte)'{' or (byte)'[', ..] or [(byte)'/', (byte)'/' or (byte)'*', ..];

    /// <summary>The first of <paramref name="names"/> to occur as a field of the outermost object, or null.</summary>
    public static string? FirstField(ReadOnlySpan<byte> utf8, InputLimits limits, params ReadOnlySpan<string> names)
    {
        var reader = new Utf8JsonReader(utf8, ReaderOptions(limits));
        try
        {
            while (reader.Read())
            {
                if (reader.TokenType != JsonTokenType.PropertyName)
                    continue;
                string? field = reader.GetString();
                foreach (string name in names)
                {
                    if (name.Equals(field, StringComparison.OrdinalIgnoreCase))
                        return name;
                }
                reader.Skip();
            }
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            // Whoever reads the text next reports this, with its place.
        }
        return null;
    }

    /// <summary>The offset of the first list or object that is nested too deeply, or null.</summary>
    public static int? FindExcessNesting(ReadOnlySpan<byte> utf8, InputLimits limits)
    {
        var reader = new Utf8JsonReader(utf8, ReaderOptions(limits));
        try
        {
            while (reader.Read())
            {
                if (reader.CurrentDepth >= limits.MaxNestingDepth
                    && reader.TokenType is JsonTokenType.StartArray or JsonTokenType.StartObject)
                {
                    return (int)reader.TokenStartIndex;
                }
            }
        }
        catch (JsonException)
        {
            // Nothing can be said of what follows a syntax error.
        }
        return null;
    }

    private static ReadOnlyMemory<byte> WithPlainSpaces(ReadOnlySpan<byte> utf8)
    {
        byte[] plain = new byte[utf8.Length];
        int length = 0;
        for (var rest = utf8; !rest.IsEmpty;)
        {
            if (rest.StartsWith("\u00a0"u8))
            {
                plain[length++] = (byte)' ';
                rest = rest[2..];
                continue;
            }
            int kept = LengthOfStringOrComment(rest);
            rest[..kept].CopyTo(plain.AsSpan(length));
            length += kept;
            rest = rest[kept..];
        }
        return plain.AsMemory(0, length);
    }

    /// <summary>1 if the text starts with neither.</summary>
    private static int LengthOfStringOrComment(ReadOnlySpan<byte> text)
    {
        if (text.StartsWith("//"u8))
            return text.IndexOfAny("\r\n"u8) is >= 0 and var lineEnd ? lineEnd : text.Length;
        if (text.StartsWith("/*"u8))
            return text[2..].IndexOf("*/"u8) is >= 0 and var commentEnd ? commentEnd + 4 : text.Length;
        if (text[0] != '"')
            return 1;
        int end = 1;
        while (end < text.Length && text[end] != '"')
            end += text[end] == '\\' ? 2 : 1;
        return Math.Min(end + 1, text.Length);
    }
}
