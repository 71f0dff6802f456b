using CoGNeRe.Planning.Kinds.Maps;
using CoGNeRe.Planning.Kinds.Maps.Graph;
using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Planning.Kinds.Maps.Network;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning;

/// <summary>A robot's mission on a map, with moves that may fail and passages that may turn out to be blocked.</summary>
public sealed class MapProblem : Problem
{
    /// <summary>What the robot knows of the passages is two 64-bit masks.</summary>
    internal const int MostPassages = 64;

    private readonly bool[] isGoal;
    private readonly MoveTable table;

    /// <exception cref="InputException">The mission is at fault.</exception>
    internal MapProblem(MoveTable table, MapMission mission)
    {
        this.table = table;
        var graph = table.Graph;
        if (Passages.Count > MostPassages)
            throw new InputException($"{mission.Path}.passages: There are more than {MostPassages}, which is the limit.");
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

        var closed = Goals.Prepend(Start).Distinct().Where(node => !graph.Nodes[node].Usable).Take(5);
        Warnings =
        [
            .. table.Warnings,
            .. closed.Select(node => $"The map closes the node {Quote(graph.Nodes[node].Name)} to this vehicle type."),
        ];
    }

    /// <inheritdoc/>
    public override IReadOnlyList<string> Warnings { get; }

    /// <inheritdoc/>
    public override IReadOnlyList<string> ResourceNames => table.ResourceNames;

    internal override bool PutsSafetyFirst => true;

    internal MapGraph Graph => table.Graph;

    internal int NodeCount => isGoal.Length;

    /// <summary>
    /// The node of the initial state, which after <see cref="StartingFrom"/> may be <see cref="MapSpace.Nowhere"/>.
    /// </summary>
    internal int Start { get; private set; }

    internal Knowledge KnownAtStart { get; private set; }

    internal IReadOnlyList<int> Goals { get; }

    internal IReadOnlyList<Passage> Passages => table.Passages;

    internal MoveTable Moves => table;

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
        ["edges"] = table.OpenCount,
        ["passages"] = Passages.Count,
    };

    internal override StateSpace CreateSpace(Budget budget, bool mergeStates) => new MapSpace(this, budget);
}
