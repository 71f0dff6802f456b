using System.Text.Json.Nodes;

namespace CoGNeRe.Rig;

/// <summary>
/// Robots on a square grid of 5 m lanes, some of which are slow or risky without the site knowing. They drive the missions that
/// the service plans and report every attempt. Routes are scored exactly on the hidden figures, with no code of the product.
/// </summary>
public sealed class LearningSimulation
{
    private const double LaneSeconds = 5, Penalty = 3600;

    /// <summary>A slow lane takes 2 to 6 times as long, and a fifth of its attempts must be repeated.</summary>
    private const double SlowShare = 0.15, SlowRetry = 0.2;

    /// <summary>A risky lane strands 1 to 5 times the least risk of its attempts, and any other lane one in 100,000.</summary>
    private const double RiskyShare = 0.05, UsualFailure = 1e-5;

    /// <summary>A reported time is off by up to this share, either way.</summary>
    private const double Noise = 0.2;

    private readonly HttpClient client;
    private readonly int side;
    private readonly Random random;
    private readonly Dictionary<(int From, int To), Lane> lanes = [];

    /// <summary>Each way between two stations. Missions are drawn from these, and routes are scored on them all.</summary>
    private readonly (int Start, int Goal)[] ways;

    /// <param name="client">The service.</param>
    /// <param name="side">The nodes along each side of the grid.</param>
    /// <param name="stations">How many of the nodes missions go between.</param>
    /// <param name="leastRisk">
    /// The least chance of failure on a risky lane. The rarer failures are, the longer learning takes.
    /// </param>
    /// <param name="seed">Decides the hidden figures, the stations, the missions and the robots' luck.</param>
    public LearningSimulation(HttpClient client, int side, int stations, double leastRisk, int seed)
    {
        (this.client, this.side, random, Site) = (client, side, new(seed), $"learning-{side}-{seed}");
        for (int node = 0; node < side * side; node++)
        {
            if (node % side > 0)
                Join(node, node - 1, leastRisk);
            if (node >= side)
                Join(node, node - side, leastRisk);
        }
        int[] nodes = [.. Enumerable.Range(0, side * side)];
        random.Shuffle(nodes);
        ways = [.. from start in nodes[..stations] from goal in nodes[..stations] where start != goal select (start, goal)];
    }

    public string Site { get; }

    public int MissionsDriven { get; private set; }

    /// <summary>The mean cost of the best routes for a planner that knows the hidden figures.</summary>
    public double BestCost => ways.Average(mission => ValuesTo(mission.Goal, (_, _) => true, Enumerable.Min)[mission.Start]);

    /// <summary>The mean cost for a robot that takes, at each node, any lane that is on a shortest path, at random.</summary>
    public double ShortestPathCost => ways.Average(mission => ValuesTo(
        mission.Goal, (from, to) => Steps(to, mission.Goal) < Steps(from, mission.Goal), Enumerable.Average)[mission.Start]);

    /// <summary>Stores the map, with no figure but the lengths of its lanes.</summary>
    public Task StoreAsync()
    {
        var vertices = Enumerable.Range(0, side * side)
            .Select(node => $"[{node % side * LaneSeconds}, {node / side * LaneSeconds}]");
        var joined = lanes.Keys.Select(lane => $"[{lane.From}, {lane.To}]");
        string map = $"levels:\n  L:\n    vertices: [{string.Join(", ", vertices)}]\n    lanes: [{string.Join(", ", joined)}]\n";
        return client.StoreSiteAsync(Site, new JsonObject { ["map"] = new JsonObject { ["content"] = map } }.ToJsonString());
    }

    /// <summary>The mean cost, on the hidden figures, of the routes that the service plans now.</summary>
    public async Task<double> PlannedCostAsync()
    {
        double sum = 0;
        foreach (var (start, goal) in ways)
            sum += Enumerable.Reverse(await PlanAsync(start, goal)).Aggregate(0.0, (rest, step) => lanes[step].Before(rest));
        return sum / ways.Length;
    }

    /// <summary>Plans, drives and reports one mission after another, between stations that are drawn at random.</summary>
    public async Task DriveAsync(int missions)
    {
        for (int end = MissionsDriven + missions; MissionsDriven < end; MissionsDriven++)
        {
            var (start, goal) = ways[random.Next(ways.Length)];
            var report = new JsonObject { ["moves"] = new JsonArray([.. Drive(await PlanAsync(start, goal))]) };
            await client.ObserveAsync(Site, report.ToJsonString());
        }
    }

    private static string NameOf(int node) => $"L:{node}";

    private IEnumerable<JsonNode> Drive(List<(int From, int To)> route)
    {
        for (int step = 0; step < route.Count;)
        {
            var (lane, luck) = (lanes[route[step]], random.NextDouble());
            string outcome = luck < lane.Failure ? "failed" : luck < lane.Failure + lane.Retry ? "retry" : "arrived";
            yield return new JsonObject
            {
                ["from"] = NameOf(route[step].From),
                ["to"] = NameOf(route[step].To),
                ["outcome"] = outcome,
                ["seconds"] = lane.Seconds * (1 + (Noise * ((2 * random.NextDouble()) - 1))),
            };
            step = outcome switch { "arrived" => step + 1, "retry" => step, _ => route.Count };
        }
    }

    private async Task<List<(int From, int To)>> PlanAsync(int start, int goal)
    {
        var job = await client.SolveAsync(SiteClient.Mission(Site, NameOf(start), NameOf(goal)));
        var nodes = (await client.RouteAsync(job, NameOf(start))).ConvertAll(name => int.Parse(name[2..], provider: null));
        return nodes[^1] == goal ? [.. nodes.Zip(nodes.Skip(1))] : throw new InvalidOperationException($"No route: {job}");
    }

    private void Join(int one, int other, double leastRisk)
    {
        bool isSlow = random.NextDouble() < SlowShare, isRisky = random.NextDouble() < RiskyShare;
        lanes[(one, other)] = lanes[(other, one)] = new(
            LaneSeconds * (isSlow ? 2 + (4 * random.NextDouble()) : 1), isSlow ? SlowRetry : 0,
            isRisky ? leastRisk * (1 + (4 * random.NextDouble())) : UsualFailure);
    }

    private int Steps(int one, int other) => Math.Abs((one % side) - (other % side)) + Math.Abs((one / side) - (other / side));

    /// <summary>Value iteration, nearest nodes first, until nothing changes.</summary>
    private double[] ValuesTo(int goal, Func<int, int, bool> mayTake, Func<IEnumerable<double>, double> choose)
    {
        double[] values = [.. Enumerable.Range(0, side * side).Select(node => node == goal ? 0 : Penalty)];
        var choices = lanes.Where(lane => lane.Key.From != goal && mayTake(lane.Key.From, lane.Key.To))
            .GroupBy(lane => lane.Key.From).OrderBy(node => Steps(node.Key, goal)).ToList();
        for (double before = double.NaN; before != (before = values.Sum());)
        {
            foreach (var node in choices)
                values[node.Key] = choose(node.Select(lane => lane.Value.Before(values[lane.Key.To])));
        }
        return values;
    }

    private sealed record Lane(double Seconds, double Retry, double Failure)
    {
        /// <summary>The cost of trying the lane until the robot arrives or is lost, given the cost from its end on.</summary>
        public double Before(double rest) => (Seconds + (Failure * Penalty) + ((1 - Retry - Failure) * rest)) / (1 - Retry);
    }
}
