using CoGNeRe.Planning.Input.Trees;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Kinds.Maps.Graph;

/// <summary>A place on a map, in metres.</summary>
internal sealed record MapNode(string Name, double X, double Y, string Level)
{
    /// <summary>False where the map closes the node to the mission's vehicle.</summary>
    public bool Usable { get; init; } = true;
}

/// <summary>Whether an edge changes floor.</summary>
internal enum Rise
{
    None,

    /// <summary>A ride in a lift, which has no length to price it by.</summary>
    Lift,

    /// <summary>An edge between floors that may be a ramp as well as a lift, so only a given lift time adds to it.</summary>
    Transition,
}

/// <summary>A directed edge as the map file has it. Several may join the same two nodes.</summary>
internal readonly record struct MapEdge(int From, int To, double Length)
{
    /// <summary>Metres a second. There is no limit unless it is positive.</summary>
    public double SpeedLimit { get; init; }

    public string? Door { get; init; }

    public Rise Rise { get; init; }

    /// <summary>False where the map closes the edge to the mission's vehicle.</summary>
    public bool Usable { get; init; } = true;
}

/// <summary>What every map format is read into.</summary>
/// <param name="format">Completes "this map is …".</param>
internal sealed class MapGraph(string format)
{
    private const int MostNodes = 1_000_000;
    private const int MostEdges = 4_000_000;
    private const int SuggestedNames = 3;

    private readonly List<MapNode> nodes = [];
    private readonly List<MapEdge> edges = [];
    private readonly Dictionary<string, int> nodeByName = [];

    /// <summary>Other names for nodes, such as stations, which may have several.</summary>
    private readonly Dictionary<string, List<int>> aliases = [];

    public string Format { get; } = format;

    public IReadOnlyList<MapNode> Nodes => nodes;

    public IReadOnlyList<MapEdge> Edges => edges;

    public List<string> Warnings { get; } = [];

    public static (double X, double Y) Point(DocumentNode position) => (
        position.Required("x", "position").Number("'x'", NumberRange.Coordinate),
        position.Required("y", "position").Number("'y'", NumberRange.Coordinate));

    public int AddNode(MapNode node, DocumentNode place)
    {
        if (nodes.Count == MostNodes)
            throw place.Fault($"The map has more than {MostNodes} nodes, which is the limit.");
        if (!nodeByName.TryAdd(node.Name, nodes.Count))
            throw place.Fault($"Two nodes are named {Quote(node.Name)}.");
        nodes.Add(node);
        return nodes.Count - 1;
    }

    public void AddEdge(MapEdge edge, DocumentNode place) =>
        edges.Add(
            edges.Count < MostEdges ? edge : throw place.Fault($"The map has more than {MostEdges} edges, which is the limit."));

    public void AddAlias(string name, int node)
    {
        if (!aliases.TryGetValue(name, out var named))
            aliases[name] = named = [];
        named.Add(node);
    }

    public double Distance(int from, int to) => double.Hypot(nodes[from].X - nodes[to].X, nodes[from].Y - nodes[to].Y);

    /// <summary>The node that the map file itself refers to.</summary>
    public int NodeNamedBy(DocumentNode reference)
    {
        string name = reference.Name("A node's name");
        return nodeByName.TryGetValue(name, out int node)
            ? node
            : throw reference.Fault($"The map has no node {Quote(name)}.{Suggest(name, nodeByName.Keys, SuggestedNames)}");
    }

    /// <summary>The nodes that a user means by a name, at least one.</summary>
    public IReadOnlyList<int> FindAll(string name, string path)
    {
        if (nodeByName.TryGetValue(name, out int node))
            return [node];
        if (aliases.TryGetValue(name, out var named))
            return [.. named.Distinct()];
        string nearest = Suggest(name, nodeByName.Keys.Concat(aliases.Keys), SuggestedNames);
        var some = nodes.OrderBy(known => known.Name.Contains(':')).Take(5).Select(known => Quote(known.Name));
        string hint = nearest != ""
            ? nearest
            : nodes.Count == 0 ? " The map has none." : $" The map has {string.Join(", ", some)}, …";
        throw new InputException($"{path}: Unknown node {Quote(name)}.{hint}");
    }

    /// <summary>The one node that a user means by a name.</summary>
    public int Find(string name, string path)
    {
        if (nodeByName.TryGetValue(name, out int node))
            return node;
        var named = FindAll(name, path);
        var usable = named.Where(candidate => nodes[candidate].Usable).ToList();
        if (named.Count == 1 || usable.Count == 1)
            return usable.FirstOrDefault(named[0]);
        string listed = string.Join(", ", named.Take(5).Select(candidate => Quote(nodes[candidate].Name)));
        throw new InputException($"{path}: {Quote(name)} stands for several nodes: {listed}. Name one.");
    }
}
