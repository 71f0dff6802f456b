using System.Text.Json;
using System.Text.Json.Serialization;

namespace CoGNeRe.Solvers.Tests;

/// <summary>What a seeded wave has besides goals.</summary>
[Flags]
public enum WaveFeatures
{
    None = 0,
    Stops = 1,
    Passage = 2,
    Battery = 4,
}

/// <summary>A small seeded wave, as plain data that <see cref="WaveOracle"/> reads and as a request.</summary>
internal sealed class RandomWave
{
    public const double BatteryCapacity = 4, SecondsPerUnit = 3, CheckSeconds = 2, StopSeconds = 5;

    private static readonly JsonSerializerOptions Json =
        new(JsonSerializerDefaults.Web) { DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull };

    public RandomWave(int seed, WaveFeatures features)
    {
        var random = new Random(seed);
        int nodes = features == WaveFeatures.None ? random.Next(5, 8) : features == WaveFeatures.Stops ? 5 : 4;
        Penalty = Pick(150, 400, 3600);
        Points = [.. Enumerable.Range(0, nodes).Select(_ => (random.Next(30), random.Next(30)))];
        double risk = Pick(0, 0.001, 0.05, 0.2);
        Lanes =
        [
            .. from start in Enumerable.Range(0, nodes)
               from end in Enumerable.Range(0, nodes)
               where start != end && random.NextDouble() < (end == (start + 1) % nodes ? 0.9 : 0.3)
               let retry = features.HasFlag(WaveFeatures.Battery) ? 0 : Pick(0, 0, 0.3)
               select new Lane(start, end, retry, Pick(0, 1, 1) * risk * random.NextDouble()),
        ];
        Robots =
        [
            .. Enumerable.Range(0, random.Next(2, 5)).Select(_ => new Robot(
                random.Next(2), Pick(1, 1, 2),
                features.HasFlag(WaveFeatures.Battery) && random.Next(3) > 0 ? random.Next(1, 4) : null)),
        ];
        Missions =
        [
            .. Enumerable.Range(0, random.Next(2, 5)).Select(_ => new Mission(
                random.Next(2, nodes), features.HasFlag(WaveFeatures.Stops) && random.Next(3) > 0 ? random.Next(nodes) : null,
                random.Next(4) == 0 ? [random.Next(Robots.Length)] : null)),
        ];
        Shared =
        [
            .. Enumerable.Range(0, random.Next(1, 4)).Select(_ => new Entry(
                [.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => Pick(Lanes)).Distinct()], Pick(0, 5, 40),
                Pick<double?>(null, 0, 0.9, 1, 1, 1.5, 1.9, 2))),
        ];
        if (features.HasFlag(WaveFeatures.Passage))
            (Door, Blocked) = (Pick(Lanes), Pick(0.2, 0.5));
        Charger = random.Next(nodes);

        T Pick<T>(params T[] values) => values[random.Next(values.Length)];
    }

    public double Penalty { get; }

    public (int X, int Y)[] Points { get; }

    public Lane[] Lanes { get; }

    public Robot[] Robots { get; }

    public Mission[] Missions { get; }

    public Entry[] Shared { get; }

    /// <summary>The lane that may be blocked, if there is one.</summary>
    public Lane Door { get; }

    public double Blocked { get; }

    public int Charger { get; }

    public double LengthOf(Lane lane) =>
        double.Hypot(Points[lane.From].X - Points[lane.To].X, Points[lane.From].Y - Points[lane.To].Y);

    public string ToJson() => JsonSerializer.Serialize(
        new { problem = new { fleet = Fleet() }, options = new { deadEndPenalty = Penalty, threads = 1 } },
        Json);

    private object ChargerJson => new { node = $"n{Charger}", secondsPerUnit = SecondsPerUnit };

    private static object NameOf(Lane lane) => new { from = $"n{lane.From}", to = $"n{lane.To}" };

    private object Fleet() => new
    {
        map = new
        {
            content = "levels:\n  L:\n    vertices:\n"
                + string.Concat(Points.Select((point, node) => $"    - [{point.X}, {point.Y}, {{name: n{node}}}]\n"))
                + "    lanes:\n" + string.Concat(Lanes.Select(lane => $"    - [{lane.From}, {lane.To}, {{}}]\n")),
            defaults = new { resources = new { energy = 1 } },
            edges = Lanes.Select(lane => new
            {
                from = $"n{lane.From}",
                to = $"n{lane.To}",
                retryProbability = lane.Retry,
                failureProbability = lane.Failure,
            }),
            passages = Lanes.Where(lane => lane == Door).Select(lane =>
                new { name = "door", blockedProbability = Blocked, checkSeconds = CheckSeconds, edges = new[] { NameOf(lane) } }),
        },
        robots = Robots.Select((robot, index) => new
        {
            name = $"r{index}",
            start = $"n{robot.Start}",
            speed = robot.Speed,
            battery = robot.Level is { } level
                ? new { level, capacity = BatteryCapacity, chargers = new[] { ChargerJson } }
                : null,
        }),
        missions = Missions.Select((mission, index) => new
        {
            name = $"m{index}",
            goals = new[] { $"n{mission.Goal}" },
            stops = mission.Stop is { } stop
                ? new[] { new { name = "s", nodes = new[] { $"n{stop}" }, seconds = StopSeconds } }
                : null,
            robots = mission.Robots?.Select(robot => $"r{robot}"),
        }),
        shared = Shared.Select((entry, index) => new
        {
            name = $"s{index}",
            edges = entry.Lanes.Select(NameOf),
            queueSeconds = entry.QueueSeconds,
            capacity = entry.Capacity,
        }),
    };

    internal sealed record Lane(int From, int To, double Retry, double Failure);

    internal sealed record Robot(int Start, double Speed, int? Level);

    internal sealed record Mission(int Goal, int? Stop, int[] Robots);

    internal sealed record Entry(Lane[] Lanes, double QueueSeconds, double? Capacity);
}
