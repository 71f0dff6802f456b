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

    public double? Battery { get; private set; } = (double?)building.Mission["battery"]?["level"];

    public double Seconds { get; private set; }

    public Task MoveAsync(string node)
    {
        var (mission, lane) = (building.Mission, building.LaneBetween(Node!, node));
        var edge =
            mission["edges"]?.AsArray().FirstOrDefault(edge => (string?)edge?["from"] == Node && (string?)edge?["to"] == node);
        Battery -= (double?)edge?["resources"]?["energy"] ?? Energy("resources") + (lane.Meters * Energy("resourcesPerMeter"));
        if (Battery + 1e-9 < ((double?)mission["battery"]?["reserve"] ?? 0))
            throw new InvalidOperationException($"The move from {Node} to {node} took the battery below its reserve.");
        double luck = random.NextDouble(), failure = Chance("failureProbability");
        Node = luck < failure ? null : luck < failure + Chance("retryProbability") ? Node : node;
        return Spend((double?)edge?["seconds"] ?? lane.Seconds);

        double Chance(string name) => (double?)edge?[name] ?? (double?)mission["defaults"]?[name] ?? 0;

        double Energy(string name) => (double?)mission["defaults"]?[name]?["energy"] ?? 0;
    }

    public async Task<bool> CheckAsync(string passage)
    {
        var door = Named("passages", passage);
        await Spend((double?)door["checkSeconds"] ?? 0);
        return random.NextDouble() >= (double)door["blockedProbability"]!;
    }

    public Task WaitAsync(string passage) => Spend((double)Named("passages", passage)["clearSeconds"]!);

    public Task ServeAsync(string stop) => Spend((double?)Named("stops", stop)["seconds"] ?? 0);

    public Task ChargeAsync()
    {
        var battery = building.Mission["battery"]!;
        var charger = battery["chargers"]!.AsArray().Single(charger => (string?)charger?["node"] == Node)!;
        double missing = (double)battery["capacity"]! - Battery!.Value;
        Battery = (double)battery["capacity"]!;
        return Spend(missing * (double)charger["secondsPerUnit"]!);
    }

    private JsonNode Named(string list, string name) =>
        building.Mission[list]!.AsArray().Single(item => (string?)item?["name"] == name)!;

    private Task Spend(double seconds)
    {
        Seconds += seconds;
        return Task.CompletedTask;
    }
}

/// <summary>The simulation's own reading of an Open-RMF nav graph and of a request for a mission on it.</summary>
internal sealed class Building
{
    private readonly Dictionary<(string From, string To), (double Meters, double Seconds)> lanes = [];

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
                double meters = double.Hypot(from.X - to.X, from.Y - to.Y);
                double door = Option(lane, "door_name")?.ToString() is { Length: > 0 } ? (double?)Mission["doorSeconds"] ?? 0 : 0;
                lanes[(from.Name, to.Name)] = (meters, (meters / Math.Min(speed, limit)) + door);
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
    public (double Meters, double Seconds) LaneBetween(string from, string to) =>
        lanes.GetValueOrDefault((from, to), (0, (double?)Mission["liftSeconds"] ?? 30));

    private static double Number(YamlNode node) => double.Parse(node.ToString(), CultureInfo.InvariantCulture);

    private static YamlNode? Option(YamlNode triple, string key) =>
        ((YamlMappingNode)triple[2]).Children.TryGetValue(key, out var value) ? value : null;
}
