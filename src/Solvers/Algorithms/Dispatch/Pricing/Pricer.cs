namespace CoGNeRe.Solvers.Algorithms.Dispatch.Pricing;

/// <summary>
/// Prices the whole fleet, lazily. One backward pass for each mission and speed class bounds every pair from below. Only the
/// pairs that a cheapest matching on those bounds picks are priced exactly, and then the matching is made again.
/// </summary>
internal sealed class Pricer(SolveContext job, FleetProblem fleet, PolicyPricer policies)
{
    /// <summary>
    /// Robots per mission whose routes are added besides the matched one's. They cost little in the same pass, and let the master
    /// swap robots without waiting for another round.
    /// </summary>
    private const int RunnersUp = 3;

    private readonly double penalty = job.Options.DeadEndPenalty;
    private double[][]? lowest;

    public RouteMaps Maps { get; } = new(fleet, job.Options, job.Budget);

    public ColumnPool Pool { get; } = new(job.Budget);

    public PricingThreads Threads { get; } = new(fleet, job.Options.Threads, job.Budget);

    /// <summary>Adds the columns that it finds to the pool. The first call must be at <see cref="Prices.Lowest"/>.</summary>
    /// <param name="prices">The prices.</param>
    /// <param name="precision">
    /// It stops once a step that prices pairs exactly has raised their bounds by less than this in all.
    /// </param>
    public PricedRound Price(Prices prices, double precision)
    {
        int[] missions = [.. Enumerable.Range(0, fleet.Missions.Count)];
        double[][] bounds = Threads.Map(missions, (mission, pass) => Maps.Bounds(mission, prices, penalty, pass));
        policies.Recall(bounds, lowest ??= bounds, prices);
        var quotes = new Dictionary<(int Robot, int Mission), Quote>();
        while (true)
        {
            var matching = new Matching(bounds, fleet.Robots.Count, penalty, job.Budget);
            var matched = missions.Select(mission => (Robot: matching.RobotOf[mission], Mission: mission))
                .Where(pair => pair.Robot != Matching.Nobody).ToList();
            var fresh = matched.Where(pair => !quotes.ContainsKey(pair)).ToList();
            var extras =
                missions.SelectMany(mission => RunnersUpFor(mission, bounds, matching)).Where(pair => !quotes.ContainsKey(pair));
            double before = matched.Sum(pair => bounds[pair.Mission][pair.Robot]);
            if (fresh.Count > 0 || quotes.Count == 0)
                PriceExactly(fresh, [.. extras], prices, bounds, quotes);
            double rise = matched.Sum(pair => bounds[pair.Mission][pair.Robot]) - before;
            if (rise > Math.Max(precision, Tolerances.ValueTie * before))
                continue;
            double bound = matching.Bound - fleet.Shared.Select((entry, index) => entry.MostProfit(prices[index])).Sum();
            return new(prices, bounds, matching, [.. matched.Select(pair => quotes[pair].Column).OfType<Column>()], bound)
            {
                Unproved = matched.Where(pair => quotes[pair].WasCutShort).Sum(pair =>
                    Math.Min(quotes[pair].Column?.CostAt(prices) ?? penalty, penalty) - bounds[pair.Mission][pair.Robot]),
            };
        }
    }

    /// <summary>False where a pair is known to cost the penalty or more even at the lowest prices.</summary>
    public bool IsWorthTrying(int robot, int mission) => lowest![mission][robot] < penalty;

    /// <summary>A good column for a mission among some robots, for heuristics. It proves nothing.</summary>
    /// <param name="mission">The mission.</param>
    /// <param name="robots">The robots that are free.</param>
    /// <param name="prices">The prices.</param>
    /// <param name="maySolve">Whether the single-robot solver may be used, which takes far longer than a pass.</param>
    public Column? Suggest(int mission, IReadOnlySet<int> robots, Prices prices, bool maySolve)
    {
        int robot = robots.First();
        if (robots.Count > 1)
        {
            double[] bounds = Maps.Bounds(mission, prices, penalty, Threads.Own, robots.Contains);
            // A pair that has proved dear without prices, such as one whose battery is too low, is no cheaper with them.
            robot = robots.MinBy(free => Math.Max(bounds[free], lowest![mission][free]));
        }
        if (!IsWorthTrying(robot, mission))
            return null;
        var route = Routes(mission, [robot], prices, Threads.Own)[0].Column;
        var column = route is null || Maps.IsPolicy(route) ? route
            : WayRound(robot, mission, prices, Threads.Own) ?? (maySolve ? policies.Solve(robot, mission, prices).Column : null);
        return column is null ? null : Pool.Add(column);
    }

    private IEnumerable<(int Robot, int Mission)> RunnersUpFor(int mission, double[][] bounds, Matching matching) =>
        Enumerable.Range(0, fleet.Robots.Count)
            .Where(robot => robot != matching.RobotOf[mission] && bounds[mission][robot] < penalty)
            .OrderBy(robot => bounds[mission][robot] + matching.RobotDuals[robot]).Take(RunnersUp)
            .Select(robot => (robot, mission));

    /// <summary>
    /// Quotes every pair of <paramref name="needed"/>, and those of <paramref name="extras"/> that a pass settles.
    /// </summary>
    private void PriceExactly(
        List<(int Robot, int Mission)> needed, List<(int Robot, int Mission)> extras, Prices prices, double[][] bounds,
        Dictionary<(int Robot, int Mission), Quote> quotes)
    {
        var groups = needed.Concat(extras).GroupBy(pair => (pair.Mission, fleet.Robots[pair.Robot].Moves), pair => pair.Robot)
            .Select(group => (group.Key.Mission, Robots: group.ToArray())).ToList();
        var routes = Threads.Map(groups, (group, pass) => Routes(group.Mission, group.Robots, prices, pass));
        foreach (var ((mission, robots), found) in groups.Zip(routes))
        {
            foreach (var (robot, quote) in robots.Zip(found))
            {
                double bound = bounds[mission][robot] = Math.Max(bounds[mission][robot], quote.Bound);
                if (quote.Column is null || Maps.IsPolicy(quote.Column))
                    Record((robot, mission), quote);
                else if (Cheapest(robot, mission) is { } known && known.CostAt(prices) <= bound * (1 + PolicyPricer.Gap))
                    quotes[(robot, mission)] = new(bound, known);
            }
        }

        var hard = needed.FindAll(pair => !quotes.ContainsKey(pair));
        var solved = Threads.Map(hard, (pair, pass) =>
            (policies.Solve(pair.Robot, pair.Mission, prices), WayRound(pair.Robot, pair.Mission, prices, pass)));
        foreach (var (pair, (quote, wayRound)) in hard.Zip(solved))
        {
            if (wayRound is not null)
                Pool.Add(wayRound);
            policies.Remember(pair.Robot, pair.Mission, prices, quote.Bound);
            Record(pair, quote);
        }

        Column? Cheapest(int robot, int mission) => Pool.Of(robot, mission).MinBy(column => column.CostAt(prices));

        void Record((int Robot, int Mission) pair, Quote quote)
        {
            bounds[pair.Mission][pair.Robot] = Math.Max(bounds[pair.Mission][pair.Robot], quote.Bound);
            if (quote.Column is not null)
                Pool.Add(quote.Column);
            quotes[pair] = quote with { Column = Cheapest(pair.Robot, pair.Mission) };
        }
    }

    /// <summary>The best route that meets no passage. It is there at once, and may beat a solve that was cut short.</summary>
    private Column? WayRound(int robot, int mission, Prices prices, RoutePass pass)
    {
        if (fleet.Moves.Passages.Count == 0)
            return null;
        pass.Run(Maps.GraphOf(robot), Maps.Layers[mission], prices, penalty, [robot], avoidsPassages: true);
        return pass.ColumnFor(robot, mission) is { } route && Maps.IsPolicy(route) ? route : null;
    }

    /// <summary>The best routes of some robots of one speed, with every passage open and no battery.</summary>
    private Quote[] Routes(int mission, int[] robots, Prices prices, RoutePass pass)
    {
        pass.Run(Maps.GraphOf(robots[0]), Maps.Layers[mission], prices, penalty, robots);
        job.Stats.CountPlans(robots.Length);
        return Array.ConvertAll(robots, robot => new Quote(pass[fleet.Robots[robot].Place], pass.ColumnFor(robot, mission)));
    }
}
