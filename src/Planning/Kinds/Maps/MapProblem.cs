using CoGNeRe.Planning.Kinds.Maps;
using CoGNeRe.Planning.Kinds.Maps.Formats;
using CoGNeRe.Planning.Kinds.Maps.Graph;
using CoGNeRe.Planning.Kinds.Maps.Missions;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning;

/// <summary>A robot's mission on a map, with moves that may fail and passages that may turn out to be blocked.</summary>
public sealed class MapProblem : Problem
{
    /// <summary>What the robot knows of the passages is two 64-bit masks.</summary>
    internal const int MostPassages = 64;

    private readonly bool[] isGoal;
    private readonly MoveTable table;

    private MapProblem(MapGraph graph, MapMission mission)
    {
        Graph = graph;
        Passages = mission.Passages;
        if (mission.Start is null)
            throw new InputException($"{mission.Path}: The field 'start' is missing. It names the node where the robot is.");
        if (mission.Goals.Count == 0)
        {
            throw new InputException(
                $"{mission.Path}: The field 'goals' is missing or empty. It lists the nodes to reach one of.");
        }

        Start = graph.Find(mission.Start, $"{mission.Path}.start");
        Goals = [.. mission.Goals.Index().DistinctBy(goal => goal.Item)
            .SelectMany(goal => graph.FindAll(goal.Item, $"{mission.Path}.goals[{goal.Index}]")).Distinct()];
        isGoal = new bool[graph.Nodes.Count];
        foreach (int goal in Goals)
            isGoal[goal] = true;
        table = new(graph, mission);

        var closed = Goals.Prepend(Start).Distinct().Where(node => !graph.Nodes[node].Usable).Take(5);
        Warnings =
        [
            .. graph.Warnings,
            .. table.Warnings,
            .. Lookalikes.Warnings("resources", table.ResourceNames, _ => true),
            .. closed.Select(node => $"The map closes the node {Quote(graph.Nodes[node].Name)} to this vehicle type."),
        ];
    }

    /// <inheritdoc/>
    public override IReadOnlyList<string> Warnings { get; }

    /// <inheritdoc/>
    public override IReadOnlyList<string> ResourceNames => table.ResourceNames;

    internal override bool PutsSafetyFirst => true;

    internal MapGraph Graph { get; }

    internal int NodeCount => isGoal.Length;

    /// <summary>
    /// The node of the initial state, which after <see cref="StartingFrom"/> may be <see cref="MapSpace.Nowhere"/>.
    /// </summary>
    internal int Start { get; private set; }

    internal Knowledge KnownAtStart { get; private set; }

    internal IReadOnlyList<int> Goals { get; }

    internal IReadOnlyList<PassageSetting> Passages { get; }

    internal MoveTable Moves => table;

    /// <summary>Reads a mission on a map file that is already UTF-8.</summary>
    /// <exception cref="InputException">The map or the mission is at fault.</exception>
    internal static MapProblem Read(ReadOnlyMemory<byte> utf8, string fileName, MapMission mission, InputLimits limits) =>
        new(MapFile.Read(utf8, fileName, mission, limits), mission);

    /// <summary>The same mission, sharing its tables, from another initial state.</summary>
    /// <exception cref="InputException">The state names something that the mission does not have.</exception>
    internal override MapProblem StartingFrom(StateDescription state)
    {
        var space = new MapSpace(this, Budget.Unlimited);
        var found = space.Find(state);
        var moved = (MapProblem)MemberwiseClone();
        (moved.Start, moved.KnownAtStart) = (space.NodeOf(found), space.KnowledgeOf(found));
        return moved;
    }

    internal bool IsGoal(int node) => isGoal[node];

    internal override IReadOnlyDictionary<string, long> Prepare(Budget budget) => new Dictionary<string, long>
    {
        ["nodes"] = NodeCount,
        ["edges"] = table.Count,
        ["passages"] = Passages.Count,
    };

    internal override StateSpace CreateSpace(Budget budget, bool mergeStates) => new MapSpace(this, budget);
}
