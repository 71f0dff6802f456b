using CoGNeRe.Solvers.Algorithms.Dispatch.Pricing;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Solvers.Algorithms.Dispatch.Results;

/// <summary>Says why an assignment leaves a mission without a robot.</summary>
internal sealed class UnassignedReasons(FleetProblem fleet, Pricer pricer, double penalty)
{
    private const int MostNamed = 3;

    private readonly Prices free = Prices.None(fleet), lowest = Prices.Lowest(fleet, penalty);
    private readonly Dictionary<int, (bool IsReachable, int[] Robots)> candidates = [];

    public UnassignedMission Explain(int mission, WorkingAssignment assignment)
    {
        if (!candidates.TryGetValue(mission, out var known))
            candidates[mission] = known = FindCandidates(mission);
        var (cause, reason) = Explain(mission, known.IsReachable, known.Robots, assignment);
        return new(fleet.Missions[mission].Name, cause, reason);
    }

    private (UnassignedCause, string) Explain(int mission, bool isReachable, int[] robots, WorkingAssignment assignment)
    {
        if (!Enumerable.Range(0, fleet.Robots.Count).Any(fleet.Missions[mission].Allows))
            return (UnassignedCause.NoRobot, "There is no robot that may take it.");
        if (!isReachable)
            return (UnassignedCause.Unreachable, "It is unreachable: no robot that may take it has a way there.");
        string costs = $"less than deadEndPenalty ({NumberRange.Show(penalty)}), counting its time"
            + (fleet.Moves.Passages.Count > 0 ? ", blocked passages" : "")
            + (fleet.Robots.Any(robot => robot.HasBattery) ? ", a battery that may not last" : "");
        if (robots.Length == 0)
            return (UnassignedCause.TooCostly, $"No robot can do it for {costs} and its risk.");
        if (Array.FindAll(robots, assignment.IdleRobots.Contains) is not [_, ..] idle)
            return (UnassignedCause.NoRobot, "Every robot that could take it has another mission.");

        string[] full =
        [
            .. idle.Take(MostNamed).SelectMany(robot => pricer.Pool.Of(robot, mission).Append(FreeRoute(robot, mission)))
                .SelectMany(column => column?.Loads ?? [])
                .Where(load => !fleet.Shared[load.Entry].Holds(assignment.Loads[load.Entry] + load.Crossings))
                .Select(load => Quote(fleet.Shared[load.Entry].Name)).Distinct().Take(MostNamed),
        ];
        return full.Length > 0
            ? (UnassignedCause.Capacity, $"It does not fit: the capacity of {string.Join(" and ", full)} has no room for it.")
            : (UnassignedCause.TooCostly, $"No idle robot can do it for {costs}, its risk and the queueing that it adds.");
    }

    private Column? FreeRoute(int robot, int mission)
    {
        pricer.Threads.Own.Run(pricer.Maps.GraphOf(robot), pricer.Maps.Layers[mission], free, penalty, [robot]);
        return pricer.Threads.Own.ColumnFor(robot, mission);
    }

    /// <summary>The robots that might do the mission for less than the penalty if they had the site to themselves.</summary>
    private (bool IsReachable, int[] Robots) FindCandidates(int mission)
    {
        double[] alone = Bounds(free, penalty);
        double[] allowed = lowest.ByEntry.Any(price => price > 0) ? Bounds(lowest, penalty) : alone;
        int[] robots =
        [
            .. Enumerable.Range(0, alone.Length)
                .Where(robot => allowed[robot] < penalty ? pricer.IsWorthTrying(robot, mission) : alone[robot] < penalty),
        ];
        return (robots.Length > 0 || Bounds(free, double.PositiveInfinity).Any(double.IsFinite), robots);

        double[] Bounds(Prices prices, double most) => pricer.Maps.Bounds(mission, prices, most, pricer.Threads.Own);
    }
}
