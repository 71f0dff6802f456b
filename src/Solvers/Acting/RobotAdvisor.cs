using CoGNeRe.Planning.Evaluation;
using CoGNeRe.Planning.Kinds.Fleets;
using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Planning.Kinds.Maps.Network;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Solvers.Acting;

/// <summary>
/// Answers for one robot of a fleet's policy. A replan keeps the mission, and pays the policy's price for each crossing of a
/// shared entry. The times that it reports are real ones, without the prices. Threads may share it.
/// </summary>
internal sealed class RobotAdvisor
{
    private readonly PlanningRequest request;
    private readonly FleetProblem fleet;
    private readonly FleetPolicy plan;
    private readonly FleetPart part;
    private readonly MissionAdvisor plain;
    private readonly Lazy<MissionAdvisor> priced;

    public RobotAdvisor(PlanningRequest request, FleetPolicy plan, FleetPart part)
    {
        (this.request, fleet, this.plan, this.part) = (request, (FleetProblem)request.Problem, plan, part);
        plain = AdvisorAt(null);
        priced = new(() => AdvisorAt([.. fleet.Shared.Select(entry => plan.PriceOf(entry.Name))]));
    }

    public Mission Mission => plain.Mission;

    public string MissionName => fleet.Missions[part.Mission].Name;

    /// <summary>Null where the policy does not cover the state, or could run from there into a closure.</summary>
    public Advice? LookUp(StateDescription state, Budget budget, Closures? closures) =>
        plain.Under(closures).LookUp(part.Policy, state, Random.Shared, budget);

    /// <exception cref="BudgetException">A limit was met before any action was found.</exception>
    public Advice Replan(StateDescription state, double seconds, Closures? closures, CancellationToken cancellation)
    {
        var budget = new Budget(seconds, long.MaxValue, cancellation);
        var held = fleet.Evaluator.Evaluate(part, Budget.Unlimited).Loads.Select(load => load.Entry).ToHashSet();
        var (solution, warnings) = priced.Value.Under(closures).Plan(state, seconds, cancellation);
        if (solution.Snapshot.GoalProbability == 0 && held.Count > 0)
        {
            // Where missions were left for want of room, a price is close to the penalty. The robot has its place already.
            var withOwnFree =
                AdvisorAt([.. fleet.Shared.Select((entry, index) => held.Contains(index) ? 0 : plan.PriceOf(entry.Name))]);
            (solution, warnings) =
                withOwnFree.Under(closures).Plan(state, Math.Max(seconds / 2, budget.SecondsLeft), cancellation);
        }

        var real = plain.Under(closures);
        var bound = BoundPolicy.Bind(new MapProblem(real.Mission).StartingFrom(state), solution.Policy, Budget.Unlimited);
        var overloads =
            from load in fleet.Evaluator.LoadsOf(bound)
            let entry = fleet.Shared[load.Entry]
            where !held.Contains(load.Entry) && !entry.Holds(plan.Shared[load.Entry].Load + load.Crossings)
            select $"The new way crosses {Quote(entry.Name)}, which has no room for it. Plan the wave again to make room.";
        return real.Adopt(solution, state) with { Warnings = [.. warnings, .. overloads] };
    }

    private MissionAdvisor AdvisorAt(double[]? prices)
    {
        var problem = fleet.MissionOf(part.Robot, part.Mission, prices);
        return new(new(problem) { Options = request.Options with { Objective = Objective.FinitePenalty } }, problem);
    }
}
