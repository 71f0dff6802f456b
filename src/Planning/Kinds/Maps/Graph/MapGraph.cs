using System.Globalization;
using CoGNeRe.Planning.Input.Trees;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Kinds.Maps.Graph;

/// <summary>What every map format is read into.</summary>
/// <remarks>Once its reader has finished, a graph never changes and may be shared between threads.</remarks>
internal sealed class MapGraph(string formatName, string format)
{
    private const int MostNodes = 1_000_000;
    private const int MostEdges = 4_000_000;
    private const int SuggestedNames = 3;
    private const int MostWarnings = 20;

    /// <summary>A node with more edges is taken to restrict turns, which is safe, so that no map takes quadratic time.</summary>
    private const int MostComparedEdges = 64;

    private readonly List<MapNode> nodes = [];
    private readonly List<MapEdge> edges = [];
    private readonly Dictionary<string, int> nodeByName = [];

    /// <summary>Other names for nodes, such as stations, which may have several.</summary>
    private readonly Dictionary<string, List<int>> aliases = [];

    private readonly HashSet<int> nodesWithForbiddenTurns = [];
    private readonly OrderedDictionary<string, (DocumentNode First, int Count)> placesByWarning = [];

    /// <summary>The format's name in answers, such as <c>lif</c>.</summary>
    public string FormatName { get; } = formatName;

    /// <summary>Completes "this map is …".</summary>
    public string Format { get; } = format;

    public IReadOnlyList<MapNode> Nodes => nodes;

    public IReadOnlyList<MapEdge> Edges => edges;

    public List<string> Warnings { get; } = [];

    public MapChoice Graphs { get; set; } = MapChoice.None;

    public MapChoice VehicleTypes { get; set; } = MapChoice.None;

    public MapChoice LoadSets { get; set; } = MapChoice.None;

    /// <summary>Whether it makes a difference if the robot is loaded.</summary>
    public bool RestrictsLoads { get; set; }

    /// <summary>The other names that the file gives nodes, with the nodes of each. LEVEL:INDEX is not among them.</summary>
    public IEnumerable<(string Name, IReadOnlyList<int> Nodes)> Stations => aliases
        .Where(alias => !HasNode(alias.Key) && !alias.Key.StartsWith($"{nodes[alias.Value[0]].Level}:", StringComparison.Ordinal))
        .Select(alias => (alias.Key, (IReadOnlyList<int>)alias.Value));

    /// <summary>The doors that any edge crosses, in the file's order.</summary>
    public IEnumerable<string> Doors => edges.SelectMany(edge => edge.Doors).Distinct();

    /// <summary>The lifts that offer any ride, in the file's order.</summary>
    public IEnumerable<string> Lifts => edges.Select(edge => edge.Lift).OfType<string>().Distinct();

    /// <summary>Whether <see cref="MayTurn"/> is false for any two usable edges that meet.</summary>
    public bool RestrictsTurns => nodesWithForbiddenTurns.Count > 0;

    /// <summary>Whether a robot that came by one edge may leave by another, which starts where the first ends.</summary>
    public static bool MayTurn(in MapEdge arriving, in MapEdge leaving) =>
        Headings.AllowTurn(arriving.Headings, leaving.Headings);

    public static (double X, double Y) Point(DocumentNode position) => (
        position.Required("x", "position").Number("'x'", NumberRange.Coordinate),
        position.Required("y", "position").Number("'y'", NumberRange.Coordinate));

    public static (double X, double Y) Point(DocumentNode x, DocumentNode y) =>
        (x.Number("An x coordinate", NumberRange.Coordinate), y.Number("A y coordinate", NumberRange.Coordinate));

    public int AddNode(MapNode node, DocumentNode place)
    {
        if (nodes.Count == MostNodes)
            throw place.Fault($"The map has more than {MostNodes} nodes, which is the limit.");
        if (!nodeByName.TryAdd(node.Name, nodes.Count))
            throw place.Fault($"Two nodes are named {Quote(node.Name)}.");
        nodes.Add(node);
        return nodes.Count - 1;
    }

    public void AddEdge(MapEdge edge, DocumentNode place)
    {
        if (edges.Count == MostEdges)
            throw place.Fault($"The map has more than {MostEdges} edges, which is the limit.");
        if (edge.Usable && nodes[nodes[edge.From].Usable ? edge.To : edge.From] is { Usable: false } end)
            edge = edge with { ClosedBecause = $"its node {Quote(end.Name)} is closed, as {end.ClosedBecause}" };
        edges.Add(edge);
    }

    /// <summary>Warns of something at a place in the file. Places with the same message share one warning.</summary>
    public void Warn(DocumentNode place, string message) =>
        placesByWarning[message] = placesByWarning.TryGetValue(message, out var seen) ? (seen.First, seen.Count + 1) : (place, 1);

    /// <summary>Called once, after the last edge has been added.</summary>
    public void Finish()
    {
        foreach (var (message, (first, count)) in placesByWarning.Take(MostWarnings))
            Warnings.Add(first.Fault(count == 1 ? message : $"{message} This is the first of {count} such places.").Message);
        if (placesByWarning.Count > MostWarnings)
            Warnings.Add($"The map has {placesByWarning.Count - MostWarnings} more warnings.");
        placesByWarning.Clear();
        if (edges.Any(edge => edge.Headings is { LimitsRotation: true }))
            FindForbiddenTurns();
    }

    /// <summary>Whether the way on from a node can depend on the edge that the robot came by.</summary>
    public bool RestrictsTurnsAt(int node) => nodesWithForbiddenTurns.Contains(node);

    public void AddAlias(string name, int node)
    {
        if (!aliases.TryGetValue(name, out var named))
            aliases[name] = named = [];
        named.Add(node);
    }

    public bool HasNode(string name) => nodeByName.ContainsKey(name);

    public double Distance(int from, int to) => double.Hypot(nodes[from].X - nodes[to].X, nodes[from].Y - nodes[to].Y);

    /// <summary>The node that the map file itself refers to.</summary>
    public int NodeNamedBy(DocumentNode reference) => NodeNamed(reference.Name("A node's name"), reference);

    public int NodeNamed(string name, DocumentNode place) => nodeByName.TryGetValue(name, out int node)
        ? node
        : throw place.Fault($"The map has no node {Quote(name)}.{Suggest(name, nodeByName.Keys, SuggestedNames)}");

    /// <summary>The nodes that a user means by a name, at least one.</summary>
    public IReadOnlyList<int> FindAll(string name, string path)
    {
        if (nodeByName.TryGetValue(name, out int node))
            return [node];
        if (aliases.TryGetValue(name, out var named))
            return [.. named.Distinct()];
        string nearest = Suggest(name, nodeByName.Keys.Concat(aliases.Keys), SuggestedNames);
        if (nearest != "" && HasSeparateAccent(name) != HasSeparateAccent(nearest))
            nearest += " Names that look alike differ if one writes an accent as a character of its own (Unicode NFD).";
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

    private static bool HasSeparateAccent(string text) =>
        text.Any(letter => char.GetUnicodeCategory(letter) == UnicodeCategory.NonSpacingMark);

    private void FindForbiddenTurns()
    {
        var oriented = edges.Where(edge => edge is { Usable: true, Headings: not null }).ToList();
        var leaving = oriented.ToLookup(edge => edge.From);
        foreach (var arriving in oriented.Where(edge => !RestrictsTurnsAt(edge.To)))
        {
            var onward = leaving[arriving.To];
            if (onward.Count() > MostComparedEdges || onward.Any(next => !MayTurn(arriving, next)))
                nodesWithForbiddenTurns.Add(arriving.To);
        }
        var rivals = edges.Where(edge => edge.Usable && (RestrictsTurnsAt(edge.From) || RestrictsTurnsAt(edge.To)))
            .GroupBy(edge => (edge.From, edge.To))
            .FirstOrDefault(parallel => parallel.DistinctBy(edge => edge.Id).Count() > 1
                && parallel.DistinctBy(edge => edge.Headings).Count() > 1);
        if (rivals is { Key: var (from, to) })
        {
            Warnings.Add(
                $"Several edges from {Quote(nodes[from].Name)} to {Quote(nodes[to].Name)} differ in the turns that they allow. " +
                "Only the fastest of such edges is planned on, so a route that needs a slower one is not found.");
        }
    }
}
