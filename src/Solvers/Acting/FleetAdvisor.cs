using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using CoGNeRe.Solvers.Acting;

namespace CoGNeRe.Solvers;

/// <summary>
/// Answers "I am here, what now?" for the robots of one fleet, as an <see cref="Advisor"/> does for a single robot. Keep one for
/// as long as the request is in use. Threads may share it.
/// </summary>
public sealed class FleetAdvisor
{
    private readonly PlanningRequest request;
    private readonly FleetProblem fleet;
    private readonly ConditionalWeakTable<Policy, ConcurrentDictionary<int, RobotAdvisor?>> robots = [];

    /// <summary>An advisor for a request whose problem is a <see cref="FleetProblem"/>.</summary>
    /// <param name="request">The request that the policies solve.</param>
    public FleetAdvisor(PlanningRequest request)
    {
        ArgumentNullException.ThrowIfNull(request);
        this.request = request;
        fleet = request.Problem as FleetProblem ?? throw new ArgumentException("The problem is not a fleet.", nameof(request));
    }

    /// <summary>
    /// Says what a robot is to do in a state. Where its policy does not cover that, it plans at the fleet's prices.
    /// </summary>
    /// <param name="policy">The best policy that the solver has reported.</param>
    /// <param name="robot">The robot's name.</param>
    /// <param name="state">The full state, as the robot sees it.</param>
    /// <param name="replanSeconds">The time allowed for planning.</param>
    /// <param name="cancellation">Stops the planning.</param>
    /// <returns>Null if the policy gives the robot no mission.</returns>
    /// <exception cref="InputException">
    /// The fleet has no such robot, or the state names something that it does not have.
    /// </exception>
    /// <exception cref="TimeoutException">No action was found in time.</exception>
    /// <exception cref="InsufficientMemoryException">None was found within the request's memory limit.</exception>
    public Advice? Advise(
        Policy policy, string robot, StateDescription state, double replanSeconds = 1, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(policy);
        ArgumentNullException.ThrowIfNull(state);
        NumberRange.Positive.Check(replanSeconds, nameof(replanSeconds));
        return For(policy, robot) is not { } advisor ? null : Limited.Run(
            request.Options,
            budget => advisor.LookUp(state, budget, closures: null) ?? advisor.Replan(state, replanSeconds, null, cancellation),
            cancellation);
    }

    /// <summary>Null if there is no policy yet, or it gives the robot no mission.</summary>
    /// <exception cref="InputException">The fleet has no such robot.</exception>
    internal RobotAdvisor? For(Policy? policy, string robot)
    {
        int number = fleet.RobotNames.Find(robot, "robot");
        return policy is null ? null : robots.GetOrCreateValue(policy).GetOrAdd(number, _ =>
            fleet.Evaluator.Resolve(policy).Find(part => part.Robot == number) is { } part
                ? new(request, FleetPolicy.Of(policy)!, part)
                : null);
    }
}
