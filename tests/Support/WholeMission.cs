using System.Text.Json;
using System.Text.Json.Nodes;
using CoGNeRe.Planning;

namespace CoGNeRe.Support;

/// <summary>
/// A seeded mission with stops, doors, waits and a battery on a small map. It expands itself by the words of the contract, and
/// shares no code with the product.
/// </summary>
public sealed class WholeMission
{
    private readonly int nodes;
    private readonly Edge[] edges;
    private readonly Door[] doors;
    private readonly Job[] stops;
    private readonly int? goal;
    private readonly Dictionary<int, double> chargers = [];
    private readonly Dictionary<State, List<Option>> options = [];

    public WholeMission(int seed, int doorCount, int stopCount, bool hasBattery)
    {
        var random = new Random(seed);
        nodes = random.Next(5, 9);
        var pairs = Enumerable.Range(0, nodes).Select(node => (From: node, To: (node + 1) % nodes))
            .Concat(Enumerable.Range(0, 2 * nodes).Select(_ => (From: random.Next(nodes), To: random.Next(nodes))));
        bool canFail = seed % 3 != 0;
        edges =
        [
            .. pairs.Where(pair => pair.From != pair.To).Distinct().Select(pair => new Edge(
                pair.From, pair.To, Pick(1, 2, 5, 20), Pick(0, 0, 0.2, 0.5), canFail ? Pick(0, 0, 0.01, 0.1) : 0,
                pair.From == 0 ? 1 : Pick(0, 1, 1, 2, 4))),
        ];
        doors =
        [
            .. Enumerable.Range(0, doorCount).Select(_ => new Door(
                Pick(0.1, 0.3, 0.5, 0.9), Pick(0, 0, 3), random.Next(3) == 0 ? Pick(5, 40) : null,
                random.GetItems(edges, random.Next(1, 3)))),
        ];
        stops =
        [
            .. Enumerable.Range(0, stopCount).Select(stop => new Job(
                [random.Next(nodes), .. random.Next(3) == 0 ? [random.Next(nodes)] : Array.Empty<int>()], Pick(0, 3, 10),
                stop > 0 && random.Next(3) == 0 ? [random.Next(stop)] : [])),
        ];
        goal = stopCount == 0 || random.Next(3) > 0 ? nodes - 1 : null;
        (Capacity, Reserve) = hasBattery ? (random.Next(6, 12), random.Next(3)) : (0, 0);
        for (int i = 0; i < 2 && hasBattery; i++)
            chargers[random.Next(nodes)] = Pick(0, 0.5, 2);
        Start = new(0, 0, 0, 0, hasBattery ? random.Next(1, Capacity + 1) : 0);

        double Pick(params double[] values) => values[random.Next(values.Length)];
    }

    public int Capacity { get; }

    public int Reserve { get; }

    public State Start { get; }

    /// <summary>The whole request, with further top-level fields in which single quotes stand for double ones.</summary>
    public string Request(string rest = "")
    {
        var level = new
        {
            vertices = Enumerable.Range(0, nodes).Select(node => new object[] { node, 0, new { name = $"{node}" } }),
            lanes = edges.Select(edge => new[] { edge.From, edge.To }),
        };
        var map = new
        {
            content = JsonSerializer.Serialize(new { levels = new { L = level } }),
            start = 0,
            goals = goal,
            edges = edges.Select(
                e => new { e.From, e.To, e.Seconds, e.RetryProbability, e.FailureProbability, resources = new { e.Energy } }),
            passages = doors.Select((door, name) => new
            {
                name,
                door.BlockedProbability,
                door.CheckSeconds,
                door.ClearSeconds,
                edges =
                    door.Edges.Select(e => new { e.From, e.To }),
            }),
            stops = stops.Select((stop, name) => new { name, stop.Nodes, stop.Seconds, stop.After }),
            battery = Capacity == 0
                ? null
                : new
                {
                    Start.Level,
                    Capacity,
                    Reserve,
                    chargers = chargers.Select(at => new { node = at.Key, secondsPerUnit = at.Value })
                },
        };
        var request = JsonNode.Parse($"{{{rest.Replace('\'', '"')}}}")!;
        request["problem"] = JsonSerializer.SerializeToNode(new { map }, JsonSerializerOptions.Web);
        return request.ToJsonString();
    }

    public MapState Describe(State state) => new($"{state.Node}", NamesOf(state.Open), NamesOf(state.Blocked))
    {
        Done = stops.Length == 0 ? null : NamesOf(state.Done),
        Battery = Capacity == 0 ? null : state.Level,
    };

    public bool IsGoal(State state) => state.Done == (1 << stops.Length) - 1 && (goal is null || state.Node == goal);

    /// <summary>The optimal value of every state that can be reached, by iterating down from the penalty.</summary>
    public Dictionary<State, double> Values(double penalty, double costWeight = 1)
    {
        List<State> states = [Start];
        var values = new Dictionary<State, double> { [Start] = penalty };
        for (int next = 0; next < states.Count; next++)
        {
            states.AddRange(OptionsAt(states[next]).SelectMany(option => option.Outcomes).Select(outcome => outcome.Next)
                .Where(state => values.TryAdd(state, penalty)));
        }
        states.Reverse();
        for (bool changed = true; changed;)
        {
            changed = false;
            foreach (var state in states)
            {
                double value = IsGoal(state) ? 0 : OptionsAt(state).Select(ValueOf).Append(penalty).Min();
                changed |= value < values[state] - (1e-13 * penalty);
                values[state] = value;
            }
        }
        return values;

        double ValueOf(Option option) => (costWeight * option.Seconds) + (option.Failure * penalty)
            + option.Outcomes.Sum(outcome => outcome.Probability * values[outcome.Next]);
    }

    /// <summary>Takes an action, which must be allowed. Returns null if it strands the robot.</summary>
    public State? Take(State state, string action, Random random, ref double seconds)
    {
        var option = OptionsAt(state).Find(option => option.Name == action)
            ?? throw new InvalidOperationException($"{action} is not allowed in {state}.");
        seconds += option.Seconds;
        double luck = random.NextDouble();
        foreach (var (next, probability) in option.Outcomes)
        {
            if ((luck -= probability) < 0)
                return next;
        }
        return null;
    }

    private static string[] NamesOf(int mask) =>
        [.. Enumerable.Range(0, 31).Where(bit => Has(mask, bit)).Select(bit => $"{bit}")];

    private static bool Has(int mask, int bit) => ((mask >> bit) & 1) == 1;

    private List<Option> OptionsAt(State state) =>
        options.TryGetValue(state, out var known) ? known : options[state] = IsGoal(state) ? [] : [.. Expand(state)];

    private IEnumerable<Option> Expand(State state)
    {
        foreach (var edge in edges.Where(edge => edge.From == state.Node))
        {
            var after = state with { Level = Capacity == 0 ? 0 : state.Level - (int)edge.Energy };
            if (after.Level >= Reserve
                && doors.Index().All(door => Has(state.Open, door.Index) || !door.Item.Edges.Contains(edge)))
            {
                double arrival = 1 - edge.RetryProbability - edge.FailureProbability;
                yield return new(
                    $"move:{edge.To}", edge.Seconds, edge.FailureProbability,
                    [(after with { Node = edge.To }, arrival), (after, edge.RetryProbability)]);
            }
        }
        foreach (var (name, door) in doors.Index().Where(door => door.Item.Edges.Any(edge => edge.From == state.Node)))
        {
            var open = state with { Open = state.Open | (1 << name), Blocked = state.Blocked & ~(1 << name) };
            var blocked = state with { Blocked = state.Blocked | (1 << name) };
            if (!Has(state.Open | state.Blocked, name))
            {
                yield return new($"check:{name}", door.CheckSeconds, 0,
                    [(open, 1 - door.BlockedProbability), (blocked, door.BlockedProbability)]);
            }
            if (Has(state.Blocked, name) && door.ClearSeconds is { } wait)
                yield return new($"wait:{name}", wait, 0, [(open, 1)]);
        }
        foreach (var (name, stop) in stops.Index().Where(stop => stop.Item.Nodes.Contains(state.Node)))
        {
            if (!Has(state.Done, name) && stop.After.All(earlier => Has(state.Done, earlier)))
                yield return new($"serve:{name}", stop.Seconds, 0, [(state with { Done = state.Done | (1 << name) }, 1)]);
        }
        if (chargers.TryGetValue(state.Node, out double perUnit) && state.Level < Capacity)
            yield return new("charge", perUnit * (Capacity - state.Level), 0, [(state with { Level = Capacity }, 1)]);
    }

    /// <summary>The three sets are masks.</summary>
    public readonly record struct State(int Node, int Open, int Blocked, int Done, int Level);

    private sealed record Option(string Name, double Seconds, double Failure, (State Next, double Probability)[] Outcomes);

    private sealed record Edge(
        int From, int To, double Seconds, double RetryProbability, double FailureProbability, double Energy);

    private sealed record Door(double BlockedProbability, double CheckSeconds, double? ClearSeconds, Edge[] Edges);

    private sealed record Job(int[] Nodes, double Seconds, int[] After);
}
