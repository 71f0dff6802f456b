using System.Text;

namespace CoGNeRe.Cli;

/// <summary>Text for people to read.</summary>
internal static class Words
{
    /// <summary>
    /// A user's text without the characters that would steer a terminal, break a table row or be illegal in XML.
    /// </summary>
    public static string OneLine(string text) => string.Concat(
        text.EnumerateRunes().Select(
            rune => Rune.IsControl(rune) || rune.Value is 0xFFFE or 0xFFFF ? Rune.ReplacementChar : rune));

    /// <summary>Writes a message to standard error, which keeps standard output for the result.</summary>
    public static void Tell(string message) =>
        Console.Error.WriteLine($"cognere: {string.Join(Environment.NewLine, message.Split('\n').Select(OneLine))}");

    public static void Warn(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings)
            Tell($"warning: {warning}");
    }
}
