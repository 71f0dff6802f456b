using CoGNeRe.Planning.Input.Trees;
using CoGNeRe.Planning.Kinds.Maps.Graph;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Kinds.Maps.Formats;

/// <summary>A door of an Open-RMF level, as the line between its two posts.</summary>
internal readonly record struct DoorLine(string Name, (double X, double Y) Start, (double X, double Y) End)
{
    /// <summary>Whether a lane touches or crosses the door. A lane along it does not.</summary>
    public bool IsCrossedBy((double X, double Y) from, (double X, double Y) to)
    {
        var (laneX, laneY, doorX, doorY) = (to.X - from.X, to.Y - from.Y, End.X - Start.X, End.Y - Start.Y);
        double cross = (laneX * doorY) - (laneY * doorX);
        double alongLane = (((Start.X - from.X) * doorY) - ((Start.Y - from.Y) * doorX)) / cross;
        double alongDoor = (((Start.X - from.X) * laneY) - ((Start.Y - from.Y) * laneX)) / cross;
        return alongLane is >= 0 and <= 1 && alongDoor is >= 0 and <= 1;
    }
}

/// <summary>What the three Open-RMF formats share: the names of vertices, rides in lifts, and warnings.</summary>
internal sealed class RmfGraphBuilder(MapGraph graph)
{
    /// <summary>Every two stops of a lift are joined, so without a limit a small file could fill the memory.</summary>
    private const int MostLiftRides = 500_000;

    /// <summary>Each lane is compared with each door of its level, and each vertex with each lift.</summary>
    private const int MostFixtures = 2_000;

    private readonly OrderedDictionary<string, List<int>> stopsOfLift = [];
    private string level = "";

    /// <summary>Open-RMF takes any limit that is not positive as none.</summary>
    public static NumberRange SpeedLimits { get; } = new(double.MinValue, double.MaxValue, "a finite number");

    /// <summary>The node of the current level's vertex 0.</summary>
    public int FirstOfLevel { get; private set; }

    /// <summary>Doors, lifts or fiducials, within their limit.</summary>
    public static List<T> Fixtures<T>(IEnumerable<T> items, string kinds, DocumentNode place)
    {
        List<T> fixtures = [.. items.Take(MostFixtures + 1)];
        return fixtures.Count <= MostFixtures
            ? fixtures
            : throw place.Fault($"There are more than {MostFixtures} {kinds} here, which is the limit.");
    }

    public static string[] DoorsCrossed(List<DoorLine> doors, (double X, double Y) from, (double X, double Y) to) =>
        doors is [] ? [] : [.. doors.Where(door => door.IsCrossedBy(from, to)).Select(door => door.Name).Distinct()];

    public void BeginLevel(string name, DocumentNode place) =>
        (level, FirstOfLevel) = (place.CheckedName(name), graph.Nodes.Count);

    /// <summary>Every vertex also goes by LEVEL:INDEX, which is the only name of one that has no other.</summary>
    public int AddVertex(string? name, (double X, double Y) position, string? lift, DocumentNode place)
    {
        string byIndex = $"{level}:{graph.Nodes.Count - FirstOfLevel}";
        int node = graph.AddNode(new(name ?? byIndex, position.X, position.Y, level) { IsNamed = name is not null }, place);
        if (name is not null)
            graph.AddAlias(byIndex, node);
        if (lift is not null && !stopsOfLift.TryAdd(lift, [node]))
            stopsOfLift[lift].Add(node);
        return node;
    }

    /// <summary>The editors let two vertices share a name. The first one keeps it.</summary>
    public string? UnusedName(string? name, DocumentNode place)
    {
        if (name is null || !graph.HasNode(name))
            return name;
        graph.Warn(place, $"An earlier vertex is also named {Quote(name)}, so this one goes by LEVEL:INDEX.");
        return null;
    }

    public void WarnOfLiftWithoutDoor(string lift, DocumentNode place) =>
        graph.Warn(place, $"The lift {Quote(lift)} has no door on level {Quote(level)}, so it does not stop there.");

    /// <summary>Warns of the options of a lane or a vertex that can hold a robot up, but that planning cannot price.</summary>
    public void WarnOfOptions(Func<string, DocumentNode?> option)
    {
        if (option("mutex") is { Text: not "" } mutex)
            graph.Warn(mutex, "Waiting for another robot to leave a 'mutex' group is not counted.");
        if (option("demo_mock_lift_name") is { Text: not "" } mock)
            graph.Warn(mock, "The wait at a 'demo_mock_lift_name' is not counted.");
        // Open-RMF robots turn on the spot, so any of them can drive a lane forwards.
        var orientation = option("orientation_constraint") ?? option("orientation");
        if (orientation is { Text: not ("" or "forward" or "Forwards" or "None") } way)
            graph.Warn(way, "This lane's orientation constraint is not evaluated: the robot is taken to be able to meet it.");
    }

    /// <summary>Joins every two stops of a lift that are on different levels.</summary>
    public void AddRides(DocumentNode root)
    {
        if (stopsOfLift.Values.Sum(stops => (long)stops.Count * (stops.Count - 1)) > MostLiftRides)
            throw root.Fault($"The lifts offer more than {MostLiftRides} rides between their stops, which is the limit.");
        foreach (var (lift, stops) in stopsOfLift)
        {
            foreach (int from in stops)
            {
                foreach (int to in stops.Where(to => graph.Nodes[to].Level != graph.Nodes[from].Level))
                    graph.AddEdge(new(from, to, Length: 0) { Rise = Rise.Lift, Lift = lift }, root);
            }
        }
    }
}
