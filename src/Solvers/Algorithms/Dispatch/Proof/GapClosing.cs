using CoGNeRe.Planning.Kinds.Fleets;
using CoGNeRe.Solvers.Algorithms.Dispatch.Pricing;
using CoGNeRe.Solvers.Algorithms.Dispatch.Results;

namespace CoGNeRe.Solvers.Algorithms.Dispatch.Proof;

/// <summary>
/// Closes the gap between the Lagrangian bound L and the best assignment. Any assignment costs at least L plus the reduced costs of
/// its columns, and none of those is negative. So one that costs less than L + δ has only columns of reduced cost below δ, and a
/// MIP over all of those columns either finds the optimum or proves that it is at least L + δ. Each stage takes in more of them.
/// </summary>
internal sealed class GapClosing(SolveContext job, Pricer pricer, BestAssignment best, PricedRound round)
{
    /// <summary>The first MIP is small enough for its root to take about as long as the column generation did.</summary>
    private const int FirstColumnsPerMission = 8, FewestColumns = 400;

    /// <summary>Beyond this, HiGHS's root node alone takes longer than a dispatcher would wait.</summary>
    private const int MostColumns = 120_000;

    /// <summary>Each stage allows this many times the columns and the nodes of the last.</summary>
    private const int Growth = 4;

    private const int FirstNodes = 200;

    /// <summary>A route is some dozens of labels long, and most labels lead to no route.</summary>
    private const int LabelsPerColumn = 50;

    private readonly FleetProblem fleet = (FleetProblem)job.Request.Problem;
    private readonly double penalty = job.Options.DeadEndPenalty;

    private bool IsSettled => job.Incumbent.IsSettled;

    /// <summary>The δ that takes in every better assignment, with room for rounding.</summary>
    private double Gap => (best.Cost * (1 + Tolerances.FinalBound)) - round.Bound;

    /// <summary>Returns when the gap is small enough, or when no larger MIP is worth trying.</summary>
    public void Run()
    {
        int columns = Math.Max(FewestColumns, FirstColumnsPerMission * fleet.Missions.Count);
        for (int nodes = FirstNodes; !IsSettled; nodes *= Growth, columns *= Growth)
        {
            bool isLast = columns * Growth > MostColumns;
            if (!job.Budget.Borrow(part => RunStage(columns, isLast ? int.MaxValue : nodes, part)) || isLast)
                return;
        }
    }

    /// <summary>Returns whether a larger stage could do more.</summary>
    private bool RunStage(int mostColumns, int nodeLimit, Budget part)
    {
        double reach = Gap;
        int[] steps = StepCounts(reach);
        var (candidates, listed) = Enumerate(reach, [.. steps.Zip(fleet.Shared, (step, entry) => step * entry.QueueSeconds)], mostColumns);
        var (flows, covered) = FlowsWithin(listed, mostColumns, part);
        bool isRelaxed = candidates.Exists(IsRelaxed), isSolved = true;
        if (isRelaxed || flows.Count > 0 || covered <= 0)
        {
            // The assignments of this MIP are all real, so it finds good ones sooner than one that is there to prove a bound.
            var real = candidates.Where(candidate => candidate.IsPolicy).Select(candidate => Exact(candidate.Column));
            isSolved = new IntegerMaster(job, best, real, steps).Solve(nodeLimit);
        }
        if (covered > 0 && !IsSettled)
            isSolved = Prove(candidates, covered);
        if (covered > 0 && isRelaxed && isSolved && !IsSettled && job.Incumbent.CostBound < round.Bound + covered)
        {
            // The relaxation's optimum is no real assignment, so only the whole list of routes can tell.
            (candidates, listed) = Enumerate(Math.Min(covered, Gap), steepest: null, mostColumns);
            isSolved = round.Bound + listed <= job.Incumbent.CostBound || Prove(candidates, listed);
        }
        return !isSolved || Math.Min(listed, covered) < reach;

        bool Prove(List<Candidate> all, double within) =>
            new IntegerMaster(job, best, all, steps) { Flows = flows, CompleteBelow = round.Bound + within }.Solve(nodeLimit);
    }

    private static Candidate Exact(Column column) => new(column, column.Loads);

    private bool IsRelaxed(Candidate candidate) => !candidate.IsPolicy || candidate.LeastLoads.Zip(candidate.Column.Loads)
        .Any(load => load.First != load.Second && fleet.Shared[load.First.Entry].HasCapacity);

    /// <summary>
    /// For each entry, a step that its queue does not pass in an assignment within reach: n steps beyond the one that costs the
    /// price add queueSeconds × n(n − 1)/2 to the bound. The MIP's queue stops rising there, which can only lower its optimum.
    /// </summary>
    private int[] StepCounts(double reach) =>
    [
        .. fleet.Shared.Select((entry, index) => entry.QueueSeconds == 0 ? 0 : (int)Math.Min(
            2 + (round.Prices[index] / entry.QueueSeconds) + Math.Sqrt(2 * reach / entry.QueueSeconds),
            Math.Min(entry.Capacity, (double)entry.Moves.Length * pricer.Maps.Layers.Sum(layers => layers.Count)))),
    ];

    private IEnumerable<(int Robot, int Mission)> PairsWithin(double reach) =>
        from mission in Enumerable.Range(0, fleet.Missions.Count)
        from robot in Enumerable.Range(0, fleet.Robots.Count)
        where fleet.Missions[mission].Allows(robot) && round.ReducedCost(robot, mission) <= reach && pricer.IsWorthTrying(robot, mission)
        select (robot, mission);

    /// <summary>The routes of least reduced cost, and the policies known so far for the pairs that have more than routes.</summary>
    private Enumerated Enumerate(double reach, double[]? steepest, int mostColumns)
    {
        var groups = PairsWithin(reach).Where(pair => pricer.Maps.HasOnlyRoutes(pair.Robot, pair.Mission))
            .GroupBy(pair => (pair.Mission, fleet.Robots[pair.Robot].Moves), pair => pair.Robot).ToList();
        var enumeration = new RouteEnumeration(fleet, pricer.Maps, round, penalty, job.Budget);
        // Some groups need more than their even share.
        int share = (int)Math.Min(mostColumns, (Growth * (long)mostColumns / Math.Max(1, fleet.Missions.Count)) + 1);
        var lists = pricer.Threads.Map(groups, (group, pass) =>
            enumeration.List(group.Key.Mission, [.. group], reach, steepest, (LabelsPerColumn * share, share), pass));
        var ranked = lists.SelectMany(list => list.Candidates)
            .Concat(pricer.Pool.All.Where(column => !pricer.Maps.HasOnlyRoutes(column.Robot, column.Mission)).Select(Exact))
            .Select(candidate => (Candidate: candidate, Cost: round.ReducedCost(candidate.Column)))
            .Where(entry => entry.Cost <= reach).OrderBy(entry => entry.Cost).Take(mostColumns + 1).ToList();
        double listed = lists.Select(list => list.Reach).Append(ranked.Count > mostColumns ? ranked[^1].Cost : reach).Min();
        return new([.. ranked.Select(entry => entry.Candidate)], listed);
    }

    /// <summary>Flows for the other pairs, cheapest first, and the reduced cost below which no such pair is missing.</summary>
    private (List<PolicyFlows> Flows, double Covered) FlowsWithin(double reach, int mostChoices, Budget budget)
    {
        var flows = new List<PolicyFlows>();
        foreach (var (robot, mission) in PairsWithin(reach).Where(pair => !pricer.Maps.HasOnlyRoutes(pair.Robot, pair.Mission))
            .OrderBy(pair => round.ReducedCost(pair.Robot, pair.Mission)))
        {
            if (PolicyFlows.TryCreate(fleet, robot, mission, mostChoices, budget) is not { } added)
            {
                double covered = round.ReducedCost(robot, mission);
                return round.Bound + covered > job.Incumbent.CostBound * (1 + Tolerances.FinalBound) ? (flows, covered) : ([], 0);
            }
            flows.Add(added);
            mostChoices -= added.ChoiceCount;
        }
        return (flows, reach);
    }
}
