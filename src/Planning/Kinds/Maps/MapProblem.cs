using CoGNeRe.Planning.Kinds.Maps;
using CoGNeRe.Planning.Kinds.Maps.Graph;
using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Planning.Kinds.Maps.Network;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning;

/// <summary>A robot's mission on a map, with moves that may fail and passages that may turn out to be blocked.</summary>
public sealed class MapProblem : Problem
{
    /// <exception cref="InputException">The mission is at fault.</exception>
    internal MapProblem(MoveTable table, MapMission mission)
        : this(new Mission(table, mission))
    {
    }

    internal MapProblem(Mission mission) => Mission = mission;

    /// <inheritdoc/>
    public override IReadOnlyList<string> Warnings => field ??= [.. Moves.Warnings, .. OwnWarnings()];

    /// <inheritdoc/>
    public override IReadOnlyList<string> ResourceNames => Moves.ResourceNames;

    internal override bool PutsSafetyFirst => true;

    internal Mission Mission { get; }

    internal MoveTable Moves => Mission.Places.Moves;

    internal MapGraph Graph => Mission.Graph;

    internal int NodeCount => Graph.Nodes.Count;

    /// <inheritdoc cref="Mission.StartNode"/>
    internal int Start => Mission.StartNode;

    internal IReadOnlyList<int> Goals => Mission.Goals;

    internal IReadOnlyList<Stop> Stops => Mission.Stops;

    internal Battery? Battery => Mission.Battery;

    internal IReadOnlyList<Passage> Passages => Moves.Passages;

    /// <summary>Whether a bound that is proved on <see cref="CreateSpace"/> holds for the true robot.</summary>
    internal bool IsExact => Battery?.IsGrouped != true;

    /// <summary>The same mission, sharing its tables, from another initial state.</summary>
    /// <exception cref="InputException">The state names something that the mission does not have.</exception>
    internal override MapProblem StartingFrom(StateDescription state) => new(Mission with { Start = Mission.Find(state) });

    internal override IEnumerable<string> ExplainUnsolvable(Budget budget) => new Obstacles(Mission, budget).Explain();

    internal override IReadOnlyDictionary<string, long> Prepare(Budget budget)
    {
        var sizes = new Dictionary<string, long>
        {
            ["nodes"] = NodeCount,
            ["edges"] = Moves.OpenCount,
            ["passages"] = Passages.Count,
        };
        if (Stops.Count > 0)
            sizes["stops"] = Stops.Count;
        return sizes;
    }

    /// <summary>Never merges states: forgetting a passage would make the bounds of a search over the space unsound.</summary>
    internal override StateSpace CreateSpace(Budget budget, bool mergeStates) => new MapSpace(Mission, budget);

    internal override StateSpace CreateMergedSpace(IEnumerable<StateDescription> states, Budget budget) =>
        new MapSpace(Mission, budget, PassageMerging.Behind(Mission, states.Select(state => Mission.Find(state).Known)));

    private IEnumerable<string> OwnWarnings()
    {
        var used = Goals.Prepend(Start).Concat(Stops.SelectMany(stop => stop.Nodes)).Concat(Battery?.Chargers ?? []);
        foreach (var node in used.Distinct().Select(node => Graph.Nodes[node]).Where(node => !node.Usable).Take(5))
            yield return $"The map closes the node {Quote(node.Name)} to this vehicle type.";
        if (Mission.Places.Warning is { } ofTurns)
            yield return ofTurns;
        if (Battery is { IsGrouped: true } battery)
        {
            yield return
                "The battery has too many levels to tell apart, so each move's energy is rounded up to a multiple of " +
                $"{NumberRange.Show(battery.AmountOf(battery.Step))}. The policy's figures count that rounding, and its bounds " +
                "hold for the true amounts. Give energy in whole units to have the mission solved exactly.";
        }
    }
}
