using System.Runtime.CompilerServices;
using CoGNeRe.Planning.Evaluation;
using CoGNeRe.Planning.Kinds.Maps;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Kinds.Fleets;

/// <summary>One robot's policy for one mission, by their numbers.</summary>
internal sealed record FleetPart(int Robot, int Mission, Policy Policy);

/// <summary>What a <see cref="FleetPart"/> leads to.</summary>
internal sealed record PartFigures(PolicyFigures Figures, Load[] Loads);

/// <summary>
/// Exact evaluation of a fleet's policy from its rules alone. Each robot's policy is evaluated as a single mission's is, and its
/// expected visits to each state give its loads. Threads may share it.
/// </summary>
internal sealed class FleetEvaluator(FleetProblem fleet)
{
    /// <summary>One assignment differs from the last in a few robots, so the others' figures are kept.</summary>
    private readonly ConditionalWeakTable<Policy, Tuple<FleetPart, PartFigures>> known = [];

    /// <summary>The figures of the whole fleet: sums for the costs and the resources, and means for the probabilities.</summary>
    /// <exception cref="InputException">The policy does not fit the fleet, or is over a capacity.</exception>
    public PolicyFigures Evaluate(Policy policy, Budget budget)
    {
        var parts = Resolve(policy).Select((part, index) =>
        {
            try
            {
                return Evaluate(part, budget);
            }
            catch (InputException fault) when (fault.Message.StartsWith("policy.", StringComparison.Ordinal))
            {
                throw new InputException($"policy.assignments[{index}]{fault.Message["policy".Length..]}");
            }
        }).ToList();
        double[] loads = TotalLoads(parts);
        foreach (var (entry, load) in fleet.Shared.Zip(loads).Where(pair => !pair.First.Holds(pair.Second)))
        {
            throw new InputException(
                $"policy: The load of {Quote(entry.Name)} is {NumberRange.Show(load)}, " +
                $"over its capacity of {NumberRange.Show(entry.StatedCapacity!.Value)}.");
        }

        int count = fleet.Missions.Count;
        return new(
            count == 0 ? 1 : Sum(figures => figures.GoalProbability) / count,
            (Sum(figures => figures.DeadEndProbability) + (count - parts.Count)) / Math.Max(1, count),
            Sum(figures => figures.ReplanProbability) / Math.Max(1, count),
            Sum(figures => figures.McmpCost) + fleet.Shared.Zip(loads, (entry, load) => entry.QueueCost(load)).Sum(),
            fleet.ResourceNames.ToDictionary(name => name, name => Sum(figures => figures.Resources[name])))
        {
            Missions = count,
        };

        double Sum(Func<PolicyFigures, double> figure) => parts.Sum(part => figure(part.Figures));
    }

    public PartFigures Evaluate(FleetPart part, Budget budget)
    {
        if (known.TryGetValue(part.Policy, out var entry) && entry.Item1 == part)
            return entry.Item2;
        if (part.Policy.Rules.Index().FirstOrDefault(rule => rule.Item.Choices.Count > 1) is (int index, not null))
            throw new InputException($"policy.rules[{index}]: No robot of a fleet draws at random, so a rule has one action.");
        var figures = budget.Borrow(own =>
        {
            var bound = BoundPolicy.Bind(fleet.MissionOf(part.Robot, part.Mission), part.Policy, own);
            return new PartFigures(bound.Figures, LoadsOf(bound));
        });
        known.AddOrUpdate(part.Policy, new(part, figures));
        return figures;
    }

    /// <summary>The loads of a policy for a mission on the fleet's map.</summary>
    public Load[] LoadsOf(BoundPolicy policy)
    {
        var sum = new LoadSum(fleet.Shared.Count);
        for (int node = 0; node < policy.Evaluator.Envelope.Length; node++)
        {
            if (policy.Table[policy.Evaluator.Envelope[node]] is { IsChoice: true } decision)
                AddLoads((MapSpace)policy.Space, decision.Choice, policy.Evaluator.Visits[node], sum);
        }
        return sum.Take();
    }

    /// <summary>Adds the loads of some attempts at a choice.</summary>
    public void AddLoads(MapSpace space, ChoiceId choice, double attempts, LoadSum sum)
    {
        if (space.ArcOf(choice) is not (>= 0 and var index))
            return;
        ref readonly var arc = ref space.Mission.Places[index];
        foreach (int entry in fleet.EntriesOf(arc.Move))
            sum.Add(entry, attempts * fleet.CrossingsPerAttempt(arc));
    }

    /// <exception cref="InputException">A name is unknown or used twice, or a robot may not take its mission.</exception>
    public List<FleetPart> Resolve(Policy policy)
    {
        var joint = FleetPolicy.Of(policy) ?? throw new InputException(
            "policy: A fleet's policy has 'assignments', each with a 'robot', a 'mission' and 'rules'.");
        var (robots, missions) = (new HashSet<int>(), new HashSet<int>());
        return [.. joint.Assignments.Select((assignment, index) =>
        {
            string path = $"policy.assignments[{index}]";
            int robot = fleet.RobotNames.Find(assignment.Robot, $"{path}.robot");
            int mission = fleet.MissionNames.Find(assignment.Mission, $"{path}.mission");
            string? fault = !robots.Add(robot) ? $"The robot {Quote(assignment.Robot)} has a mission already."
                : !missions.Add(mission) ? $"The mission {Quote(assignment.Mission)} has a robot already."
                : !fleet.Missions[mission].Allows(robot) ? $"The mission does not list {Quote(assignment.Robot)} in its 'robots'."
                : null;
            return fault is null
                ? new FleetPart(robot, mission, assignment.Policy)
                : throw new InputException($"{path}: {fault}");
        })];
    }

    /// <summary>The policy that has these parts, with their figures and the loads filled in.</summary>
    /// <param name="parts">The missions that are taken.</param>
    /// <param name="unassigned">The others.</param>
    /// <param name="prices">For each shared entry.</param>
    /// <param name="fpCost">Applies the request's penalties.</param>
    /// <param name="budget">The limits.</param>
    public FleetPolicy Compose(
        IReadOnlyList<FleetPart> parts, IReadOnlyList<UnassignedMission> unassigned, IReadOnlyList<double> prices,
        Func<PolicyFigures, double> fpCost, Budget budget)
    {
        var evaluated = parts.Select(part => Evaluate(part, budget)).ToList();
        double[] loads = TotalLoads(evaluated);
        return new(
            [.. parts.Zip(evaluated, (part, result) => new FleetAssignment(
                fleet.Robots[part.Robot].Name, fleet.Missions[part.Mission].Name, fpCost(result.Figures),
                result.Figures.GoalProbability, part.Policy))],
            unassigned,
            [.. fleet.Shared.Select((entry, index) => new SharedLoad(
                entry.Name, Math.Min(loads[index], entry.Capacity), prices[index], entry.StatedCapacity))]);
    }

    private double[] TotalLoads(List<PartFigures> parts)
    {
        double[] loads = new double[fleet.Shared.Count];
        foreach (var (entry, crossings) in parts.SelectMany(part => part.Loads))
            loads[entry] += crossings;
        return loads;
    }
}
