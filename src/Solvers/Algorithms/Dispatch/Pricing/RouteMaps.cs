using CoGNeRe.Planning.Kinds.Fleets;
using CoGNeRe.Planning.Kinds.Maps.Network;
using CoGNeRe.Planning.Kinds.Maps.Places;

namespace CoGNeRe.Solvers.Algorithms.Dispatch.Pricing;

/// <summary>Robots of similar speed, and a map on which no move costs more than it does for any of them.</summary>
internal sealed record SpeedClass(RouteGraph Graph, int[] Robots);

/// <summary>What the backward passes of a fleet run on: a graph for each speed, and layers for each mission.</summary>
internal sealed class RouteMaps
{
    /// <summary>
    /// Every round makes one pass for each mission and class. Fleets have a few models of robot, and each then has its own class.
    /// Where speeds are all different, only the pairs that look promising get a pass at their own speed.
    /// </summary>
    private const int MostClasses = 6;

    /// <summary>
    /// The share of the gap that a route's rarest runs may take up, where a battery makes them differ from the route.
    /// </summary>
    private const double RareShare = 0.05;

    private readonly FleetProblem fleet;
    private readonly SolveOptions options;
    private readonly Budget budget;
    private readonly Dictionary<MoveTable, RouteGraph> graphs = [];
    private readonly Dictionary<MoveTable, int[]> robotsOf;

    public RouteMaps(FleetProblem fleet, SolveOptions options, Budget budget)
    {
        (this.fleet, this.options, this.budget) = (fleet, options, budget);
        Layers = [.. fleet.Missions.Select(mission => new StopLayers(mission, PlaceGraph.Of(fleet.Moves)))];
        var speeds = Enumerable.Range(0, fleet.Robots.Count).OrderBy(robot => fleet.Robots[robot].Speed)
            .GroupBy(robot => fleet.Robots[robot].Moves).ToList();
        robotsOf = speeds.ToDictionary(speed => speed.Key, speed => speed.ToArray());
        Classes =
        [
            .. from chunk in speeds.Chunk(Math.Max(1, (speeds.Count + MostClasses - 1) / MostClasses))
               let robots = chunk.SelectMany(speed => speed).ToArray()
               select new SpeedClass(chunk.Length == 1 ? GraphOf(robots[0]) : new(fleet, robots, budget), robots),
        ];
    }

    /// <summary>For each mission.</summary>
    public IReadOnlyList<StopLayers> Layers { get; }

    public IReadOnlyList<SpeedClass> Classes { get; }

    /// <summary>The map at a robot's own speed. Any thread may ask.</summary>
    public RouteGraph GraphOf(int robot)
    {
        var table = fleet.Robots[robot].Moves;
        lock (graphs)
            return graphs.TryGetValue(table, out var graph) ? graph : graphs[table] = new(fleet, robotsOf[table], budget);
    }

    /// <summary>
    /// Whether every policy of a pair that is worth having is a route of these graphs, and every route a policy.
    /// </summary>
    public bool HasOnlyRoutes(int robot, int mission) =>
        fleet.Moves.Passages.Count == 0 && !fleet.Robots[robot].HasBattery && Layers[mission].HasAllStops;

    /// <summary>
    /// Whether following a route of these graphs is a policy, with the cost that they give it or negligibly more.
    /// </summary>
    public bool IsPolicy(Column route) => Layers[route.Mission].HasAllStops && !route.MeetsPassage
        && (!fleet.Robots[route.Robot].HasBattery
            || RouteRules.ChanceOfRunningOut(fleet.Robots[route.Robot].Alone, route.Route!) <= NegligibleChance(route));

    /// <summary>The rules of a column. Any thread may ask.</summary>
    public Policy RulesOf(Column column) => column.Policy ??= column.SpellOut?.Invoke() ?? budget.Borrow(part =>
        RouteRules.For(fleet.MissionOf(column.Robot, column.Mission).Mission, column.Route!, NegligibleChance(column), part));

    /// <summary>
    /// For each robot, a lower limit on its cost for a mission. It is the penalty for one that may not take it.
    /// </summary>
    public double[] Bounds(int mission, Prices prices, double penalty, RoutePass pass, Predicate<int>? isWanted = null)
    {
        double[] bounds = new double[fleet.Robots.Count];
        Array.Fill(bounds, penalty);
        foreach (var (graph, members) in Classes)
        {
            int[] robots =
                Array.FindAll(members, robot => fleet.Missions[mission].Allows(robot) && isWanted?.Invoke(robot) != false);
            if (robots.Length == 0)
                continue;
            pass.Run(graph, Layers[mission], prices, penalty, robots);
            foreach (int robot in robots)
                bounds[robot] = pass[fleet.Robots[robot].Place];
        }
        return bounds;
    }

    private double NegligibleChance(Column route) =>
        RareShare * options.RelativeGap * route.Cost / (options.ReplanPenalty ?? options.DeadEndPenalty);
}
