using CoGNeRe.Planning.Input;
using CoGNeRe.Planning.Kinds.Maps.Formats;
using CoGNeRe.Planning.Kinds.Maps.Graph;
using CoGNeRe.Planning.Kinds.Maps.Network;
using CoGNeRe.Planning.Kinds.Maps.Sites;

namespace CoGNeRe.Api.Dashboard;

/// <summary>A map file that was dropped on the page. Nothing of it is kept.</summary>
/// <param name="File">Which of the files it is.</param>
/// <param name="Network">Its nodes and edges under the settings.</param>
/// <param name="Format">Its format.</param>
/// <param name="Warnings">What is odd about it.</param>
/// <param name="Stations">The nodes that each of its further names stands for.</param>
/// <param name="Choices">What it offers for the fields that select a part of it, and what is shown.</param>
/// <param name="RestrictsLoads">Whether it matters if the robot is loaded.</param>
internal sealed record MapPreview(
    int File, FloorNetwork Network, string Format, IEnumerable<string> Warnings, Dictionary<string, string[]> Stations,
    Dictionary<string, MapChoice> Choices, bool RestrictsLoads)
{
    private static readonly JsonFields SettingsFields = new([], MapSource.Fields);

    /// <summary>Reads the first file that is a map, under the JSON of the field <c>settings</c>. Null if none is.</summary>
    /// <exception cref="InputException">The map or the settings are at fault.</exception>
    public static MapPreview? Of(IReadOnlyList<RequestPart> parts, InputLimits limits)
    {
        var source = parts.FirstOrDefault(part => part.Field == "settings") is { } settings ? Read(settings, limits) : new("map");
        foreach (var (index, part) in parts.Where(part => part.Field == "map").Index())
        {
            string name = part.FileName ?? part.Field;
            var utf8 = JsonText.Clean(part.Content, name);
            if (!MapFile.IsMap(utf8.Span, limits))
                continue;
            var graph = MapFile.Read(utf8, name, source.Selection with { IsPreview = true }, limits);
            var table = new MoveTable(graph, source.Settings);
            return new(
                index, FloorNetwork.Of(table), graph.FormatName,
                TextDecoder.Guess(part.Content.Span, name) is { } guess ? [guess, .. table.Warnings] : table.Warnings,
                graph.Stations.ToDictionary(
                    station => station.Name, station => station.Nodes.Select(node => graph.Nodes[node].Name).ToArray()),
                new() { ["graph"] = graph.Graphs, ["vehicleType"] = graph.VehicleTypes, ["loadSet"] = graph.LoadSets },
                graph.RestrictsLoads);
        }
        return null;
    }

    private static MapSource Read(RequestPart settings, InputLimits limits)
    {
        var json = new JsonCursor(JsonText.Clean(settings.Content, settings.Field).Span, null, limits, "map");
        var source = MapSource.At(ref json);
        var scope = json.BeginObject(SettingsFields);
        while (json.NextField(ref scope, out string field))
            source = source.ReadField(ref json, field);
        json.End();
        return source;
    }
}
