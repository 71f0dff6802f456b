using System.Text.Json;

namespace CoGNeRe.Solvers.Tests;

/// <summary>A seeded mission on a small map, with a value iteration of its own that shares no code with the product.</summary>
internal sealed class RandomMission
{
    private readonly int nodes;
    private readonly Edge[] edges;
    private readonly Passage[] passages;

    public RandomMission(int seed, int passageCount, bool failures = true)
    {
        var random = new Random(seed);
        nodes = random.Next(4, 9);
        var pairs = Enumerable.Range(0, 3 * nodes).Select(_ => (From: random.Next(nodes), To: random.Next(nodes)))
            .Append((From: 0, To: 1));
        edges =
        [
            .. pairs.Where(pair => pair.From != pair.To).Distinct().Select(pair => new Edge(
                pair.From, pair.To, Pick(0, 1, 2, 5, 20), Pick(0, 0, 0.2, 0.7), failures
                    ? Pick(0, 0, 0.01, 0.1, 0.3)
                    : 0, Pick(0, 1, 4))),
        ];
        passages =
        [
            .. Enumerable.Range(0, passageCount).Select(_ =>
                new Passage(Pick(0, 0.1, 0.3, 0.5, 0.9, 1), Pick(0, 0, 3), random.GetItems(edges, random.Next(1, 4)))),
        ];

        double Pick(params double[] values) => values[random.Next(values.Length)];
    }

    public PlanningRequest Read(string rest = "")
    {
        string map = JsonSerializer.Serialize(new
        {
            levels = new
            {
                L = new
                {
                    vertices = Enumerable.Range(0, nodes).Select(node => new object[] { node, 0, new { name = node } }),
                    lanes = edges.Select(edge => new[] { edge.From, edge.To }),
                },
            },
        });
        string mission = JsonSerializer.Serialize(new
        {
            start = 0,
            goals = nodes - 1,
            edges = edges.Select(
                e => new { e.From, e.To, e.Seconds, e.RetryProbability, e.FailureProbability, resources = new { e.Energy } }),
            passages = passages.Select((p, name) =>
                new { name, p.BlockedProbability, p.CheckSeconds, edges = p.Edges.Select(e => new { e.From, e.To }) }),
        });
        return Parts.Map(map, mission[1..^1], rest);
    }

    /// <summary>The optimal value of any state, by iterating down from the penalty, which free loops cannot fool.</summary>
    public Func<MapState, double> Values(double penalty, double costWeight = 1, double energyWeight = 0)
    {
        var solved = new Dictionary<(int, int), double[]>();
        return state => state.Node is null ? penalty : Layer(Mask(state.Open), Mask(state.Blocked))[int.Parse(state.Node, null)];

        static int Mask(IEnumerable<string> names) => names.Sum(name => 1 << int.Parse(name, null));

        double[] Layer(int open, int blocked)
        {
            if (solved.TryGetValue((open, blocked), out var values))
                return values;
            values = [.. Enumerable.Repeat(penalty, nodes - 1), 0];
            foreach (var (p, (chance, seconds, members)) in passages.Index().Where(p => (((open | blocked) >> p.Index) & 1) == 0))
            {
                var (ifOpen, ifBlocked) = (Layer(open | (1 << p), blocked), Layer(open, blocked | (1 << p)));
                foreach (int at in members.Select(edge => edge.From))
                {
                    values[at] = Math.Min(
                        values[at], (costWeight * seconds) + (chance * ifBlocked[at]) + ((1 - chance) * ifOpen[at]));
                }
            }
            var usable = edges.Where(edge =>
                passages.Index().All(p => ((open >> p.Index) & 1) == 1 || !p.Item.Edges.Contains(edge))).ToList();
            for (bool changed = true; changed;)
            {
                changed = false;
                foreach (var (from, to, seconds, retry, failure, energy) in usable)
                {
                    double value = (costWeight * seconds) + (energyWeight * energy)
                        + (retry * values[from]) + (failure * penalty) + (Math.Max(0, 1 - retry - failure) * values[to]);
                    if (value < values[from] - (1e-13 * penalty))
                        (values[from], changed) = (value, true);
                }
            }
            return solved[(open, blocked)] = values;
        }
    }

    private sealed record Edge(
        int From, int To, double Seconds, double RetryProbability, double FailureProbability, double Energy);

    private sealed record Passage(double BlockedProbability, double CheckSeconds, Edge[] Edges);
}
