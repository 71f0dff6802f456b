using System.Text;
using System.Text.RegularExpressions;
using CoGNeRe.Planning.Input.Trees;
using CoGNeRe.Planning.Kinds.Maps.Graph;

namespace CoGNeRe.Planning.Kinds.Maps.Formats;

/// <summary>Tells the map formats apart by their content, and reads a file with the right one.</summary>
internal static class MapFile
{
    /// <summary>The first format that recognises a file reads it.</summary>
    private static readonly IMapFormat[] Formats =
    [
        new LifReader(),
        new RmfSiteReader(),
        new RmfBuildingReader(),
        new RmfNavGraphReader(),
        new Nav2RouteReader(),
        new OpenTcsReader(),
        new Tmap2Reader(),
    ];

    private static readonly string[] TellingKeys =
        [.. Formats.SelectMany(format => format.TellingKeys).Union(OccupancyGrid.TellingKeys)];

    /// <summary>Whether a file that might also be PPDDL or a request is meant as a map.</summary>
    public static bool IsMap(ReadOnlySpan<byte> utf8, InputLimits limits)
    {
        if (JsonText.IsJson(utf8))
            return TellingKeys.Contains(JsonText.FirstField(utf8, limits, ["problem", "actions", .. TellingKeys]));
        if (XmlTree.IsXml(utf8) || OccupancyGrid.IsImage(utf8))
            return true;
        return utf8.TrimStart(" \t\r\n"u8) is not [(byte)'(' or (byte)';', ..]
            && Regex.IsMatch(Encoding.UTF8.GetString(utf8), $@"(^|[\r\n])({string.Join('|', TellingKeys)}):");
    }

    /// <exception cref="InputException">The file or the selection is at fault.</exception>
    public static MapGraph Read(ReadOnlyMemory<byte> utf8, string fileName, MapSelection selection, InputLimits limits)
    {
        if (OccupancyGrid.IsImage(utf8.Span))
            throw new InputException($"{NearestNames.Quote(fileName)}: {OccupancyGrid.Refusal}");
        var root = IsJson(utf8.Span) ? JsonTree.Read(utf8, fileName, limits)
            : XmlTree.IsXml(utf8.Span) ? XmlTree.Read(Encoding.UTF8.GetString(utf8.Span), fileName, limits)
            : YamlTree.Read(Encoding.UTF8.GetString(utf8.Span), fileName, limits);
        var format = Formats.FirstOrDefault(known => known.Recognises(root))
            ?? throw root.Fault(OccupancyGrid.Recognises(root)
                ? OccupancyGrid.Refusal
                : $"This is not a map in a known format. Send the text of {Either(Formats)}.");
        if (selection.GivenFields().Except(format.SelectionFields).FirstOrDefault() is { } field)
        {
            string takers = Either(Formats.Where(other => other.SelectionFields.Contains(field)));
            throw new InputException(
                $"{selection.Path}.{field}: applies only to {takers}, but this map is {format.Description}.");
        }

        var graph = new MapGraph(format.Name, format.Description);
        format.Read(root, selection, graph);
        graph.Finish();
        return graph;
    }

    /// <summary>YAML in flow style starts with a brace too, but its first key has no quotes.</summary>
    public static bool IsJson(ReadOnlySpan<byte> utf8) =>
        JsonText.IsJson(utf8) && !(utf8.TrimStart(" \t\r\n{"u8) is [var first, ..] && char.IsAsciiLetter((char)first));

    private static string Either(IEnumerable<IMapFormat> formats) =>
        formats.Select(format => format.Description).ToArray() is [.. { Length: > 0 } others, var last]
            ? $"{string.Join(", ", others)} or {last}"
            : formats.Single().Description;
}
