using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Kinds.Maps.Graph;

/// <summary>The values that a file offers for one field of a <see cref="MapSelection"/>, and the one in use.</summary>
internal sealed record MapChoice(IReadOnlyList<string> Offered, string? Chosen)
{
    private const int ListedNames = 20;

    public static MapChoice None { get; } = new([], null);

    /// <summary>The offered values for a message.</summary>
    public string Listed => Offered.Count == 0 ? "none" : string.Join(", ", Offered.Take(ListedNames).Select(Quote));

    /// <summary>A choice that must be made if the file offers several values.</summary>
    /// <param name="offered">The file's values, each once.</param>
    /// <param name="given">The value that the user gave.</param>
    /// <param name="field">The field's JSON name.</param>
    /// <param name="noun">What a value is, such as "vehicle type".</param>
    /// <param name="selection">The selection that the field belongs to.</param>
    /// <exception cref="InputException">The value is unknown, or missing and needed.</exception>
    public static MapChoice OneOf(IReadOnlyList<string> offered, string? given, string field, string noun, MapSelection selection)
    {
        var choice = new MapChoice(offered, given ?? (offered is [var first, ..] ? first : null));
        if (given is null && offered.Count > 1 && !selection.IsPreview)
            throw new InputException($"{selection.Path}.{field}: is needed, because this file has several: {choice.Listed}.");
        return given is null || offered.Contains(given)
            ? choice
            : throw new InputException(
                $"{selection.Path}.{field}: Unknown {noun} {Quote(given)}.{Suggest(given, offered)} This file has " +
                $"{choice.Listed}.");
    }
}
