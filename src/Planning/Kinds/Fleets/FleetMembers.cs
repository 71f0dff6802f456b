using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Planning.Kinds.Maps.Network;
using CoGNeRe.Planning.Kinds.Maps.Places;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Kinds.Fleets;

/// <summary>A robot with its names looked up.</summary>
/// <param name="Setting">What the request says of it.</param>
/// <param name="Alone">Its start, its battery and its map, as a mission whose goal means nothing.</param>
/// <param name="Place">Where it starts, among the fleet's places.</param>
internal sealed record FleetRobot(RobotSetting Setting, Mission Alone, int Place)
{
    public string Name => Setting.Name;

    /// <summary>The map at its speed. Robots of one speed share the table.</summary>
    public MoveTable Moves => Alone.Places.Moves;

    /// <summary>The node where it starts, or the nearest one.</summary>
    public int Node => Alone.StartNode;

    /// <summary>If it starts between two nodes, the ways on from there.</summary>
    public Arc[] FirstArcs => Alone.Places.StartPoint is null
        ? []
        : Array.ConvertAll(
            Alone.Places.Arcs[Alone.Places.From(Alone.Places.PosePlace).First..].ToArray(), arc => arc with { From = Place });

    public double Speed => Moves.Stated.Speed;

    public bool HasBattery => Setting.Battery is not null;
}

/// <summary>A mission with its names looked up.</summary>
/// <param name="Setting">What the request says of it.</param>
/// <param name="Goals">The nodes where it may end. With none, it ends with the last stop.</param>
/// <param name="Stops">Its stops.</param>
/// <param name="Robots">The robots that may take it, or null if all may.</param>
internal sealed record FleetMission(
    MissionSetting Setting, IReadOnlyList<int> Goals, IReadOnlyList<Stop> Stops, HashSet<int>? Robots)
{
    public string Name => Setting.Name;

    public bool Allows(int robot) => Robots?.Contains(robot) != false;
}

/// <summary>The names of a fleet's robots, missions or shared entries.</summary>
internal sealed class FleetNames
{
    private const int MostListed = 10;

    private readonly Dictionary<string, int> numbers = [];
    private readonly string what;

    /// <param name="names">The names.</param>
    /// <param name="what">What one of them is.</param>
    /// <param name="path">The JSON path of their list.</param>
    /// <exception cref="InputException">A name is used twice.</exception>
    public FleetNames(IEnumerable<string> names, string what, string path)
    {
        this.what = what;
        foreach (var (index, name) in names.Index())
        {
            if (!numbers.TryAdd(name, index))
            {
                throw new InputException(
                    $"{path}[{index}].name: The name {Quote(name)} is used twice. {path}[{numbers[name]}] has it too.");
            }
        }
    }

    /// <exception cref="InputException">Nothing has that name.</exception>
    public int Find(string name, string path)
    {
        if (numbers.TryGetValue(name, out int number))
            return number;
        string some = string.Join(", ", numbers.Keys.Take(MostListed).Select(Quote));
        string listed = numbers.Count == 0 ? "none" : numbers.Count > MostListed ? $"{some}, …" : some;
        throw new InputException(
            $"{path}: Unknown {what} {Quote(name)}.{Suggest(name, numbers.Keys, 3)} The fleet has {listed}.");
    }
}
