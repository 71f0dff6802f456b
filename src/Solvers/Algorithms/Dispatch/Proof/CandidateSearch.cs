using CoGNeRe.Solvers.Algorithms.Dispatch.Pricing;

namespace CoGNeRe.Solvers.Algorithms.Dispatch.Proof;

/// <summary>What a MIP chooses from.</summary>
/// <param name="Candidates">Whole columns.</param>
/// <param name="Flows">Pairs whose policies the MIP builds for itself.</param>
/// <param name="Reach">Every policy whose reduced cost is below this is among them, or stands behind one that is.</param>
internal sealed record CandidateSet(List<Candidate> Candidates, List<PairSpace> Flows, double Reach);

/// <summary>Gathers the policies of least reduced cost over all robots and missions, up to a limit on their number.</summary>
internal sealed class CandidateSearch(SolveContext job, FleetProblem fleet, Pricer pricer, PricedRound round)
{
    /// <summary>
    /// A mission may list this many times its even share of the columns, since some have many more near ties than others.
    /// </summary>
    private const int Unevenness = 4;

    /// <summary>A route is some dozens of labels long, and most labels lead to no route.</summary>
    private const int LabelsPerColumn = 50;

    /// <summary>
    /// Expanding this many choices, or comparing this many plans, takes about as long as HiGHS needs for a column.
    /// </summary>
    private const int ChoicesPerColumn = 20, WorkPerColumn = 2000;

    private readonly double penalty = job.Options.DeadEndPenalty;

    /// <param name="reach">The reduced cost up to which policies are wanted.</param>
    /// <param name="steepest">
    /// For each entry, the most that one crossing can add to its queueing. Given that, the set may be a relaxation. Without it,
    /// every candidate is a policy with its true loads. </param>
    /// <param name="mostColumns">The limit.</param>
    /// <param name="budget">Is charged for the pairs' spaces.</param>
    public CandidateSet Gather(double reach, double[]? steepest, int mostColumns, Budget budget)
    {
        var pairs = (
            from mission in Enumerable.Range(0, fleet.Missions.Count)
            from robot in Enumerable.Range(0, fleet.Robots.Count)
            where round.ReducedCost(robot, mission) <= reach && pricer.IsWorthTrying(robot, mission)
            select (Robot: robot, Mission: mission)).ToLookup(pair => pricer.Maps.HasOnlyRoutes(pair.Robot, pair.Mission));
        var enumeration = new RouteEnumeration(fleet, pricer.Maps, round, penalty, job.Budget);
        int share = Math.Min(mostColumns, (Unevenness * mostColumns / fleet.Missions.Count) + 1);
        var speeds = pairs[true].GroupBy(pair => (pair.Mission, fleet.Robots[pair.Robot].Moves), pair => pair.Robot).ToList();
        var sets = pricer.Threads.Map(speeds, (robots, pass) =>
                enumeration.List(robots.Key.Mission, [.. robots], reach, steepest, (LabelsPerColumn * share, share), pass))
            .Append(Branching(pairs[false], reach, mayRelax: steepest is not null, mostColumns, budget)).ToList();

        var ranked =
            sets.SelectMany(set => set.Candidates).Select(candidate => (candidate, Cost: round.ReducedCost(candidate.Column)))
            .Where(entry => entry.Cost <= reach).OrderBy(entry => entry.Cost).Take(mostColumns + 1).ToList();
        return new(
            [.. ranked.Select(entry => entry.candidate)], sets[^1].Flows,
            sets.Select(set => set.Reach).Append(ranked.Count > mostColumns ? ranked[^1].Cost : reach).Min());
    }

    /// <summary>
    /// The pairs whose policies may branch, most promising first. Those that are too large bring the columns known so far.
    /// </summary>
    private CandidateSet Branching(
        IEnumerable<(int Robot, int Mission)> pairs, double reach, bool mayRelax, int mostColumns, Budget budget)
    {
        var set = new CandidateSet([], [], reach);
        long choices = (long)ChoicesPerColumn * mostColumns, work = (long)WorkPerColumn * mostColumns, flows = mostColumns;
        bool isComplete = true;
        foreach (var (robot, mission) in pairs.OrderBy(pair => round.ReducedCost(pair.Robot, pair.Mission)))
        {
            if (isComplete && PairSpace.TryExpand(fleet, robot, mission, choices, budget) is { } pair)
            {
                choices -= pair.Space.ChoiceCount;
                // One pair may take half of what is left, so that its failure does not starve the others.
                var listing = new PolicyEnumeration(pair, round.Prices, penalty, work / 2);
                var listed = listing.TryList(round.Matching.WorthOf(robot, mission) + reach);
                work -= Math.Min(listing.Work, work / 2);
                if (listed is not null && (mayRelax || listed.TrueForAll(candidate => candidate.IsPolicy)))
                {
                    set.Candidates.AddRange(listed);
                    continue;
                }
                if ((flows -= pair.Space.ChoiceCount) >= 0)
                    set.Flows.Add(pair);
            }
            else
            {
                flows = -1;
            }
            if (isComplete && flows < 0)
                (isComplete, set) = (false, set with { Reach = round.ReducedCost(robot, mission) });
            set.Candidates.AddRange(pricer.Pool.Of(robot, mission).Select(Candidate.Of));
        }
        return set;
    }
}
