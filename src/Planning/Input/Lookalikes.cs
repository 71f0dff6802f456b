using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Input;

/// <summary>Names are taken exactly as written. This warns of those that a reader would take for the same name.</summary>
internal static class Lookalikes
{
    private const int MostWarnings = 3;

    /// <param name="kinds">What the names are, in the plural.</param>
    /// <param name="names">Distinct names.</param>
    /// <param name="isSuspect">By position. A pair counts only if one of the two is.</param>
    public static IEnumerable<string> Warnings(string kinds, IReadOnlyList<string> names, Func<int, bool> isSuspect)
    {
        var suspects = new Dictionary<string, int>();
        foreach (int index in Enumerable.Range(0, names.Count).Where(isSuspect))
            suspects.TryAdd(Fold(names[index]), index);
        return Enumerable.Range(0, suspects.Count == 0 ? 0 : names.Count)
            .Select(index => (Index: index, Twin: suspects.GetValueOrDefault(Fold(names[index]), index)))
            .Where(pair => pair.Twin != pair.Index)
            .Take(MostWarnings)
            .Select(pair =>
                $"{Quote(names[pair.Twin])} and {Quote(names[pair.Index])} look alike, but are two different {kinds}.");
    }

    /// <summary>Without letter case, full-width forms, no-break spaces, outer spaces or a final full stop.</summary>
    private static string Fold(string name)
    {
        if (!System.Text.Ascii.IsValid(name))
        {
            name = string.Concat(
                name.Select(c => c is >= '！' and <= '～' ? (char)(c - '！' + '!') : char.IsWhiteSpace(c) ? ' ' : c));
        }

        return name.Trim().TrimEnd('.').ToLowerInvariant();
    }
}
