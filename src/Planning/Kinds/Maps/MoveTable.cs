using CoGNeRe.Planning.Kinds.Maps.Graph;
using CoGNeRe.Planning.Kinds.Maps.Missions;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Kinds.Maps;

/// <summary>
/// A map's edges with a mission's settings applied, grouped by the node that they leave. An action names only its
/// target, so of parallel edges the fastest one stands for all.
/// </summary>
internal sealed class MoveTable
{
    public const double DefaultLiftSeconds = 30;

    /// <summary>Each move holds an amount of every resource.</summary>
    private const long MostAmounts = 16_000_000;

    /// <summary>Probabilities such as 0.7 and 0.3 miss 1 by a few of a double's last digits.</summary>
    private const double Rounding = 1e-15;

    private readonly MapGraph graph;
    private readonly MapMission mission;
    private readonly Dictionary<long, Link> links = [];
    private readonly Move[] moves;
    private readonly int[] firstMove;
    private readonly double[] use;
    private readonly ulong[] checkable;

    public MoveTable(MapGraph graph, MapMission mission)
    {
        (this.graph, this.mission) = (graph, mission);
        var defaults = mission.Defaults;
        CheckSum(defaults.RetryProbability, defaults.FailureProbability, $"{mission.Path}.defaults");
        ResourceNames =
        [
            .. defaults.Resources.Keys.Concat(defaults.ResourcesPerMeter.Keys)
                .Concat(mission.Edges.SelectMany(setting => setting.Resources?.Keys ?? [])).Distinct(),
        ];
        if ((long)ResourceNames.Count * graph.Edges.Count > MostAmounts)
        {
            throw new InputException(
                $"{mission.Path}: {ResourceNames.Count} resources on {graph.Edges.Count} edges are more than {MostAmounts} " +
                "amounts, which is the limit.");
        }

        JoinParallelEdges();
        ApplySettings();
        checkable = new ulong[graph.Nodes.Count];
        ApplyPassages();

        var open = links.Values.Where(link => link.Edge.Usable && link.Edge.From != link.Edge.To && link.Setting?.Closed != true)
            .OrderBy(link => link.Edge.From).ToList();
        moves = [.. open.Select(MakeMove)];
        use = new double[open.Count * ResourceNames.Count];
        for (int i = 0; i < use.Length; i++)
            use[i] = UseOf(open[i / ResourceNames.Count], ResourceNames[i % ResourceNames.Count]);
        firstMove = new int[graph.Nodes.Count + 1];
        foreach (var move in moves)
            firstMove[move.From + 1]++;
        for (int node = 0; node < graph.Nodes.Count; node++)
            firstMove[node + 1] += firstMove[node];
        if (mission.LiftSeconds is null && open.Any(link => link.Edge.Rise == Rise.Lift && link.Setting?.Seconds is null))
            Warnings.Add($"The map has lifts but 'liftSeconds' is not given, so a ride is taken to last {DefaultLiftSeconds} s.");
        links.Clear();
        links.TrimExcess();
    }

    public IReadOnlyList<string> ResourceNames { get; }

    public List<string> Warnings { get; } = [];

    public int Count => moves.Length;

    public ref readonly Move this[int move] => ref moves[move];

    /// <summary>The moves from a node are numbered from First up to, but without, End.</summary>
    public (int First, int End) From(int node) => (firstMove[node], firstMove[node + 1]);

    public ReadOnlySpan<double> UseOf(int move) => use.AsSpan(move * ResourceNames.Count, ResourceNames.Count);

    /// <summary>A bit for each passage that has an edge starting at the node.</summary>
    public ulong CheckableAt(int node) => checkable[node];

    private static void CheckSum(double retry, double failure, string path)
    {
        if (retry + failure > 1 + Rounding)
        {
            throw new InputException(
                $"{path}: retryProbability ({NumberRange.Show(retry)}) and failureProbability ({NumberRange.Show(failure)}) " +
                "add up to more than 1.");
        }
    }

    private long Key(int from, int to) => ((long)from * graph.Nodes.Count) + to;

    private double SecondsOf(MapEdge edge) =>
        (edge.Length / (edge.SpeedLimit > 0 ? Math.Min(mission.Speed, edge.SpeedLimit) : mission.Speed)) + edge.Rise switch
        {
            Rise.Lift => mission.LiftSeconds ?? DefaultLiftSeconds,
            Rise.Transition => mission.LiftSeconds ?? 0,
            _ => 0,
        };

    private void JoinParallelEdges()
    {
        links.EnsureCapacity(graph.Edges.Count);
        foreach (var edge in graph.Edges)
        {
            if (!links.TryGetValue(Key(edge.From, edge.To), out var link))
                links.Add(Key(edge.From, edge.To), new() { Edge = edge });
            else if (edge.Usable && (!link.Edge.Usable || SecondsOf(edge) < SecondsOf(link.Edge)))
                link.Edge = edge;
        }
    }

    private void ApplySettings()
    {
        foreach (var (index, setting) in mission.Edges.Index())
        {
            string path = $"{mission.Path}.edges[{index}]";
            var link = FindLink(setting.Edge, path);
            if (link.Setting is not null)
            {
                throw new InputException(
                    $"{path}: The edge from {Quote(setting.Edge.From)} to {Quote(setting.Edge.To)} is given twice.");
            }

            link.Setting = setting;
            CheckSum(RetryOf(link), FailureOf(link), path);
        }
    }

    private void ApplyPassages()
    {
        if (mission.Passages.Count > MapProblem.MostPassages)
        {
            throw new InputException(
                $"{mission.Path}.passages: There are more than {MapProblem.MostPassages}, which is the limit.");
        }

        foreach (var (index, passage) in mission.Passages.Index())
        {
            string path = $"{mission.Path}.passages[{index}]";
            if (mission.Passages.Take(index).Any(earlier => earlier.Name == passage.Name))
                throw new InputException($"{path}: Two passages are named {Quote(passage.Name)}.");
            var members = passage.Edges.Count > 0
                ? passage.Edges.Select((edge, i) => FindLink(edge, $"{path}.edges[{i}]"))
                : FindDoor(passage.Name, path);
            foreach (var link in members)
            {
                link.Passages |= 1UL << index;
                checkable[link.Edge.From] |= 1UL << index;
            }
        }
    }

    private Link FindLink(EdgeName edge, string path)
    {
        var (from, to) = (graph.Find(edge.From, $"{path}.from"), graph.Find(edge.To, $"{path}.to"));
        if (links.TryGetValue(Key(from, to), out var link))
            return link;
        var targets = links.Values.Where(other => other.Edge.From == from).Take(8)
            .Select(other => Quote(graph.Nodes[other.Edge.To].Name));
        string others = targets.Any() ? $"Edges from there lead to {string.Join(", ", targets)}." : "No edge starts there.";
        string reverse = links.ContainsKey(Key(to, from)) ? " Edges are directed, and the map has only the opposite one." : "";
        throw new InputException($"{path}: The map has no edge from {Quote(edge.From)} to {Quote(edge.To)}.{reverse} {others}");
    }

    private List<Link> FindDoor(string name, string path)
    {
        var lanes = graph.Edges.Where(edge => edge.Door == name).Select(edge => links[Key(edge.From, edge.To)]).ToList();
        if (lanes.Count > 0)
            return lanes;
        var doors = graph.Edges.Select(edge => edge.Door).OfType<string>().Distinct().ToList();
        string known = doors.Count == 0
            ? "The map has no doors."
            : $"Its doors are {string.Join(", ", doors.Take(10).Select(Quote))}.";
        throw new InputException(
            $"{path}: The passage {Quote(name)} lists no 'edges', and the map has no door of that name." +
            $"{Suggest(name, doors, 3)} {known}");
    }

    private double RetryOf(Link link) => link.Setting?.RetryProbability ?? mission.Defaults.RetryProbability;

    private double FailureOf(Link link) => link.Setting?.FailureProbability ?? mission.Defaults.FailureProbability;

    private Move MakeMove(Link link)
    {
        var (retry, failure) = (RetryOf(link), FailureOf(link));
        double arrival = 1 - retry - failure;
        double seconds = Limited(link.Setting?.Seconds ?? SecondsOf(link.Edge), link, "seconds");
        return new(link.Edge.From, link.Edge.To, seconds, arrival > Rounding ? arrival : 0, retry, failure, link.Passages);
    }

    private double UseOf(Link link, string resource)
    {
        if (link.Setting?.Resources is { } own && own.TryGetValue(resource, out double amount))
            return amount;
        double byLength = link.Edge.Length * mission.Defaults.ResourcesPerMeter.GetValueOrDefault(resource);
        return Limited(mission.Defaults.Resources.GetValueOrDefault(resource) + byLength, link, resource);
    }

    private double Limited(double amount, Link link, string unit) => NumberRange.Amount.Holds(amount)
        ? amount
        : throw new InputException(
            $"{mission.Path}: The edge from {Quote(graph.Nodes[link.Edge.From].Name)} to " +
            $"{Quote(graph.Nodes[link.Edge.To].Name)} would take more than 1e15 of {Quote(unit)}. Check the speeds and the " +
            $"defaults.");

    /// <summary>All the edges from one node to another, while the table is being made.</summary>
    private sealed class Link
    {
        public MapEdge Edge { get; set; }

        public EdgeSetting? Setting { get; set; }

        public ulong Passages { get; set; }
    }
}
