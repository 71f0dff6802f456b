using CoGNeRe.Planning.Graphs;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Kinds.Maps.Network;

/// <summary>Moves that are open or blocked together.</summary>
/// <param name="Name">What users call it.</param>
/// <param name="BlockedProbability">The chance that a check finds it blocked.</param>
/// <param name="CheckSeconds">The cost of a check.</param>
/// <param name="ClearSeconds">The mean wait for it to clear, or null if blocked means blocked for good.</param>
/// <param name="Moves">Its moves, barred ones included.</param>
internal sealed record Passage(string Name, double BlockedProbability, double CheckSeconds, double? ClearSeconds, int[] Moves);

/// <summary>The passages of a map, and which of them each move and each node belongs to. It never changes.</summary>
internal sealed class PassageTable
{
    private readonly Topology topology;
    private readonly Dictionary<string, int> byName;
    private readonly Lists? ofMove, atNode;

    public PassageTable(Topology topology, IReadOnlyList<Passage> passages)
    {
        (this.topology, All) = (topology, passages);
        byName = passages.Index().ToDictionary(passage => passage.Item.Name, passage => passage.Index);
        if (passages.Count == 0)
            return;
        ofMove = Invert(passage => passage.Moves, topology.Count);
        atNode = Invert(passage => passage.Moves.Select(topology.SourceOf).Distinct(), topology.Graph.Nodes.Count);
    }

    public IReadOnlyList<Passage> All { get; }

    /// <summary>The passages that must be known to be open for a move, in ascending order.</summary>
    public ReadOnlySpan<int> Of(int move) => ofMove is { } lists ? lists[move] : [];

    /// <summary>The passages that have a move starting at the node, in ascending order.</summary>
    public ReadOnlySpan<int> At(int node) => atNode is { } lists ? lists[node] : [];

    /// <summary>The number of a passage, or <see cref="Topology.None"/>.</summary>
    public int Find(string name) => byName.GetValueOrDefault(name, Topology.None);

    /// <summary>
    /// These passages with further ones. A setting for one that is here already replaces the fields that it gives.
    /// </summary>
    /// <exception cref="InputException">A setting names something that the map does not have.</exception>
    public PassageTable With(NetworkSettings settings)
    {
        if (settings.Passages.Count == 0)
            return this;
        var (passages, seen) = (All.ToList(), new HashSet<string>());
        foreach (var (index, setting) in settings.Passages.Index())
        {
            string path = $"{settings.Path}.passages[{index}]";
            if (!seen.Add(setting.Name))
                throw new InputException($"{path}: Two passages are named {Quote(setting.Name)}.");
            int number = Find(setting.Name);
            var below = number == Topology.None ? null : All[number];
            int[] moves = setting.Edges.Count > 0
                ? [.. setting.Edges.Select((edge, i) => topology.Find(edge, $"{path}.edges[{i}]")).Distinct()]
                : below?.Moves ?? topology.MovesOfDoorOrLift(setting.Name) ?? throw NoEdges(setting.Name, path);
            var passage = new Passage(
                setting.Name, setting.BlockedProbability, setting.CheckSeconds ?? below?.CheckSeconds ?? 0,
                setting.ClearSeconds ?? below?.ClearSeconds, moves);
            if (below is null)
                passages.Add(passage);
            else
                passages[number] = passage;
        }
        return new(topology, passages);
    }

    private Lists Invert(Func<Passage, IEnumerable<int>> members, int count)
    {
        var lists = new ListsBuilder(Budget.Unlimited);
        foreach (var passage in All)
        {
            foreach (int member in members(passage))
                lists.Add(member);
            lists.EndList();
        }
        return lists.Build().Invert(count, Budget.Unlimited);
    }

    private InputException NoEdges(string name, string path)
    {
        var names = topology.DoorsAndLifts;
        string known = names.Count == 0
            ? "The map has no doors and no lifts."
            : $"Its doors and lifts are {string.Join(", ", names.Take(10).Select(Quote))}.";
        return new(
            $"{path}: The passage {Quote(name)} lists no 'edges', and the map has no door of that name, nor a lift." +
            $"{Suggest(name, names.Union(byName.Keys), 3)} {known}");
    }
}
