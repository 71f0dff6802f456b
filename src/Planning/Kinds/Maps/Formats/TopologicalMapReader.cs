using CoGNeRe.Planning.Input.Trees;
using CoGNeRe.Planning.Kinds.Maps.Graph;

namespace CoGNeRe.Planning.Kinds.Maps.Formats;

/// <summary>
/// Reads the <c>nodes</c> of a topological_navigation map (tmap2). Distances are taken in the plane, as its route search
/// does.
/// </summary>
internal sealed class TopologicalMapReader : IMapFormat
{
    public string Name => "tmap2";

    public string Description => "a tmap2";

    public IReadOnlyList<string> TellingKeys => ["nodes", "- meta", "- node"];

    /// <summary>The format before tmap2 is the bare list of nodes.</summary>
    public bool Recognises(DocumentNode root) => root["nodes"] is not null
        || (root.Kind == ValueKind.List && root.Items("The map") is [var first, ..] && first["node"] is not null);

    public void Read(DocumentNode root, MapSelection selection, MapGraph graph)
    {
        var list = root["nodes"] ?? root;
        var nodes = list.Items("'nodes'").Select(entry => entry.Required("node", "entry of a tmap2's 'nodes'")).ToList();
        foreach (var node in nodes)
        {
            var (x, y) = MapGraph.Point(node.Required("pose", "node").Required("position", "pose"));
            graph.AddNode(new(node.Required("name", "node").Name("A node's 'name'"), x, y, Level: ""), node);
        }
        for (int from = 0; from < nodes.Count; from++)
        {
            foreach (var edge in nodes[from].ItemsOf("edges"))
            {
                int to = graph.NodeNamedBy(edge.Required("node", "edge"));
                graph.AddEdge(new(from, to, graph.Distance(from, to)) { Id = edge.OptionalName("edge_id") }, edge);
            }
        }
    }
}
