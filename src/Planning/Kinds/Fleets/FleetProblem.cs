using CoGNeRe.Planning.Evaluation;
using CoGNeRe.Planning.Graphs;
using CoGNeRe.Planning.Kinds.Fleets;
using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Planning.Kinds.Maps.Network;
using CoGNeRe.Planning.Kinds.Maps.Places;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning;

/// <summary>
/// One wave of dispatch: robots and missions on one map, with lifts and lanes that they share. Each robot takes at most one
/// mission. A solver's policy for it is a <see cref="FleetPolicy"/>.
/// </summary>
public sealed class FleetProblem : Problem, IEvaluatesPolicies
{
    /// <summary>
    /// Each speed has its own table of moves. This many entries in all take about 600 MB once they are searched.
    /// </summary>
    private const long MostMovesAtAllSpeeds = 4_000_000;

    private const int MostWarnings = 20;

    private readonly string path;
    private readonly Lists entriesOfMove;
    private readonly List<string> warnings = [];

    /// <exception cref="InputException">The fleet is at fault.</exception>
    internal FleetProblem(MoveTable moves, FleetSettings given)
    {
        (Moves, path) = (moves, given.Path);
        RobotNames = new(given.Robots.Select(robot => robot.Name), "robot", $"{path}.robots");
        MissionNames = new(given.Missions.Select(mission => mission.Name), "mission", $"{path}.missions");
        _ = new FleetNames(given.Shared.Select(entry => entry.Name), "shared entry", $"{path}.shared");
        if (moves.Graph.Nodes.Count == 0)
            throw new InputException($"{path}.map: The map has no nodes.");
        PlaceCount = PlaceGraph.Of(moves).Count;
        Robots = ReadRobots(given.Robots);
        // Where nothing is left to chance, loads are whole. A fraction of a capacity would then only weaken the LP's bound.
        bool hasWholeLoads = moves.Passages.Count == 0
            && Robots.All(robot => robot is { HasBattery: false, Alone.Places: { IsSafe: true, StartPoint: null } });
        Shared = [.. given.Shared.Select((setting, index) => ReadShared(setting, index, hasWholeLoads))];
        var members = new ListsBuilder(Budget.Unlimited);
        foreach (var entry in Shared)
        {
            Array.ForEach(entry.Moves, members.Add);
            members.EndList();
        }
        entriesOfMove = members.Build().Invert(moves.Count, Budget.Unlimited);
        Missions = [.. given.Missions.Select(ReadMission)];
        Warnings = [.. moves.Warnings.Concat(warnings.Distinct().Take(MostWarnings)).Distinct()];
        Evaluator = new(this);
    }

    /// <inheritdoc/>
    public override IReadOnlyList<string> Warnings { get; }

    /// <inheritdoc/>
    public override IReadOnlyList<string> ResourceNames => Moves.ResourceNames;

    /// <summary>The map at its own speed.</summary>
    internal MoveTable Moves { get; }

    internal IReadOnlyList<FleetRobot> Robots { get; }

    internal IReadOnlyList<FleetMission> Missions { get; }

    internal IReadOnlyList<SharedEntry> Shared { get; }

    internal FleetNames RobotNames { get; }

    internal FleetNames MissionNames { get; }

    internal FleetEvaluator Evaluator { get; }

    /// <summary>
    /// The places of the map's <see cref="PlaceGraph"/>, and then one for each robot that starts between two nodes.
    /// </summary>
    internal int PlaceCount { get; private set; }

    /// <summary>The shared entries that a move belongs to, in ascending order.</summary>
    internal ReadOnlySpan<int> EntriesOf(int move) => entriesOfMove[move];

    /// <summary>
    /// An attempt is a crossing unless it ends where it began. The rest of a lane from a pose is its share of one.
    /// </summary>
    internal double CrossingsPerAttempt(in Arc arc) =>
        arc.Share == 1 ? arc.Arrival + arc.Failure : arc.Share * (Moves[arc.Move].Arrival + Moves[arc.Move].Failure);

    /// <summary>One robot's mission as a problem of its own.</summary>
    /// <param name="robot">The robot.</param>
    /// <param name="mission">The mission.</param>
    /// <param name="prices">If given, the seconds to add for each crossing of each shared entry.</param>
    internal MapProblem MissionOf(int robot, int mission, IReadOnlyList<double>? prices = null)
    {
        var table = Robots[robot].Moves;
        var tolls = Shared.Zip(prices ?? []).SelectMany(
            priced => priced.First.Moves, (priced, move) => (move, priced.Second * (table[move].Arrival + table[move].Failure)));
        return new(table.WithSurcharges(tolls), Pair(Robots[robot].Setting, robot, Missions[mission].Setting, mission));
    }

    internal override Problem StartingFrom(StateDescription state) => throw NoSingleSpace();

    internal override StateSpace CreateSpace(Budget budget, bool mergeStates) => throw NoSingleSpace();

    internal override IReadOnlyDictionary<string, long> Prepare(Budget budget) => new Dictionary<string, long>
    {
        ["nodes"] = Moves.Graph.Nodes.Count,
        ["edges"] = Moves.OpenCount,
        ["passages"] = Moves.Passages.Count,
        ["robots"] = Robots.Count,
        ["missions"] = Missions.Count,
        ["shared"] = Shared.Count,
    };

    PolicyFigures IEvaluatesPolicies.Evaluate(Policy policy, Budget budget) => Evaluator.Evaluate(policy, budget);

    IEnumerable<AgentPolicy> IEvaluatesPolicies.Split(Policy policy) => Evaluator.Resolve(policy)
        .Select(part => new AgentPolicy(Robots[part.Robot].Name, MissionOf(part.Robot, part.Mission), part.Policy));

    private static InputException NoSingleSpace() =>
        new("A fleet has no single state: each robot has its own. Ask a FleetAdvisor, and name the robot.");

    private MapMission Pair(RobotSetting? robot, int robotIndex, MissionSetting? mission, int missionIndex) => new()
    {
        Path = $"{path}.missions[{missionIndex}]",
        RobotPath = $"{path}.robots[{robotIndex}]",
        // A robot is checked without a mission, and a mission without a robot, by putting any node in the other's place.
        Start = robot?.Start ?? StartSetting.At(Moves.Graph.Nodes[0].Name),
        Battery = robot?.Battery,
        Goals = mission?.Goals ?? [Moves.Graph.Nodes[0].Name],
        Stops = mission?.Stops ?? [],
    };

    private SharedEntry ReadShared(SharedSetting setting, int index, bool hasWholeLoads)
    {
        string place = $"{path}.shared[{index}]";
        int[] moves = setting.Edges.Count > 0
            ? [.. setting.Edges.Select((edge, i) => Moves.Find(edge, $"{place}.edges[{i}]")).Distinct()]
            : Moves.MovesNamed(setting.Name, $"{place} lists no 'edges'");
        if (setting is { QueueSeconds: 0, Capacity: double.PositiveInfinity })
        {
            warnings.Add(
                $"The shared entry {Quote(setting.Name)} has no 'queueSeconds' and no 'capacity', so its load is only reported.");
        }
        return new(setting.Name, moves, setting.QueueSeconds, hasWholeLoads ? Math.Floor(setting.Capacity) : setting.Capacity)
        {
            StatedCapacity = double.IsFinite(setting.Capacity) ? setting.Capacity : null,
        };
    }

    private List<FleetRobot> ReadRobots(IReadOnlyList<RobotSetting> settings)
    {
        var tables = new Dictionary<double, MoveTable>();
        int speeds = settings.Select(setting => setting.Speed).OfType<double>().Distinct().Count();
        if (speeds > 1 && (long)speeds * Moves.Count > MostMovesAtAllSpeeds)
        {
            throw new InputException(
                $"{path}.robots: {speeds} different speeds on {Moves.Count} edges are more than {MostMovesAtAllSpeeds} in all, " +
                "which is the limit. Round the speeds to fewer values.");
        }
        var robots = new List<FleetRobot>();
        foreach (var (index, setting) in settings.Index())
        {
            string place = $"{path}.robots[{index}]";
            if (setting.Start.State.Done is [_, ..])
                throw new InputException($"{place}.start.done: A robot has no mission yet, so it cannot have served a stop.");
            var table = Moves;
            if (setting.Speed is { } speed && !tables.TryGetValue(speed, out table))
                tables[speed] = table = Moves.With(new NetworkSettings { Path = place, Speed = speed });
            var alone = new Mission(table, Pair(setting, index, null, 0));
            WarnOfClosedNodes([alone.StartNode]);
            if (alone.Battery is { IsGrouped: true })
            {
                warnings.Add(
                    "A battery has too many levels to tell apart, so the energy of each move is rounded up. The figures " +
                    "count that rounding, and the bounds hold for the true amounts. Give energy in whole units to avoid it.");
            }
            robots.Add(new(setting, alone, alone.Places.StartPoint is null ? alone.Start.Place : PlaceCount++));
        }
        return robots;
    }

    private FleetMission ReadMission(MissionSetting setting, int index)
    {
        var alone = new Mission(Moves, Pair(null, 0, setting, index));
        WarnOfClosedNodes(alone.Goals.Concat(alone.Stops.SelectMany(stop => stop.Nodes)));
        var robots =
            setting.Robots?.Select((name, i) => RobotNames.Find(name, $"{path}.missions[{index}].robots[{i}]")).ToHashSet();
        return new(setting, alone.Goals, alone.Stops, robots);
    }

    private void WarnOfClosedNodes(IEnumerable<int> nodes) => warnings.AddRange(
        nodes.Select(node => Moves.Graph.Nodes[node]).Where(node => !node.Usable)
            .Select(node => $"The node {Quote(node.Name)} is closed because {node.ClosedBecause}."));
}
