using System.Globalization;
using System.Text.Json;

namespace CoGNeRe.Support;

/// <summary>
/// A Canadian traveller problem: roads that are each open or blocked, of which a robot sees those at its node. It goes from the
/// first node to the last.
/// </summary>
public sealed class RoadNetwork(int nodes, RoadNetwork.Road[] roads)
{
    public int Nodes => nodes;

    public IReadOnlyList<Road> Roads => roads;

    /// <summary>Reads <c>p NODES ROADS</c> and then lines of <c>e FROM TO OPEN SECONDS</c>, with nodes numbered from 1.</summary>
    public static RoadNetwork Read(string path)
    {
        var lines = File.ReadLines(path).Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries)).ToList();
        static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
        return new(
            (int)Number(lines[0][1]),
            [.. lines.Where(words => words is ["e", ..]).Select(
                words => new Road((int)Number(words[1]) - 1, (int)Number(words[2]) - 1, Number(words[3]), Number(words[4])))]);
    }

    /// <summary>A grid with random chances and times.</summary>
    public static RoadNetwork Grid(int columns, int rows, int seed)
    {
        var random = new Random(seed);
        var pairs = Enumerable.Range(0, columns * rows).SelectMany(node => new[] { (node, node + 1), (node, node + columns) })
            .Where(pair => pair.Item2 < columns * rows && (pair.Item2 - pair.Item1 == columns || pair.Item2 % columns != 0));
        return new(columns * rows, [.. pairs.Select(
            pair => new Road(pair.Item1, pair.Item2, random.Next(3, 10) / 10.0, random.Next(1, 50)))]);
    }

    /// <summary>The mission, in which nodes and roads are named by their numbers from 0.</summary>
    public string Request(object? options = null)
    {
        var lanes = roads.SelectMany(road => new[] { (road.One, road.Other, road.Seconds), (road.Other, road.One, road.Seconds) })
            .ToList();
        var level = new
        {
            vertices = Enumerable.Range(0, nodes).Select(node => new object[] { node, 0, new { name = $"{node}" } }),
            lanes = lanes.Select(lane => new[] { lane.Item1, lane.Item2 }),
        };
        var map = new
        {
            content = JsonSerializer.Serialize(new { levels = new { L = level } }),
            start = 0,
            goals = nodes - 1,
            edges = lanes.Select(lane => new { from = lane.Item1, to = lane.Item2, seconds = lane.Seconds }),
            passages = roads.Select((road, name) => new
            {
                name,
                blockedProbability = 1 - road.OpenProbability,
                edges = new[] { new { from = road.One, to = road.Other }, new { from = road.Other, to = road.One } },
            }),
        };
        return JsonSerializer.Serialize(new { problem = new { map }, options });
    }

    /// <summary>Draws which roads are open.</summary>
    public bool[] Weather(Random random) => [.. roads.Select(road => random.NextDouble() < road.OpenProbability)];

    public int RoadBetween(int one, int other) =>
        Array.FindIndex(roads, road => (road.One, road.Other) == (one, other) || (road.One, road.Other) == (other, one));

    /// <summary>The time of a robot that takes the shortest route not known to be blocked. Null if no way is open.</summary>
    public double? ReplannerSeconds(bool[] isOpen)
    {
        bool[] isKnownBlocked = new bool[roads.Length];
        double seconds = 0;
        for (int at = 0; at != nodes - 1;)
        {
            var here = Enumerable.Range(0, roads.Length).Where(road => roads[road].One == at || roads[road].Other == at).ToList();
            here.ForEach(road => isKnownBlocked[road] = !isOpen[road]);
            double[] left = SecondsToGoal(isKnownBlocked);
            if (double.IsInfinity(left[at]))
                return null;
            var next = here.Where(road => isOpen[road]).Select(road => roads[road])
                .MinBy(road => road.Seconds + left[road.One + road.Other - at])!;
            (seconds, at) = (seconds + next.Seconds, next.One + next.Other - at);
        }
        return seconds;
    }

    private double[] SecondsToGoal(bool[] isBlocked)
    {
        double[] left = [.. Enumerable.Repeat(double.PositiveInfinity, nodes - 1), 0];
        for (bool hasChanged = true; hasChanged;)
        {
            hasChanged = false;
            for (int road = roads.Length - 1; road >= 0; road--)
            {
                var (one, other, _, seconds) = roads[road];
                if (isBlocked[road] || !(Math.Abs(left[one] - left[other]) > seconds))
                    continue;
                (left[one], left[other], hasChanged) =
                    (Math.Min(left[one], left[other] + seconds), Math.Min(left[other], left[one] + seconds), true);
            }
        }
        return left;
    }

    public sealed record Road(int One, int Other, double OpenProbability, double Seconds);
}
