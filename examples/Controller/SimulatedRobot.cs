using System.Globalization;
using System.Text.Json.Nodes;
using YamlDotNet.RepresentationModel;

namespace CoGNeRe.Controller;

/// <summary>
/// Stands in for a real robot on one mission. Its moves fail, and its doors are blocked, as often as the mission says.
/// </summary>
internal sealed class SimulatedRobot(Building building, Random random) : IRobot
{
    public string? Node { get; private set; } = (string?)building.Mission["start"];

    public double Seconds { get; private set; }

    public Task MoveAsync(string node)
    {
        var edge = building.Mission["edges"]?.AsArray()
            .FirstOrDefault(edge => (string?)edge?["from"] == Node && (string?)edge?["to"] == node);
        Seconds += (double?)edge?["seconds"] ?? building.SecondsBetween(Node!, node);
        double luck = random.NextDouble(), failure = Chance("failureProbability");
        Node = luck < failure ? null : luck < failure + Chance("retryProbability") ? Node : node;
        return Task.CompletedTask;

        double Chance(string name) => (double?)edge?[name] ?? (double?)building.Mission["defaults"]?[name] ?? 0;
    }

    public Task<bool> CheckAsync(string passage)
    {
        var door = building.Mission["passages"]!.AsArray().Single(door => (string?)door?["name"] == passage)!;
        Seconds += (double?)door["checkSeconds"] ?? 0;
        return Task.FromResult(random.NextDouble() >= (double)door["blockedProbability"]!);
    }
}

/// <summary>The simulation's own reading of an Open-RMF nav graph and of a request for a mission on it.</summary>
internal sealed class Building
{
    private readonly Dictionary<(string From, string To), double> laneSeconds = [];

    public Building(string navGraph, string request)
    {
        Mission = JsonNode.Parse(request)!["problem"]!["map"]!;
        double speed = (double?)Mission["speed"] ?? 1;
        var yaml = new YamlStream();
        yaml.Load(new StringReader(navGraph));
        foreach (var (level, graph) in (YamlMappingNode)yaml.Documents[0].RootNode["levels"])
        {
            foreach (var lane in (YamlSequenceNode)graph["lanes"])
            {
                var (from, to) = (Vertex(lane[0]), Vertex(lane[1]));
                double limit = Option(lane, "speed_limit") is { } given && Number(given) > 0 ? Number(given) : speed;
                laneSeconds[(from.Name, to.Name)] = double.Hypot(from.X - to.X, from.Y - to.Y) / Math.Min(speed, limit);
            }

            (string Name, double X, double Y) Vertex(YamlNode index)
            {
                var vertex = graph["vertices"][(int)Number(index)];
                string name = Option(vertex, "name")?.ToString() is { Length: > 0 } own ? own : $"{level}:{index}";
                return (name, Number(vertex[0]), Number(vertex[1]));
            }
        }
    }

    public JsonNode Mission { get; }

    /// <summary>A move that follows no lane is a ride in a lift.</summary>
    public double SecondsBetween(string from, string to) =>
        laneSeconds.GetValueOrDefault((from, to), (double?)Mission["liftSeconds"] ?? 30);

    private static double Number(YamlNode node) => double.Parse(node.ToString(), CultureInfo.InvariantCulture);

    private static YamlNode? Option(YamlNode triple, string key) =>
        ((YamlMappingNode)triple[2]).Children.TryGetValue(key, out var value) ? value : null;
}
