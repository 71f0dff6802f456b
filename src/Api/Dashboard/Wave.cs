using CoGNeRe.Planning.Kinds.Fleets;
using CoGNeRe.Planning.Model;

namespace CoGNeRe.Api.Dashboard;

/// <summary>A fleet's policy as routes on the floor, with the loads on what the robots share.</summary>
internal sealed record Wave(WaveRobot[] Robots, IEnumerable<WaveShared> Shared, IReadOnlyList<UnassignedMission> Unassigned)
{
    public static Wave? Of(FleetProblem fleet, Policy rules, Budget budget)
    {
        if (FleetPolicy.Of(rules) is not { } policy)
            return null;
        var parts = fleet.Evaluator.Resolve(rules).Zip(policy.Assignments).ToDictionary(pair => pair.First.Robot);
        var shared = fleet.Shared.Zip(policy.Shared, (entry, use) => new WaveShared(
            use.Name, use.Load, use.Capacity, use.Price,
            entry.Moves.Select(move => new[] { fleet.Moves[move].From, fleet.Moves[move].To })));
        return new(
            [.. fleet.Robots.Select((robot, index) => parts.TryGetValue(index, out var part) ? Busy(part) : Idle(robot))],
            shared,
            policy.Unassigned);

        WaveRobot Busy((FleetPart Part, FleetAssignment Assignment) taken)
        {
            var (part, assignment) = taken;
            var problem = fleet.MissionOf(part.Robot, part.Mission);
            var traffic = budget.Borrow(own => Traffic.Of(problem, part.Policy, own));
            var reached = problem.Goals.Where(goal => goal == problem.Start || traffic.Moves.Any(move => move.To == goal));
            return new(
                assignment.Robot, assignment.Mission, Spot.StartOf(problem.Mission), [.. reached],
                [.. traffic.Events.Where(other => other.Kind == "serve").Select(other => other.Node)], traffic.Moves,
                assignment.FpCost, assignment.GoalProbability);
        }

        static WaveRobot Idle(FleetRobot robot) => new(robot.Name, null, new(robot.Node), [], [], [], null, null);
    }
}

/// <summary>A robot with the goals that it may end at and the nodes where it serves a stop.</summary>
internal sealed record WaveRobot(
    string Name, string? Mission, Spot Start, int[] Ends, int[] Stops, Flow[] Moves, double? FpCost, double? GoalProbability);

internal sealed record WaveShared(string Name, double Load, double? Capacity, double Price, IEnumerable<int[]> Edges);
