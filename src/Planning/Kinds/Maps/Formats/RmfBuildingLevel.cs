using CoGNeRe.Planning.Input.Trees;
using CoGNeRe.Planning.Kinds.Maps.Graph;

namespace CoGNeRe.Planning.Kinds.Maps.Formats;

/// <summary>One level of a traffic editor's file, in the file's own units.</summary>
internal sealed class RmfBuildingLevel
{
    public RmfBuildingLevel(string name, DocumentNode content)
    {
        (Name, Content) = (name, content);
        Elevation = content.OptionalNumber("elevation", NumberRange.Coordinate) ?? 0;
        Vertices = [.. content.ItemsOf("vertices").Select(ReadVertex)];
        Lanes = LinesOf("lanes");
    }

    public string Name { get; }

    public DocumentNode Content { get; }

    public double Elevation { get; }

    public IReadOnlyList<Vertex> Vertices { get; }

    public IReadOnlyList<Line> Lanes { get; }

    /// <summary>The editor writes an option as [type, value]. A bare value, as a person may type it, is taken too.</summary>
    public static DocumentNode? Option(DocumentNode? options, string key) => options?[key] switch
    {
        { Kind: ValueKind.List } pair => pair.Items(key) is [_, var value]
            ? value.Kind == ValueKind.Null ? null : value
            : throw pair.Fault($"'{key}' must be [type, value]."),
        var bare => bare,
    };

    /// <summary>The level's lanes, doors or measurements.</summary>
    public List<Line> LinesOf(string key) => [.. Content.ItemsOf(key).Select(line =>
    {
        var (start, end, options) = RmfNavGraphReader.Split(line, $"An entry of '{key}'", "[from, to, {options}]");
        return new Line(Index(start), Index(end), options, line);
    })];

    private static Vertex ReadVertex(DocumentNode vertex) => vertex.Items("A vertex") is [var x, var y, _, var name, .. var rest]
        ? new(MapGraph.Point(x, y), name.Text is null or "" ? null : name.Name("A name"),
            rest is [var options, ..] ? options : null, vertex)
        : throw vertex.Fault("A vertex of a building file must be [x, y, z, name], with or without {options} after those.");

    private int Index(DocumentNode index) => RmfNavGraphReader.VertexIndex(index, Name, Vertices.Count);

    internal sealed record Vertex((double X, double Y) Position, string? Name, DocumentNode? Options, DocumentNode Place);

    internal sealed record Line(int Start, int End, DocumentNode? Options, DocumentNode Place)
    {
        public DocumentNode? this[string key] => Option(Options, key);
    }
}
