using CoGNeRe.Planning.Kinds.Fleets;
using CoGNeRe.Planning.Kinds.Maps.Missions;

namespace CoGNeRe.Solvers.Algorithms.Dispatch.Pricing;

/// <summary>One robot's deterministic policy for one mission, as the master sees it. It is a route or a list of rules.</summary>
/// <param name="robot">The robot.</param>
/// <param name="mission">The mission.</param>
/// <param name="cost">The policy's FP cost, without prices.</param>
/// <param name="loads">Its load on each shared entry that it may cross, in the order of the entries.</param>
internal sealed class Column(int robot, int mission, double cost, Load[] loads)
{
    /// <summary>A rule with its state and its choice, as objects.</summary>
    private const int BytesPerRule = 200;

    public int Robot { get; } = robot;

    public int Mission { get; } = mission;

    public double Cost { get; } = cost;

    public Load[] Loads { get; } = loads;

    /// <summary>The moves and services of a policy that is one fixed route.</summary>
    public MapAction[]? Route { get; init; }

    /// <summary>Whether the route takes a passage to be open. It then bounds the pair's cost, but is no policy.</summary>
    public bool MeetsPassage { get; init; }

    /// <summary>The policy's rules. They may be left until it is part of a reported assignment.</summary>
    public Policy? Policy { get; set; }

    /// <summary>Makes the rules of a policy that is no route, and that has none yet.</summary>
    public Func<Policy>? SpellOut { get; init; }

    /// <summary>The column of a policy that is given by its rules, with the figures that evaluating it gives.</summary>
    public static Column Of(FleetProblem fleet, int robot, int mission, Policy policy, SolveOptions options, Budget budget)
    {
        budget.Charge(BytesPerRule * (long)policy.Rules.Count);
        var (figures, loads) = fleet.Evaluator.Evaluate(new FleetPart(robot, mission, policy), budget);
        double cost = figures.FpCost(options.DeadEndPenalty, options.ReplanPenalty ?? options.DeadEndPenalty);
        return new(robot, mission, cost, loads) { Policy = policy };
    }

    public double CostAt(Prices prices) => Cost + prices.Of(Loads);

    /// <summary>Whether this costs no more than <paramref name="other"/> and puts no more load on any entry.</summary>
    public bool Dominates(Column other) => Cost <= other.Cost * (1 + Tolerances.ValueTie) && Load.AreWithin(Loads, other.Loads);
}
