using CoGNeRe.Planning.Graphs;
using CoGNeRe.Planning.Kinds.Maps.Graph;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Kinds.Maps.Network;

/// <summary>
/// Numbers the moves of a map: one for each pair of nodes that an edge joins, in order of the node that they leave. The numbers
/// depend on the graph alone, so they mean the same under all settings. It never changes, and threads may share it.
/// </summary>
internal sealed class Topology
{
    public const int None = -1;

    private readonly int[] firstMove;
    private readonly int[] sources;
    private readonly int[] targets;
    private readonly Lists edgesOfMove;
    private readonly Lists movesInto;
    private readonly Dictionary<string, int> nodeByName;
    private readonly Dictionary<string, int[]> movesOfDoorOrLift;

    public Topology(MapGraph graph)
    {
        Graph = graph;
        int nodeCount = graph.Nodes.Count;
        var budget = Budget.Unlimited;
        var edgesFrom = Lists.Group(nodeCount, graph.Edges.Count, edge => graph.Edges[edge].From, budget);
        List<int> from = new(graph.Edges.Count), to = new(graph.Edges.Count);
        int[] moveOfEdge = new int[graph.Edges.Count], latestMoveInto = new int[nodeCount];
        Array.Fill(latestMoveInto, None);
        firstMove = new int[nodeCount + 1];
        for (int node = 0; node < nodeCount; node++)
        {
            foreach (int edge in edgesFrom[node])
            {
                int target = graph.Edges[edge].To;
                if (latestMoveInto[target] < firstMove[node])
                {
                    latestMoveInto[target] = to.Count;
                    from.Add(node);
                    to.Add(target);
                }
                moveOfEdge[edge] = latestMoveInto[target];
            }
            firstMove[node + 1] = to.Count;
        }
        (sources, targets) = ([.. from], [.. to]);
        edgesOfMove = Lists.Group(Count, moveOfEdge.Length, edge => moveOfEdge[edge], budget);
        movesInto = Lists.Group(nodeCount, Count, move => targets[move], budget);
        nodeByName = graph.Nodes.Index().ToDictionary(node => node.Item.Name, node => node.Index);
        movesOfDoorOrLift = graph.Edges.Index().Where(edge => edge.Item.Doors.Count > 0 || edge.Item.Lift is not null)
            .SelectMany(edge => edge.Item.Doors.Append(edge.Item.Lift).OfType<string>(), (edge, name) => (name, edge.Index))
            .GroupBy(member => member.name, member => moveOfEdge[member.Index])
            .ToDictionary(group => group.Key, group => group.Distinct().ToArray());
    }

    public MapGraph Graph { get; }

    public int Count => targets.Length;

    public IReadOnlyCollection<string> DoorsAndLifts => movesOfDoorOrLift.Keys;

    /// <summary>The moves from a node are numbered from First up to, but without, End.</summary>
    public (int First, int End) From(int node) => (firstMove[node], firstMove[node + 1]);

    public ReadOnlySpan<int> Into(int node) => movesInto[node];

    public int SourceOf(int move) => sources[move];

    /// <summary>The indices of the map's edges that join the move's two nodes.</summary>
    public ReadOnlySpan<int> EdgesOf(int move) => edgesOfMove[move];

    public EdgeName NameOf(int move) => new(Graph.Nodes[sources[move]].Name, Graph.Nodes[targets[move]].Name);

    /// <summary>The lanes of a door or the rides of a lift. Null if the map has neither by that name.</summary>
    public int[]? MovesOfDoorOrLift(string name) => movesOfDoorOrLift.GetValueOrDefault(name);

    /// <summary>The node whose own name this is, or <see cref="None"/>.</summary>
    public int NodeNamed(string name) => nodeByName.GetValueOrDefault(name, None);

    /// <summary>The move between two nodes, or <see cref="None"/>.</summary>
    public int Find(int from, int to) =>
        targets.AsSpan(firstMove[from]..firstMove[from + 1]).IndexOf(to) is >= 0 and var place ? firstMove[from] + place : None;

    /// <summary>The move between the nodes whose own names these are, or <see cref="None"/>.</summary>
    public int Find(string from, string to) =>
        nodeByName.TryGetValue(from, out int source) && nodeByName.TryGetValue(to, out int target) ? Find(source, target) : None;

    /// <summary>The move that a user means, who may also name a node by an alias.</summary>
    /// <exception cref="InputException">There is none.</exception>
    public int Find(EdgeName edge, string path)
    {
        var (from, to) = (Graph.Find(edge.From, $"{path}.from"), Graph.Find(edge.To, $"{path}.to"));
        if (Find(from, to) is not None and var move)
            return move;
        var near = targets[firstMove[from]..firstMove[from + 1]].Take(8).Select(node => Quote(Graph.Nodes[node].Name));
        string others = near.Any() ? $"Edges from there lead to {string.Join(", ", near)}." : "No edge starts there.";
        string reverse = Find(to, from) != None ? " Edges are directed, and the map has only the opposite one." : "";
        throw new InputException($"{path}: The map has no edge from {Quote(edge.From)} to {Quote(edge.To)}.{reverse} {others}");
    }
}
