using CoGNeRe.Planning.Model;
using CoGNeRe.Solvers.Maps.Reports;

namespace CoGNeRe.Api.Dashboard;

/// <summary>One mission as chance may have it, also beyond the policy's rules. The last step has no action.</summary>
internal sealed record SimulatedRun(PlayedStep[] Steps, string Ending)
{
    public static SimulatedRun Of(PlanningRequest request, Policy policy, int seed, Budget budget)
    {
        var mission = ((MapProblem)request.Problem).Mission;
        var steps = MissionRuns.Sample(request, policy, seed, budget);
        var last = mission.Find(steps[^1].State);
        return new(
            [.. steps.Select(step => new PlayedStep(
                Spot.At(mission.Places, mission.Find(step.State).Place), step.Action, step.Seconds, step.State.Battery,
                step.State.Blocked))],
            last.IsStranded ? "Stranded" : mission.IsGoal(last) ? "Arrived" : "Gives up");
    }
}

/// <summary>An action, with where the robot is and what it knows as it begins.</summary>
internal sealed record PlayedStep(Spot? At, string? Action, double Seconds, double? Battery, IReadOnlyList<string> Blocked);
