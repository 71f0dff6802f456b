using System.Text;
using System.Text.RegularExpressions;
using CoGNeRe.Planning.Input.Trees;
using CoGNeRe.Planning.Kinds.Maps.Graph;
using CoGNeRe.Planning.Kinds.Maps.Missions;

namespace CoGNeRe.Planning.Kinds.Maps.Formats;

/// <summary>Tells the map formats apart by their content.</summary>
internal static partial class MapFile
{
    private const string Formats =
        "an Open-RMF nav graph (with 'levels'), a VDA 5050 LIF file (with 'layouts') or a tmap2 (with 'nodes')";

    /// <summary>Whether a file that might also be PPDDL or a request is meant as a map.</summary>
    public static bool IsMap(ReadOnlySpan<byte> utf8, InputLimits limits)
    {
        if (JsonText.IsJson(utf8))
        {
            return JsonText.FirstField(utf8, limits, "problem", "actions", "layouts", "levels", "nodes")
                is "layouts" or "levels" or "nodes";
        }
        return utf8.TrimStart(" \t\r\n"u8) is not [(byte)'(' or (byte)';', ..]
            && TellingYamlKey().IsMatch(Encoding.UTF8.GetString(utf8));
    }

    public static MapGraph Read(ReadOnlyMemory<byte> utf8, string fileName, MapMission mission, InputLimits limits)
    {
        var root = IsJson(utf8.Span)
            ? JsonTree.Read(utf8, fileName, limits)
            : YamlTree.Read(Encoding.UTF8.GetString(utf8.Span), fileName, limits);
        if (root["layouts"] is not null)
            return LifReader.Read(root, mission);

        // The format before tmap2 is the bare list of nodes.
        bool isNodeList = root.Kind == ValueKind.List && root.Items("The map") is [var first, ..] && first["node"] is not null;
        var graph = root["levels"] is not null ? NavGraphReader.Read(root)
            : root["nodes"] is { } nodes ? TopologicalMapReader.Read(nodes)
            : isNodeList ? TopologicalMapReader.Read(root)
            : throw root.Fault($"This is not a map in a known format. Send the text of {Formats}.");
        if (mission.VehicleType is not null || mission.Loaded is not null)
        {
            string field = mission.VehicleType is null ? "loaded" : "vehicleType";
            throw new InputException($"{mission.Path}.{field}: applies only to a LIF file, but this map is {graph.Format}.");
        }
        return graph;
    }

    /// <summary>YAML in flow style starts with a brace too, but its first key has no quotes.</summary>
    public static bool IsJson(ReadOnlySpan<byte> utf8) =>
        JsonText.IsJson(utf8) && !(utf8.TrimStart(" \t\r\n{"u8) is [var first, ..] && char.IsAsciiLetter((char)first));

    [GeneratedRegex(@"(^|[\r\n])(levels:|layouts:|nodes:|- meta:|- node:)", RegexOptions.NonBacktracking)]
    private static partial Regex TellingYamlKey();
}
