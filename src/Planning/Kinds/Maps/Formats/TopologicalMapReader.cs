using CoGNeRe.Planning.Input.Trees;
using CoGNeRe.Planning.Kinds.Maps.Graph;

namespace CoGNeRe.Planning.Kinds.Maps.Formats;

/// <summary>
/// Reads the <c>nodes</c> of a topological_navigation map (tmap2). Distances are taken in the plane, as its route search
/// does.
/// </summary>
internal static class TopologicalMapReader
{
    public static MapGraph Read(DocumentNode list)
    {
        var graph = new MapGraph("a tmap2");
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
                graph.AddEdge(new(from, to, graph.Distance(from, to)), edge);
            }
        }
        return graph;
    }
}
