using System.Text;
using System.Text.Unicode;

namespace CoGNeRe.Planning.Input;

/// <summary>
/// Reads a text file however it was saved: UTF-8, UTF-16 or UTF-32, each with or without a byte-order mark, or else as
/// <see cref="LegacyText"/>. A <see cref="MarkdownFence"/> around the whole text is dropped.
/// </summary>
internal static class TextDecoder
{
    /// <summary>How many bytes from the start are searched for the zeros that mark a wide encoding.</summary>
    private const int SampleLength = 4096;

    private static readonly Encoding Utf16Little = new UnicodeEncoding(false, false, throwOnInvalidBytes: true);
    private static readonly Encoding Utf16Big = new UnicodeEncoding(true, false, throwOnInvalidBytes: true);
    private static readonly Encoding Utf32Little = new UTF32Encoding(false, false, throwOnInvalidCharacters: true);
    private static readonly Encoding Utf32Big = new UTF32Encoding(true, false, throwOnInvalidCharacters: true);

    private static ReadOnlySpan<byte> Utf8Mark => [0xEF, 0xBB, 0xBF];

    /// <summary>The file's text, without a byte-order mark.</summary>
    /// <exception cref="InputException">The file is not text.</exception>
    public static string Decode(ReadOnlySpan<byte> bytes, string fileName)
    {
        string text = DecodeAll(bytes, fileName);
        return text.AsSpan().TrimStart().StartsWith('`')
            ? Encoding.UTF8.GetString(MarkdownFence.Remove(Encoding.UTF8.GetBytes(text)).Span)
            : text;
    }

    /// <summary>The file's text in UTF-8, without a byte-order mark. A file that is UTF-8 already is not copied.</summary>
    /// <exception cref="InputException">The file is not text.</exception>
    public static ReadOnlyMemory<byte> ToUtf8(ReadOnlyMemory<byte> bytes, string fileName) => MarkdownFence.Remove(
        WideEncoding(bytes.Span) is null && Utf8.IsValid(bytes.Span)
            ? bytes[Content(bytes.Span, fileName)]
            : Encoding.UTF8.GetBytes(DecodeAll(bytes.Span, fileName)));

    /// <summary>
    /// The warning for a file whose encoding has to be guessed. Null for UTF-8, and for a marked UTF-16 or UTF-32.
    /// </summary>
    public static string? Guess(ReadOnlySpan<byte> bytes, string fileName)
    {
        string? guess = WideEncoding(bytes) switch
        {
            null => Utf8.IsValid(bytes) || BinaryKind(bytes) is not null ? null : LegacyText.DescribeGuess(bytes),
            _ when bytes is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0, 0, 0xFE, 0xFF, ..] => null,
            var wide => $"it has no byte-order mark, so its encoding {wide.WebName.ToUpperInvariant()} is a guess",
        };
        return guess is null ? null : $"{NearestNames.Quote(fileName)}: {guess}. Save it as UTF-8 to be sure of its names.";
    }

    /// <summary>What about a file's form may be the real cause of a fault in it, as whole sentences.</summary>
    public static IEnumerable<string> Suspicions(ReadOnlyMemory<byte> bytes, string fileName)
    {
        if (Guess(bytes.Span, fileName) is { } guess)
            yield return guess;
        if (MarkdownFence.FindLine(ToUtf8(bytes, fileName).Span) is { } line)
        {
            yield return $"{NearestNames.Quote(fileName)} has a Markdown fence (```) at line {line}. "
                + "Send one block's content, without the text around it.";
        }
    }

    private static string DecodeAll(ReadOnlySpan<byte> bytes, string fileName)
    {
        if (WideEncoding(bytes) is { } wide)
            return DecodeWide(bytes, wide, fileName);
        bytes = bytes[Content(bytes, fileName)];
        return Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : LegacyText.Decode(bytes);
    }

    /// <summary>
    /// A narrow file without its byte-order marks, and without the padding or Ctrl-Z that old tools end it with.
    /// </summary>
    private static Range Content(ReadOnlySpan<byte> bytes, string fileName)
    {
        int start = 0;
        while (bytes[start..].StartsWith(Utf8Mark))
            start += Utf8Mark.Length;
        int end = start + bytes[start..].LastIndexOfAnyExcept((byte)0, (byte)0x1A) + 1;
        if (BinaryKind(bytes) is { } kind)
            throw NotText(fileName, kind);
        int zero = bytes[..end].IndexOf((byte)0);
        return zero < 0 ? start..end : throw NotText(fileName, $"byte {zero + 1} is zero");
    }

    /// <summary>What to say of the binary files that people send by mistake. Null for any other.</summary>
    private static string? BinaryKind(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0x1F, 0x8B, ..] or [(byte)'P', (byte)'K', 3, 4, ..] =>
            "it is a compressed archive or an office document. Send the plain text in it",
        [0x89, (byte)'P', (byte)'N', (byte)'G', (byte)'\r', ..] or [(byte)'P', (byte)'5', (byte)'\n' or (byte)'\r', ..] =>
            "it is an image, such as an occupancy grid, which has no lanes to plan on. "
                + "Send the route graph that the robots drive on",
        _ => null,
    };

    private static Encoding? WideEncoding(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, not 0, 0, 0, 0, ..] => Utf32Little,
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, 0, 0, 0, not 0, ..] => Utf32Big,
        [0xFF, 0xFE, ..] => Utf16Little,
        [0xFE, 0xFF, ..] => Utf16Big,
        _ when BinaryKind(bytes) is not null => null,
        _ => UnmarkedUtf16(bytes[..Math.Min(bytes.Length, SampleLength)].TrimEnd((byte)0)),
    };

    /// <summary>ASCII in UTF-16 has a zero in every other byte, and which one tells the byte order.</summary>
    private static Encoding? UnmarkedUtf16(ReadOnlySpan<byte> sample)
    {
        if (!sample.Contains((byte)0))
            return null;
        int little = 0, big = 0;
        for (int i = 0; i + 1 < sample.Length; i += 2)
        {
            little += sample[i] != 0 && sample[i + 1] == 0 ? 1 : 0;
            big += sample[i] == 0 && sample[i + 1] != 0 ? 1 : 0;
        }
        if (Math.Max(little, big) <= Math.Max(sample.Length / 16, 4 * Math.Min(little, big)))
            return null;
        return little > big ? Utf16Little : Utf16Big;
    }

    private static string DecodeWide(ReadOnlySpan<byte> bytes, Encoding encoding, string fileName)
    {
        try
        {
            string text = encoding.GetString(bytes).TrimStart('\uFEFF').TrimEnd('\0', '\u001A');
            return text.Contains('\0') ? throw NotText(fileName, "it holds zero characters") : text;
        }
        catch (DecoderFallbackException fault)
        {
            throw NotText(fileName, $"it starts as {encoding.WebName}, but is cut short or damaged near byte {fault.Index + 1}");
        }
    }

    private static InputException NotText(string fileName, string reason) => new($"{fileName}: not a text file: {reason}.");
}
