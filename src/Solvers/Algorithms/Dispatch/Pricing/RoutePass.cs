using CoGNeRe.Planning.Kinds.Fleets;
using CoGNeRe.Planning.Kinds.Maps.Missions;

namespace CoGNeRe.Solvers.Algorithms.Dispatch.Pricing;

/// <summary>
/// The least priced FP cost of one mission from every place, by Dijkstra's algorithm backwards from its end, one layer at a time.
/// That is exact here: a move ends in arrival or at the penalty, so a state never costs less than the one that it leads to.
/// The tables are kept from pass to pass, and belong to one thread.
/// </summary>
internal sealed class RoutePass(FleetProblem fleet, Budget budget)
{
    private const int NoStep = int.MaxValue;

    private readonly PriorityQueue<int, double> queue = new();
    private readonly List<MapAction> route = [];
    private readonly LoadSum loads = new(fleet.Shared.Count);
    private double[] values = [];

    /// <summary>For each state, the best arc, or the complement of the best service's position in its layer.</summary>
    private int[] steps = [];
    private (RouteGraph Graph, StopLayers Layers, double Penalty) last;

    /// <summary>The least cost from a state, at most the penalty. The states of layer 0 are numbered as their places.</summary>
    public double this[int state] => values[state];

    /// <param name="graph">The map.</param>
    /// <param name="layers">The mission.</param>
    /// <param name="prices">What crossings cost.</param>
    /// <param name="penalty">What a dead end costs. If infinite, risk is ignored and the values are priced seconds.</param>
    /// <param name="robots">If given, the pass ends once it has the values and the routes of these.</param>
    /// <param name="avoidsPassages">Whether every passage is taken to be blocked, not open.</param>
    public void Run(
        RouteGraph graph, StopLayers layers, Prices prices, double penalty, int[]? robots = null, bool avoidsPassages = false)
    {
        last = (graph, layers, penalty);
        int places = graph.PlaceCount;
        budget.Grow(ref values, (long)layers.Count * places);
        budget.Grow(ref steps, (long)layers.Count * places);
        for (int layer = layers.Count - 1; layer >= 0; layer--)
        {
            budget.Check();
            var value = values.AsSpan(layer * places, places);
            var step = steps.AsSpan(layer * places, places);
            bool isLast = layer == layers.Count - 1;
            value.Fill(isLast && layers.Goals.Length == 0 ? 0 : penalty);
            step.Fill(NoStep);
            queue.Clear();
            foreach (int goal in isLast ? layers.Goals : [])
                queue.Enqueue(goal, value[goal] = 0);
            for (int position = 0; position < layers.From(layer).Length; position++)
            {
                var service = layers.From(layer)[position];
                double cost = service.Seconds + values[(service.ToLayer * places) + service.Place];
                if (cost < value[service.Place])
                {
                    (value[service.Place], step[service.Place]) = (cost, ~position);
                    queue.Enqueue(service.Place, cost);
                }
            }
            Settle(prices, value, step, layer == 0 ? robots : null, avoidsPassages);
        }
    }

    /// <summary>The best route of the last pass from a robot's start, or null if none costs less than the penalty.</summary>
    public Column? ColumnFor(int robot, int mission)
    {
        var (graph, layers, penalty) = last;
        int place = fleet.Robots[robot].Place, layer = 0;
        if (values[place] >= penalty)
            return null;
        var (cost, survival, meetsPassage) = (0.0, 1.0, false);
        route.Clear();
        for (int step; (step = steps[(layer * graph.PlaceCount) + place]) != NoStep;)
        {
            if (step < 0)
            {
                var service = layers.From(layer)[~step];
                route.Add(new(ActionKind.Serve, service.Stop));
                (cost, layer) = (cost + (survival * service.Seconds), service.ToLayer);
                continue;
            }
            ref readonly var arc = ref graph[step];
            route.Add(new(ActionKind.Move, fleet.Moves[arc.Move].To));
            foreach (int entry in fleet.EntriesOf(arc.Move))
                loads.Add(entry, survival * arc.Crossings);
            cost += survival * arc.CostBefore(0, penalty);
            survival *= 1 - arc.Failure;
            meetsPassage |= arc.HasPassages;
            place = arc.To;
        }
        return new(robot, mission, cost, loads.Take()) { Route = [.. route], MeetsPassage = meetsPassage };
    }

    private void Settle(Prices prices, Span<double> value, Span<int> step, int[]? robots, bool avoidsPassages)
    {
        var (graph, _, penalty) = last;
        bool ignoresRisk = double.IsInfinity(penalty);
        int done = 0, awaited = robots is null ? -1 : fleet.Robots[robots[0]].Place;
        for (int taken = 0; queue.TryDequeue(out int place, out double rest); taken++)
        {
            if (rest > value[place])
                continue;
            for (; awaited >= 0 && value[awaited] <= rest; awaited = fleet.Robots[robots[done]].Place)
            {
                if (++done == robots!.Length)
                    return;
            }
            budget.CheckEvery(taken);
            for (var (index, end) = graph.Into(place); index < end; index++)
            {
                ref readonly var arc = ref graph[index];
                // This also keeps rounding from lowering a settled place, which could close a cycle of free moves.
                if (value[arc.From] <= rest || (avoidsPassages && arc.HasPassages))
                    continue;
                double cost = arc.Toll(prices) + (ignoresRisk ? arc.Seconds + rest : arc.CostBefore(rest, penalty));
                if (cost < value[arc.From])
                {
                    (value[arc.From], step[arc.From]) = (cost, index);
                    queue.Enqueue(arc.From, cost);
                }
            }
        }
    }
}
