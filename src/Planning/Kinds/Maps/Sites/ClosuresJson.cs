using CoGNeRe.Planning.Kinds.Maps.Network;

namespace CoGNeRe.Planning.Kinds.Maps.Sites;

/// <summary>Reads what is closed on a site.</summary>
internal static class ClosuresJson
{
    private static readonly JsonFields Fields = new([], "edges", "nodes", "passages");

    /// <summary>The closures under the nodes' own names, each once.</summary>
    /// <exception cref="InputException">They name something that the site does not have.</exception>
    public static Closures Read(ref JsonCursor json, MoveTable site)
    {
        var given = Closures.None;
        var scope = json.BeginObject(Fields);
        while (json.NextField(ref scope, out string field))
        {
            given = field switch
            {
                "edges" => given with { Edges = NetworkSettingsJson.ReadEdgeNames(ref json) },
                "nodes" => given with { Nodes = json.Names() },
                _ => given with { Passages = json.Names() },
            };
        }
        var moves = given.Edges.Select((edge, index) => site.Find(edge, $"edges[{index}]"));
        var nodes = given.Nodes.SelectMany((name, index) => site.Graph.FindAll(name, $"nodes[{index}]"));
        foreach (var (index, name) in given.Passages.Index())
            site.MovesNamed(name, $"passages[{index}]");
        return new Closures(
            [.. moves.Distinct().Select(site.Topology.NameOf)],
            [.. nodes.Distinct().Select(node => site.Graph.Nodes[node].Name)],
            [.. given.Passages.Distinct()]).On(site);
    }

    /// <summary>The closures that a site's map has the edges, nodes and passages for, with the edges of those passages.</summary>
    public static Closures On(this Closures closures, MoveTable site)
    {
        var topology = site.Topology;
        var passages = closures.Passages
            .Where(name => site.FindPassage(name) != Topology.None || topology.MovesOfDoorOrLift(name) is not null).ToList();
        return new(
            [.. closures.Edges.Where(edge => topology.Find(edge.From, edge.To) != Topology.None)],
            [.. closures.Nodes.Where(name => topology.NodeNamed(name) != Topology.None)],
            passages)
        {
            PassageEdges = [.. passages.SelectMany(name => site.MovesNamed(name, "passages")).Distinct().Select(topology.NameOf)],
        };
    }
}
