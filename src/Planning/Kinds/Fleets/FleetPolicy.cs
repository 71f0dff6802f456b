using System.Text.Json;
using CoGNeRe.Planning.Kinds.Fleets;
using static System.FormattableString;

namespace CoGNeRe.Planning;

/// <summary>Who takes which mission of a <see cref="FleetProblem"/>, and by which way. It never changes.</summary>
public sealed class FleetPolicy : IJointPolicy
{
    private readonly Dictionary<string, double> prices;

    internal FleetPolicy(
        IReadOnlyList<FleetAssignment> assignments, IReadOnlyList<UnassignedMission> unassigned, IReadOnlyList<SharedLoad> shared)
    {
        (Assignments, Unassigned, Shared) = (assignments, unassigned, shared);
        prices = shared.ToDictionary(entry => entry.Name, entry => entry.Price);
    }

    /// <summary>The missions that are taken, in the order of the request.</summary>
    public IReadOnlyList<FleetAssignment> Assignments { get; }

    /// <summary>The missions that are not.</summary>
    public IReadOnlyList<UnassignedMission> Unassigned { get; }

    /// <summary>Every shared entry, in the order of the request.</summary>
    public IReadOnlyList<SharedLoad> Shared { get; }

    int IJointPolicy.RuleCount => Assignments.Sum(assignment => assignment.Policy.Rules.Count);

    IEnumerable<(string Label, string Text)> IJointPolicy.Summary =>
    [
        .. Assignments.Select(part => ($"Mission {part.Mission}", Invariant($"{part.Robot}, FP cost {part.FpCost:G6}"))),
        .. Unassigned.Select(left => ($"Mission {left.Mission}", $"unassigned. {left.Reason}")),
        .. Shared.Select(entry => ($"Shared {entry.Name}", Invariant($"load {entry.Load:G4}, price {entry.Price:G4}"))),
    ];

    /// <summary>What a policy says of a fleet, or null if it is the policy of another kind of problem.</summary>
    /// <param name="policy">A policy that a solver has reported.</param>
    public static FleetPolicy? Of(Policy policy)
    {
        ArgumentNullException.ThrowIfNull(policy);
        return policy.Joint as FleetPolicy;
    }

    internal double PriceOf(string entry) => prices.GetValueOrDefault(entry);

    void IJointPolicy.WriteFields(Utf8JsonWriter writer, Action<Utf8JsonWriter, Policy> writeRules) =>
        FleetPolicyJson.WriteFields(writer, this, writeRules);

    void IJointPolicy.Store(IStateWriter writer, Action<Policy> storeRules) => StoredFleetPolicy.Write(writer, this, storeRules);
}

/// <summary>One robot's part in a <see cref="FleetPolicy"/>.</summary>
/// <param name="Robot">The robot's name.</param>
/// <param name="Mission">The mission's name.</param>
/// <param name="FpCost">The mission's expected seconds, where a dead end costs the penalty. Queueing is not in it.</param>
/// <param name="GoalProbability">The chance that the mission succeeds.</param>
/// <param name="Policy">What the robot does in each state. It never draws at random.</param>
public sealed record FleetAssignment(string Robot, string Mission, double FpCost, double GoalProbability, Policy Policy);

/// <summary>A mission that no robot takes, and that costs the dead-end penalty.</summary>
/// <param name="Mission">The mission's name.</param>
/// <param name="Cause">Why, for programs.</param>
/// <param name="Reason">Why, in a sentence.</param>
public sealed record UnassignedMission(string Mission, UnassignedCause Cause, string Reason);

/// <summary>Why a mission has no robot.</summary>
public enum UnassignedCause
{
    /// <summary>No robot that may take it has a way there.</summary>
    Unreachable,

    /// <summary>The robots that could take it have other missions, or there are none.</summary>
    NoRobot,

    /// <summary>A robot is idle, but its way crosses a shared entry that is full.</summary>
    Capacity,

    /// <summary>Taking it would cost at least the dead-end penalty.</summary>
    TooCostly,
}

/// <summary>The use of a shared lift, door or lane.</summary>
/// <param name="Name">The entry's name.</param>
/// <param name="Load">The expected number of times that robots cross it.</param>
/// <param name="Price">The seconds that one more crossing would cost the fleet, by the dual of the linear relaxation.</param>
/// <param name="Capacity">The most load that it takes, or null if there is no limit.</param>
public sealed record SharedLoad(string Name, double Load, double Price, double? Capacity);
