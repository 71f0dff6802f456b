using CoGNeRe.Planning.Input.Trees;
using CoGNeRe.Planning.Kinds.Maps.Graph;

namespace CoGNeRe.Planning.Kinds.Maps.Formats;

/// <summary>Reads a topological_navigation map (tmap2). Distances are taken in the plane, as its route search does.</summary>
internal sealed class Tmap2Reader : IMapFormat
{
    public string Name => "tmap2";

    public string Description => "a tmap2";

    /// <summary>The format before tmap2 is the bare list of nodes, so its lines start with a dash.</summary>
    public IReadOnlyList<string> TellingKeys => ["nodes", "- meta", "- node"];

    public IReadOnlyList<string> SelectionFields => ["vehicleType"];

    public bool Recognises(DocumentNode root) => root["nodes"] is not null
        || (root.Kind == ValueKind.List && root.Items("The map") is [var first, ..] && first["node"] is not null);

    public void Read(DocumentNode root, MapSelection selection, MapGraph graph)
    {
        var restrictions = new Tmap2Restrictions(selection.VehicleType, graph);
        var nodes = (root["nodes"] ?? root).Items("'nodes'")
            .Select(entry => entry.Required("node", "entry of a tmap2's 'nodes'")).ToList();
        foreach (var node in nodes)
        {
            var (x, y) = MapGraph.Point(node.Required("pose", "node").Required("position", "pose"));
            graph.AddNode(
                new(node.RequiredName("name", "node"), x, y, Level: "") { ClosedBecause = restrictions.WhyClosed(node) }, node);
        }
        for (int from = 0; from < nodes.Count; from++)
        {
            foreach (var edge in nodes[from].ItemsOf("edges"))
            {
                int to = graph.NodeNamedBy(edge.Required("node", "edge"));
                var read = new MapEdge(from, to, graph.Distance(from, to)) { Id = edge.OptionalName("edge_id") };
                graph.AddEdge(read with { ClosedBecause = restrictions.WhyClosed(edge) }, edge);
                if (edge["top_vel"] is { } speed)
                    graph.Warn(speed, "'top_vel' is not applied. Give the robot's 'speed', or the edge's 'seconds' in 'edges'.");
                if (edge["config"] is { Kind: ValueKind.List } config && config.Items("'config'") is not [])
                    graph.Warn(config, "This edge's 'config' is not applied. If it slows the robot, give 'seconds' in 'edges'.");
            }
        }
        restrictions.Finish();
    }
}
