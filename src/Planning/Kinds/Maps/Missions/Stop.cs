using CoGNeRe.Planning.Kinds.Maps.Graph;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Kinds.Maps.Missions;

/// <summary>A stop with its names looked up. A set of stops is a mask with a bit for each, in the mission's order.</summary>
/// <param name="Name">What users call it.</param>
/// <param name="Nodes">Where it can be served.</param>
/// <param name="Seconds">The cost of serving it.</param>
/// <param name="After">The stops that must be served before it, directly or through others.</param>
internal sealed record Stop(string Name, int[] Nodes, double Seconds, ulong After)
{
    public const int MostStops = 64, MostNodes = 1000;

    /// <exception cref="InputException">A name is unknown or repeated, or stops wait for each other in a circle.</exception>
    public static Stop[] Resolve(IReadOnlyList<StopSetting> settings, MapGraph graph, string path)
    {
        if (settings.Count > MostStops)
            throw new InputException($"{path}: There are {settings.Count} stops, and {MostStops} is the limit.");
        var names = settings.Select(setting => setting.Name).ToList();
        var stops = new Stop?[settings.Count];
        var waiting = new List<int>();
        return [.. Enumerable.Range(0, stops.Length).Select(Resolved)];

        Stop Resolved(int index)
        {
            if (stops[index] is { } known)
                return known;
            var (setting, place) = (settings[index], $"{path}[{index}]");
            if (names.IndexOf(setting.Name) != index)
                throw new InputException($"{place}: Two stops are named {Quote(setting.Name)}.");
            if (waiting.IndexOf(index) is >= 0 and var first)
            {
                string circle = string.Join(" after ", waiting.Skip(first).Append(index).Select(stop => Quote(names[stop])));
                throw new InputException($"{place}.after: The stops wait for each other in a circle: {circle}.");
            }
            waiting.Add(index);
            ulong after = 0;
            foreach (var (position, name) in setting.After.Index())
            {
                int earlier = Find(names, name, $"{place}.after[{position}]");
                after |= Resolved(earlier).After | (1UL << earlier);
            }
            waiting.Remove(index);
            return stops[index] = new(setting.Name, NodesOf(setting, graph, $"{place}.nodes"), setting.Seconds, after);
        }
    }

    /// <summary>The number of the stop that has a name.</summary>
    public static int Find(List<string> names, string name, string path)
    {
        if (names.IndexOf(name) is >= 0 and var stop)
            return stop;
        string listed = names.Count == 0 ? "none" : string.Join(", ", names.Take(10).Select(Quote));
        throw new InputException($"{path}: Unknown stop {Quote(name)}.{Suggest(name, names, 3)} This mission has {listed}.");
    }

    private static int[] NodesOf(StopSetting setting, MapGraph graph, string path)
    {
        int[] nodes = [.. setting.Nodes.SelectMany((name, i) => graph.FindAll(name, $"{path}[{i}]")).Distinct()];
        return nodes.Length switch
        {
            0 => throw new InputException($"{path}: The stop {Quote(setting.Name)} lists no node to be served at."),
            > MostNodes => throw new InputException($"{path}: There are {nodes.Length} nodes, and {MostNodes} is the limit."),
            _ => nodes,
        };
    }
}
