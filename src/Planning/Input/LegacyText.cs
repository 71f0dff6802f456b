using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace CoGNeRe.Planning.Input;

/// <summary>
/// Reads text that is not valid UTF-8. Whatever in it is valid UTF-8 stays so, and each other byte is read as Windows-1252. So a
/// stray byte, pasted into a comment, cannot change how a name elsewhere is spelt. Other code pages are misspelt that way, but
/// alike in every place. Only Shift-JIS is told apart, because its second bytes include letters, brackets and the backslash.
/// </summary>
internal static class LegacyText
{
    private static readonly string Windows1252 =
        CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString([.. Enumerable.Range(0, 256).Select(code => (byte)code)]);

    private static readonly Encoding ShiftJis = CodePagesEncodingProvider.Instance.GetEncoding(932)!;

    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        bool isShiftJis = IsShiftJis(bytes);
        var text = new StringBuilder(bytes.Length);
        while (TakeLine(ref bytes) is { IsEmpty: false } line)
        {
            if (isShiftJis && !Utf8.IsValid(line))
            {
                text.Append(ShiftJis.GetString(line));
                continue;
            }
            for (int stray; (stray = IndexOfStray(line)) >= 0; line = line[(stray + 1)..])
                text.Append(Encoding.UTF8.GetString(line[..stray])).Append(Windows1252[line[stray]]);
            text.Append(Encoding.UTF8.GetString(line));
        }
        return text.ToString();
    }

    /// <summary>Says what <see cref="Decode"/> guesses, and where it first has to.</summary>
    public static string DescribeGuess(ReadOnlySpan<byte> bytes)
    {
        int stray = IndexOfStray(bytes);
        var (line, column) = JsonPlace.LineAndColumn(bytes, stray);
        string guess = IsShiftJis(bytes) ? "Such lines were read as Shift-JIS" : "Such bytes were read as Windows-1252";
        return $"the byte 0x{bytes[stray]:X2} at line {line}, column {column} is not UTF-8. {guess}, which is a guess";
    }

    /// <summary>The first byte that is no part of a UTF-8 character, or -1.</summary>
    private static int IndexOfStray(ReadOnlySpan<byte> bytes)
    {
        for (int at = 0; bytes[at..].IndexOfAnyExceptInRange((byte)0, (byte)0x7F) is >= 0 and var ascii;)
        {
            at += ascii;
            if (Rune.DecodeFromUtf8(bytes[at..], out _, out int length) != OperationStatus.Done)
                return at;
            at += length;
        }
        return -1;
    }

    /// <summary>
    /// Kana and the common kanji start with a byte from 0x81 to 0x9F, and come several in a row. In Windows-1252 those bytes are
    /// quotation marks and dashes, which seldom stand at every second place. And UTF-8 has more characters than stray bytes.
    /// </summary>
    private static bool IsShiftJis(ReadOnlySpan<byte> bytes)
    {
        int characters = 0, inRuns = 0, strays = 0, utf8Characters = 0;
        while (TakeLine(ref bytes) is { IsEmpty: false } line)
        {
            if (Utf8.IsValid(line))
                continue;
            for (int at = 0, run = 0; at < line.Length; at++)
            {
                byte first = line[at];
                bool isPair = first is (>= 0x81 and <= 0x9F) or (>= 0xE0 and <= 0xFC);
                if (isPair && (++at == line.Length || line[at] is < 0x40 or 0x7F or > 0xFC))
                    return false;
                characters += first > 0x7F ? 1 : 0;
                run = isPair && first <= 0x9F ? run + 1 : 0;
                inRuns += run switch { < 2 => 0, 2 => 2, _ => 1 };
            }
            for (int length; !line.IsEmpty; line = line[length..])
            {
                strays += Rune.DecodeFromUtf8(line, out _, out length) == OperationStatus.Done ? 0 : 1;
                utf8Characters += length > 1 && Utf8.IsValid(line[..length]) ? 1 : 0;
            }
        }
        return 2 * inRuns >= characters && strays > utf8Characters;
    }

    /// <summary>Takes the first line off, with its end. No multi-byte character of these encodings holds a line end.</summary>
    private static ReadOnlySpan<byte> TakeLine(scoped ref ReadOnlySpan<byte> bytes)
    {
        var line = bytes.IndexOfAny("\r\n"u8) is >= 0 and var end ? bytes[..(end + 1)] : bytes;
        bytes = bytes[line.Length..];
        return line;
    }
}
