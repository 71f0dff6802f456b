namespace CoGNeRe.Solvers.Algorithms.Dispatch.Pricing;

/// <summary>What pricing found for one robot and one mission.</summary>
/// <param name="Bound">A proved lower limit on the priced cost of any policy. At most the penalty.</param>
/// <param name="Column">The best policy found, or null if none costs less than the penalty.</param>
internal readonly record struct Quote(double Bound, Column? Column)
{
    /// <summary>Whether the solver was stopped, so that more work might raise the bound or improve the policy.</summary>
    public bool WasCutShort { get; init; }
}

/// <summary>
/// Prices a robot and a mission with the single-robot solver, on the map with the prices added to the shared edges. It is for the
/// pairs whose best policy need not be a fixed route: those that meet a passage, may have to charge, or have very many stops.
/// </summary>
/// <param name="job">The fleet's job.</param>
/// <param name="solverFor">Picks the single-robot solver.</param>
internal sealed class PolicyPricer(SolveContext job, Func<PlanningRequest, ISolver> solverFor)
{
    /// <summary>Keeps the sum of the pairs' own gaps well inside the gap for <c>optimal</c>.</summary>
    public const double Gap = Snapshot.OptimalGap / 100;

    private const int Growth = 4;

    private readonly FleetProblem fleet = (FleetProblem)job.Request.Problem;
    private readonly Dictionary<(int Robot, int Mission), List<(Prices Prices, double Bound)>> proved = [];

    /// <summary>
    /// The work that one solve may do. It starts at about 4 ms, so that a pair that is hard to prove cannot hold up the first
    /// assignment.
    /// </summary>
    private long allowance = 4_000_000;

    public void AllowMoreWork() => allowance = Larger(allowance);

    /// <summary>Any thread may call this.</summary>
    public Quote Solve(int robot, int mission, Prices prices)
    {
        var options = job.Options with
        {
            Objective = Objective.FinitePenalty,
            Threads = 1,
            RelativeGap = Gap,
            SnapshotIntervalSeconds = double.PositiveInfinity,
        };
        var request = new PlanningRequest(fleet.MissionOf(robot, mission, prices.ByEntry)) { Options = options };
        var (policy, bound, isCutShort) = Run(request, allowance);
        for (long work = allowance; policy is null && isCutShort;)
            (policy, bound, isCutShort) = Run(request, work = Larger(work));
        var column = policy is null ? null : Column.Of(fleet, robot, mission, policy, options, job.Budget);
        double penalty = options.DeadEndPenalty;
        return new(Math.Min(bound, penalty), column?.Cost < penalty ? column : null) { WasCutShort = isCutShort };
    }

    public void Remember(int robot, int mission, Prices prices, double bound)
    {
        if (!proved.TryGetValue((robot, mission), out var known))
            proved[(robot, mission)] = known = [];
        known.Add((prices, bound));
    }

    /// <summary>
    /// Raises the bounds to what earlier solves imply. A pair's least cost is concave and rising in the prices, so at prices of
    /// at least t times earlier ones it is at least t times the earlier bound plus (1 − t) times a bound at the lowest prices.
    /// </summary>
    /// <param name="bounds">For each mission, each robot's bound at <paramref name="prices"/>.</param>
    /// <param name="lowest">The same at the lowest prices that any round uses.</param>
    /// <param name="prices">The prices.</param>
    public void Recall(double[][] bounds, double[][] lowest, Prices prices)
    {
        var shares = new Dictionary<Prices, double>();
        foreach (var ((robot, mission), known) in proved)
        {
            job.Budget.Check();
            foreach (var (earlier, bound) in known)
            {
                if (!shares.TryGetValue(earlier, out double share))
                    shares[earlier] = share = prices.ShareOf(earlier);
                bounds[mission][robot] =
                    Math.Max(bounds[mission][robot], (share * bound) + ((1 - share) * lowest[mission][robot]));
            }
        }
    }

    private static long Larger(long work) => Math.Min(work, long.MaxValue / Growth) * Growth;

    private (Policy? Best, double Bound, bool IsCutShort) Run(PlanningRequest request, long work)
    {
        var budget = new Budget(job.Budget, CancellationToken.None) { WorkLimit = work };
        using var incumbent = new Incumbent(request, budget, job.Stats, onSnapshot: null, resumption: null);
        bool isCutShort = false;
        try
        {
            var context = new SolveContext(request, budget, incumbent, job.Stats);
            if (context.Space.IsGoal(context.Space.Initial))
                incumbent.Offer(new PolicyTable(context.Space));
            else
                solverFor(request).Solve(context);
        }
        catch (BudgetException stop) when (stop.What == Exhausted.Time && !job.Budget.IsSpent)
        {
            // The allowance has run out. The best policy and the bound so far still hold.
            isCutShort = true;
        }
        finally
        {
            budget.Release(budget.ChargedBytes);
        }
        // The solver's policy describes its states on demand, and would keep its whole space alive for that.
        return (incumbent.Policy is { } best ? new(best.Rules, best.Merged) : null, incumbent.CostBound, isCutShort);
    }
}
