using CoGNeRe.Solvers.Algorithms.Dispatch.Pricing;

namespace CoGNeRe.Solvers.Algorithms.Dispatch.Proof;

/// <summary>
/// Lists the routes of one mission whose reduced cost is small, for some robots of one speed. Labels grow backwards from the end
/// of the mission, in the order of a lower limit on the reduced cost of any route that ends in them.
/// </summary>
/// <remarks>
/// A map has far too many such routes, nearly all of them small detours. A detour is not dominated outright: it strands the robot
/// a little more often, and so puts a little less load on every later entry. With <c>steepest</c> given, a label is dropped where
/// <see cref="RouteLabel.Replaces"/> says that another is as good, and a crossing counts against a capacity with the least chance
/// that any of the routes makes it. That is a relaxation. Without it, every route that visits no state twice is listed.
/// </remarks>
internal sealed class RouteEnumeration(FleetProblem fleet, RouteMaps maps, PricedRound round, double penalty, Budget budget)
{
    /// <summary>A label, its entry in the queue and its share of the tables.</summary>
    private const int BytesPerLabel = 130;

    /// <param name="mission">The mission.</param>
    /// <param name="robots">The robots.</param>
    /// <param name="reach">The reduced cost up to which routes are wanted.</param>
    /// <param name="steepest">For each entry, the most that a crossing can add to its queueing. Null to drop no label.</param>
    /// <param name="limits">Where either limit is met first, the reach comes out smaller.</param>
    /// <param name="pass">This thread's tables.</param>
    public CandidateSet List(
        int mission, int[] robots, double reach, double[]? steepest, (int Labels, int Routes) limits, RoutePass pass)
    {
        var (graph, layers) = (maps.GraphOf(robots[0]), maps.Layers[mission]);
        var survivals = LeastSurvivals(mission, robots, reach, pass);
        double survival = survivals.Values.Min();
        pass.Run(graph, layers, round.Prices, penalty);
        var before = LeastPrefixes(mission, robots, reach, survival, pass);
        var starters = robots.ToLookup(robot => fleet.Robots[robot].Place);
        var queue = new PriorityQueue<RouteLabel, (double Least, double Cost)>();
        var kept = new Dictionary<int, List<RouteLabel>>();
        var found = new List<Candidate>();
        var part = new Budget(budget, CancellationToken.None);
        int places = graph.PlaceCount, labels = 0;
        foreach (int state in before.Keys.Where(state => layers.Ends(state / places, state % places)))
            Push(new(state));
        while (queue.TryDequeue(out var label, out var key))
        {
            if (labels > limits.Labels || found.Count > limits.Routes)
            {
                reach = key.Least;
                break;
            }
            if (steepest is not null && !TryKeep(label, steepest))
                continue;
            foreach (int robot in starters[label.State])
            {
                if (label.PricedCost - round.Matching.WorthOf(robot, mission) <= reach)
                    found.Add(MakeCandidate(robot, mission, label, steepest is null ? null : survivals[robot]));
            }
            Extend(label);
        }
        part.Release(part.ChargedBytes);
        return new(found, [], reach);

        void Extend(RouteLabel label)
        {
            var (layer, place) = Math.DivRem(label.State, places);
            for (var (index, end) = graph.Into(place); index < end; index++)
            {
                ref readonly var arc = ref graph[index];
                int state = (layer * places) + arc.From;
                if (before.ContainsKey(state) && !layers.Ends(layer, arc.From) && (steepest is not null || !label.Visits(state)))
                    Push(new(state, arc, label, fleet, round.Prices, penalty));
            }
            foreach (var service in layers.Into(layer))
            {
                if (service.Place == place && before.ContainsKey((service.FromLayer * places) + place))
                    Push(new((service.FromLayer * places) + place, service, label));
            }
        }

        void Push(RouteLabel label)
        {
            double least = before[label.State] + (survival * (label.PricedCost - pass[label.State]));
            // A route that costs the penalty or more is no better than leaving the mission.
            if (least > reach || label.Cost >= penalty)
                return;
            part.CheckEvery(labels++);
            part.Charge(BytesPerLabel);
            queue.Enqueue(label, (least, label.PricedCost));
        }

        bool TryKeep(RouteLabel label, double[] slopes)
        {
            if (!kept.TryGetValue(label.State, out var rivals))
                kept[label.State] = rivals = [];
            foreach (var (index, rival) in rivals.Index())
            {
                part.CheckEvery(index);
                if (rival.Replaces(label, fleet.Shared, slopes))
                    return false;
            }
            rivals.Add(label);
            return true;
        }
    }

    private static Candidate MakeCandidate(int robot, int mission, RouteLabel label, double? leastSurvival)
    {
        var chain = label.Chain.ToList();
        var column =
            new Column(robot, mission, label.Cost, label.Loads) { Route = [.. chain.SkipLast(1).Select(step => step.Step)] };
        return leastSurvival is { } survival
            ? new(column, label.LoadsAt(survival), chain.DistinctBy(step => step.State).Count() == chain.Count)
            : Candidate.Of(column);
    }

    /// <summary>For each robot, a lower limit on the goal probability s of its routes within reach.</summary>
    private Dictionary<int, double> LeastSurvivals(int mission, int[] robots, double reach, RoutePass pass)
    {
        var graph = maps.GraphOf(robots[0]);
        if (graph.RiskPerSecond == 0)
            return robots.ToDictionary(robot => robot, _ => 1.0);

        // Each move's risk is at most this share of its FP cost, so a route's risk is at most this share of the route's.
        double riskPerCost = 1 / (penalty + (1 / graph.RiskPerSecond));
        // A route also costs at least s × the least priced seconds of any route + (1 − s) × the penalty.
        pass.Run(graph, maps.Layers[mission], round.Prices, double.PositiveInfinity, robots);
        return robots.ToDictionary(robot => robot, robot =>
        {
            double most = round.Matching.WorthOf(robot, mission) + reach, seconds = pass[fleet.Robots[robot].Place];
            double byTime = seconds <= most && most < penalty ? (penalty - most) / (penalty - seconds) : 0;
            return Math.Clamp(Math.Max(byTime, 1 - (riskPerCost * Math.Min(most, penalty))), 0, 1);
        });
    }

    /// <summary>
    /// The states that a route within reach can pass, each with a lower limit on the reduced cost of getting there. A route's
    /// reduced cost is its pair's, plus each step's loss against the best step there, weighted by the chance of getting that far.
    /// </summary>
    private Dictionary<int, double> LeastPrefixes(int mission, int[] robots, double reach, double survival, RoutePass values)
    {
        var (graph, layers) = (maps.GraphOf(robots[0]), maps.Layers[mission]);
        var least = new Dictionary<int, double>();
        var queue = new PriorityQueue<int, double>();
        foreach (var (robot, place) in robots.Select(robot => (robot, fleet.Robots[robot].Place)))
            queue.Enqueue(place, values[place] - round.Matching.WorthOf(robot, mission));
        while (queue.TryDequeue(out int state, out double cost) && cost <= reach)
        {
            var (layer, place) = Math.DivRem(state, graph.PlaceCount);
            if (!least.TryAdd(state, cost) || layers.Ends(layer, place))
                continue;
            budget.CheckEvery(least.Count);
            foreach (int index in graph.From(place))
            {
                int next = (layer * graph.PlaceCount) + graph[index].To;
                Step(next, graph[index].Toll(round.Prices) + graph[index].CostBefore(values[next], penalty));
            }
            foreach (var service in layers.From(layer))
            {
                if (service.Place == place && (service.ToLayer * graph.PlaceCount) + place is var next)
                    Step(next, service.Seconds + values[next]);
            }

            void Step(int next, double value)
            {
                if (!least.ContainsKey(next))
                    queue.Enqueue(next, cost + (survival * Math.Max(0, value - values[state])));
            }
        }
        return least;
    }
}
