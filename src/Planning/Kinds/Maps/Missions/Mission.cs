using CoGNeRe.Planning.Kinds.Maps.Graph;
using CoGNeRe.Planning.Kinds.Maps.Network;
using CoGNeRe.Planning.Kinds.Maps.Places;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Kinds.Maps.Missions;

/// <summary>
/// A mission with its names looked up: where the robot starts, what it has to do, and what each action does. It never changes,
/// and threads may share it.
/// </summary>
internal sealed record Mission
{
    public const int MostPassages = 1000;

    private readonly HashSet<int> goalNodes;
    private readonly Dictionary<int, ulong> stopsAtNode = [];

    /// <exception cref="InputException">The mission is at fault.</exception>
    public Mission(MoveTable table, MapMission given)
    {
        string path = given.Path, robot = given.RobotPath ?? path;
        if (table.Passages.Count > MostPassages)
            throw new InputException($"{path}.passages: There are more than {MostPassages}, which is the limit.");
        if (given.Start is not var (state, pose))
            throw new InputException($"{robot}: The field 'start' is missing. It names the node where the robot is.");
        if (given.Goals.Count + given.Stops.Count == 0)
        {
            throw new InputException(
                $"{path}: The field 'goals' is missing or empty. It lists the nodes to reach one of, unless there are 'stops'.");
        }

        (StartNode, var point) = pose?.Locate(table, $"{robot}.start") ?? (table.Graph.Find(state.Node!, $"{robot}.start"), null);
        Places = PlaceGraph.Of(table, point);
        Goals = [.. given.Goals.Index().DistinctBy(goal => goal.Item)
            .SelectMany(goal => Graph.FindAll(goal.Item, $"{path}.goals[{goal.Index}]")).Distinct()];
        goalNodes = [.. Goals];
        Stops = Stop.Resolve(given.Stops, Graph, $"{path}.stops");
        foreach (var (index, stop) in Stops.Index())
        {
            AllStops |= 1UL << index;
            foreach (int node in stop.Nodes)
                stopsAtNode[node] = stopsAtNode.GetValueOrDefault(node) | (1UL << index);
        }
        Battery = given.Battery is null ? null : new(given.Battery, Places, $"{robot}.battery");
        int? level = given.Battery?.Level is { } amount ? Battery!.LevelOf(amount, $"{robot}.battery.level") : null;
        if (Battery is not null && level is null && state.Battery is null)
        {
            throw new InputException(
                $"{robot}.battery: The field 'level' is missing. It is the charge that the robot starts with.");
        }
        int place = point is null ? PlaceAt(StartNode, state.From, $"{robot}.start.") : Places.PosePlace;
        Start = SituationAt(place, state, $"{robot}.start.", level);
        ForGood =
            Knowledge.Of(Passages.Count, Enumerable.Range(0, Passages.Count).Where(p => Passages[p].ClearSeconds is null), []);
    }

    public PlaceGraph Places { get; private init; }

    public MapGraph Graph => Places.Graph;

    public IReadOnlyList<Passage> Passages => Places.Moves.Passages;

    public Situation Start { get; init; }

    /// <summary>The node where the request puts the robot, or the nearest to its pose.</summary>
    public int StartNode { get; }

    /// <summary>The nodes where the mission may end. With none, it ends with the last stop.</summary>
    public IReadOnlyList<int> Goals { get; }

    public IReadOnlyList<Stop> Stops { get; }

    /// <summary>A bit for each stop.</summary>
    public ulong AllStops { get; }

    public Battery? Battery { get; init; }

    /// <summary>A mask for <see cref="Knowledge.BlockedWithin"/>: the passages that stay blocked once they are.</summary>
    public Knowledge ForGood { get; }

    /// <summary>The same mission on another table of the same map, such as one with other closures.</summary>
    public Mission On(MoveTable table)
    {
        var places = PlaceGraph.Of(table, Places.StartPoint);
        return this with { Places = places, Battery = Battery is null ? null : new(Battery.Setting, places, "battery") };
    }

    public bool IsGoal(int place, ulong done) =>
        done == AllStops && place != PlaceGraph.Nowhere && (Goals.Count == 0 || goalNodes.Contains(Places.NodeOf(place)));

    public bool IsGoal(in Situation at) => IsGoal(at.Place, at.Done);

    /// <summary>Whether a stop is still to be served, and waits for no other.</summary>
    public bool IsDue(int stop, ulong done) => ((done >> stop) & 1) == 0 && (Stops[stop].After & ~done) == 0;

    /// <summary>A bit for each stop that has a node at a place.</summary>
    public ulong StopsAt(int place) => AllStops == 0 ? 0 : stopsAtNode.GetValueOrDefault(Places.NodeOf(place));

    public bool MayCharge(in Situation at) => at.Level < Battery?.Capacity && Battery.HasChargerAt(Places.NodeOf(at.Place));

    public bool MayAttempt(int arc, in Situation at) =>
        at.Known.AreOpen(Places.PassagesOf(Places[arc])) && Battery?.Allows(arc, at.Level) != false;

    public MapAction MoveAlong(int arc) => new(ActionKind.Move, Places.NodeOf(Places[arc].To));

    /// <summary>The cost of an action that is no move.</summary>
    public double SecondsOf(MapAction action, in Situation at) => action.Kind switch
    {
        ActionKind.Check => Passages[action.Subject].CheckSeconds,
        ActionKind.Wait => Passages[action.Subject].ClearSeconds!.Value,
        ActionKind.Serve => Stops[action.Subject].Seconds,
        _ => Battery!.ChargeSeconds(Places.NodeOf(at.Place), at.Level),
    };

    /// <summary>What follows an action that is no move. Only a check can turn out in two ways.</summary>
    public Situation After(MapAction action, in Situation at, bool findsOpen = true) => action.Kind switch
    {
        ActionKind.Check or ActionKind.Wait => at with { Known = at.Known.With(action.Subject, findsOpen) },
        ActionKind.Serve => at with { Done = at.Done | (1UL << action.Subject) },
        _ => at with { Level = Battery!.Capacity },
    };

    /// <summary>What follows an attempt at an arc that does not strand the robot.</summary>
    public Situation After(int arc, in Situation at, bool arrives = true) =>
        at with { Place = arrives ? Places[arc].To : at.Place, Level = at.Level - (Battery?.Drain(arc) ?? 0) };

    /// <summary>What follows any action if a move arrives at once and a check finds its passage open.</summary>
    public Situation AfterSuccess(MapAction action, in Situation at) =>
        action.Kind == ActionKind.Move ? After(Places.ArcTo(at.Place, action.Subject), at) : After(action, at);

    public string NameOf(MapAction action) => action.Kind switch
    {
        ActionKind.Move => $"move:{Graph.Nodes[action.Subject].Name}",
        ActionKind.Check => $"check:{Passages[action.Subject].Name}",
        ActionKind.Wait => $"wait:{Passages[action.Subject].Name}",
        ActionKind.Serve => $"serve:{Stops[action.Subject].Name}",
        _ => "charge",
    };

    public MapState Describe(Situation at) => at.IsStranded
        ? new(null, [], [])
        : new(Places.NameOf(at.Place), NamesOf(at.Known.Open), NamesOf(at.Known.Blocked))
        {
            Done = AllStops == 0 ? null : [.. Stops.Where((_, stop) => ((at.Done >> stop) & 1) != 0).Select(stop => stop.Name)],
            Battery = Battery?.AmountOf(at.Level),
            From = Places.NodeBefore(at.Place) is not PlaceGraph.Nowhere and var node ? Graph.Nodes[node].Name : null,
        };

    /// <exception cref="InputException">The description names something that the mission does not have.</exception>
    public Situation Find(StateDescription description)
    {
        if (description is not MapState state)
            throw new InputException("""A state of a map is an object such as {"node": "dock", "open": [], "blocked": []}.""");
        int place = state.Node is null ? PlaceGraph.Nowhere
            : state.Node == PlaceGraph.PoseName && Places.StartPoint is not null ? Places.PosePlace
            : PlaceAt(Graph.Find(state.Node, "node"), state.From, "");
        return SituationAt(place, state, "", place == PlaceGraph.Nowhere ? 0 : null);
    }

    private string[] NamesOf(IEnumerable<int> passages) => [.. passages.Select(passage => Passages[passage].Name)];

    private int PlaceAt(int node, string? from, string prefix)
    {
        if (from is null || from == PlaceGraph.PoseName && !Graph.RestrictsTurns)
            return node;
        if (from == PlaceGraph.PoseName && Places.StartPoint is not null
            && Places.ArcTo(Places.PosePlace, node) is >= 0 and var arc)
        {
            return Places[arc].To;
        }
        int before = Graph.Find(from, $"{prefix}from"), move = Places.Moves.Find(before, node);
        return !Graph.RestrictsTurns ? node
            : move != Topology.None ? Places.PlaceAfter(move)
            : throw new InputException(
                $"{prefix}from: The map has no edge from {Quote(from)} to {Quote(Graph.Nodes[node].Name)}.");
    }

    private Situation SituationAt(int place, MapState state, string prefix, int? defaultLevel)
    {
        int[] open = FindPassages(state.Open, $"{prefix}open"), blocked = FindPassages(state.Blocked, $"{prefix}blocked");
        if (open.Length > 0 && open.Intersect(blocked).ToList() is [var both, ..])
            throw new InputException($"The passage {Quote(Passages[both].Name)} cannot be both open and blocked.");
        ulong done = 0;
        var names = state.Done is { Count: > 0 } ? Stops.Select(stop => stop.Name).ToList() : [];
        foreach (string name in state.Done ?? [])
            done |= 1UL << Stop.Find(names, name, $"{prefix}done");
        int level = (Battery, state.Battery) switch
        {
            (null, null) => 0,
            (null, _) => throw new InputException($"{prefix}battery: This mission has no battery."),
            ({ } battery, { } amount) => battery.LevelOf(amount, $"{prefix}battery"),
            _ => defaultLevel ?? throw new InputException("The state needs 'battery', the level that the robot measures."),
        };
        return new(place, Knowledge.Of(Passages.Count, open, blocked), done, level);
    }

    private int[] FindPassages(IReadOnlyList<string> names, string path) => [.. names.Select(name =>
    {
        if (Places.Moves.FindPassage(name) is not Topology.None and var passage)
            return passage;
        var known = Passages.Select(other => other.Name).ToList();
        string listed = known.Count == 0 ? "none" : string.Join(", ", known.Take(10).Select(Quote));
        throw new InputException($"{path}: Unknown passage {Quote(name)}.{Suggest(name, known, 3)} This mission has {listed}.");
    })];
}
