namespace CoGNeRe.Planning.Input;

/// <summary>Turns an unknown name into the "Did you mean" part of an error message.</summary>
internal static class NearestNames
{
    /// <summary>Names are compared and quoted up to this length, so that a huge one costs no more than a long one.</summary>
    private const int LongestName = 80;

    /// <summary>" Did you mean 'x'?" with the closest of <paramref name="known"/>, or nothing if none is close.</summary>
    public static string Suggest(string unknown, IEnumerable<string> known, int count = 1)
    {
        int tolerance = Math.Max(2, Math.Min(unknown.Length, LongestName) / 2);
        var nearest = known
            .Select(name => (Name: name, Distance: Distance(unknown, name)))
            .Where(candidate => candidate.Distance <= tolerance)
            .OrderBy(candidate => candidate.Distance)
            .Take(count)
            .Select(candidate => Quote(candidate.Name))
            .ToList();
        return nearest.Count == 0 ? "" : $" Did you mean {string.Join(" or ", nearest)}?";
    }

    /// <summary>A user's text in quotes, cut short and kept to one line.</summary>
    public static string Quote(string text)
    {
        int kept = text.Length <= LongestName ? text.Length : LongestName - (char.IsHighSurrogate(text[LongestName - 1]) ? 1 : 0);
        var visible = text.Take(kept).Select(c => char.IsControl(c) ? $"\\u{(int)c:x4}" : c.ToString());
        return $"'{string.Concat(visible)}{(kept < text.Length ? "…" : "")}'";
    }

    /// <summary>Levenshtein distance, ignoring letter case.</summary>
    private static int Distance(ReadOnlySpan<char> a, ReadOnlySpan<char> b)
    {
        a = a[..Math.Min(a.Length, LongestName)];
        b = b[..Math.Min(b.Length, LongestName)];
        Span<int> row = stackalloc int[b.Length + 1];
        for (int j = 0; j <= b.Length; j++)
            row[j] = j;
        for (int i = 0; i < a.Length; i++)
        {
            int diagonal = row[0]++;
            for (int j = 0; j < b.Length; j++)
            {
                int replace = diagonal + (char.ToUpperInvariant(a[i]) == char.ToUpperInvariant(b[j]) ? 0 : 1);
                diagonal = row[j + 1];
                row[j + 1] = Math.Min(replace, Math.Min(diagonal, row[j]) + 1);
            }
        }
        return row[b.Length];
    }
}
