namespace CoGNeRe.Planning.Kinds.Maps.Graph;

/// <summary>The names on a map that a mission can refer to.</summary>
/// <param name="Format">The file's format.</param>
/// <param name="Graphs">The file's nav graphs.</param>
/// <param name="Graph">The one that the rest describes.</param>
/// <param name="VehicleTypes">The vehicle types that the file names.</param>
/// <param name="VehicleType">The one that the rest describes.</param>
/// <param name="LoadSets">The load sets that the file names for that type.</param>
/// <param name="Levels">The levels that have nodes.</param>
/// <param name="Doors">The doors that lanes cross.</param>
/// <param name="Lifts">The lifts that join levels.</param>
/// <param name="NamedNodes">The nodes that the file names.</param>
/// <param name="Stations">Further names, each of which stands for one or more nodes.</param>
internal sealed record MapOutline(
    string Format, IReadOnlyList<string> Graphs, string? Graph, IReadOnlyList<string> VehicleTypes, string? VehicleType,
    IReadOnlyList<string> LoadSets, IReadOnlyList<string> Levels, IReadOnlyList<string> Doors, IReadOnlyList<string> Lifts,
    IReadOnlyList<string> NamedNodes, IReadOnlyList<string> Stations)
{
    public static MapOutline Of(MapGraph graph) => new(
        graph.FormatName, graph.Graphs.Offered, graph.Graphs.Chosen, graph.VehicleTypes.Offered, graph.VehicleTypes.Chosen,
        graph.LoadSets.Offered, [.. graph.Nodes.Select(node => node.Level).Where(level => level != "").Distinct()],
        [.. graph.Doors], [.. graph.Lifts], [.. graph.Nodes.Where(node => node.IsNamed).Select(node => node.Name)],
        [.. graph.Stations.Select(station => station.Name)]);
}
