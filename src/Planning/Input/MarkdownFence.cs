namespace CoGNeRe.Planning.Input;

/// <summary>The lines of three backticks that stand around text copied from a chat, a ticket or a README.</summary>
internal static class MarkdownFence
{
    private static ReadOnlySpan<byte> Fence => "```"u8;

    private static ReadOnlySpan<byte> Blanks => " \t\r\n"u8;

    /// <summary>The text without a fence around the whole of it. Its lines keep their numbers.</summary>
    public static ReadOnlyMemory<byte> Remove(ReadOnlyMemory<byte> utf8)
    {
        var text = utf8.Span;
        var block = text.TrimStart(Blanks);
        if (!block.StartsWith(Fence) || block.IndexOfAny("\r\n"u8) is not (>= 0 and var opening))
            return utf8;
        var inside = block[opening..].TrimEnd(Blanks);
        inside = inside.EndsWith(Fence) ? inside.TrimEnd((byte)'`') : inside;
        return FindLine(inside) is null ? (byte[])[.. text[..^block.Length], .. inside] : utf8;
    }

    /// <summary>The number of the first line that starts with a fence, or null.</summary>
    public static int? FindLine(ReadOnlySpan<byte> utf8) =>
        utf8.StartsWith(Fence) ? 1 : utf8.IndexOf("\n```"u8) is >= 0 and var at ? utf8[..at].Count((byte)'\n') + 2 : null;
}
