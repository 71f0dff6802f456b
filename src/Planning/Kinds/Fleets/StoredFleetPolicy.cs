namespace CoGNeRe.Planning.Kinds.Fleets;

/// <summary>
/// The stored form of a fleet's policy. Once released it keeps its tag and its layout, and a cause keeps its number.
/// <code>
/// policy = 4  count (robot mission fpCost goalProbability rules)*  count (mission cause reason)*  count (name load price
/// capacity)*
/// </code>
/// </summary>
internal static class StoredFleetPolicy
{
    public const int Tag = 4;

    public static void Write(IStateWriter writer, FleetPolicy policy, Action<Policy> storeRules)
    {
        writer.Number(Tag);
        writer.Number(policy.Assignments.Count);
        foreach (var (robot, mission, cost, probability, rules) in policy.Assignments)
        {
            writer.Name(robot);
            writer.Name(mission);
            writer.Real(cost);
            writer.Real(probability);
            storeRules(rules);
        }
        writer.Number(policy.Unassigned.Count);
        foreach (var (mission, cause, reason) in policy.Unassigned)
        {
            writer.Name(mission);
            writer.Number((int)cause);
            writer.Name(reason);
        }
        writer.Number(policy.Shared.Count);
        foreach (var (name, load, price, capacity) in policy.Shared)
        {
            writer.Name(name);
            writer.Real(load);
            writer.Real(price);
            writer.Real(capacity ?? double.PositiveInfinity);
        }
    }

    /// <summary>Reads what follows the tag.</summary>
    public static FleetPolicy Read(IStateReader reader, Func<Policy> restoreRules)
    {
        return new(
            List(() => new FleetAssignment(reader.Name()!, reader.Name()!, reader.Real(), reader.Real(), restoreRules())),
            List(() => new UnassignedMission(reader.Name()!, (UnassignedCause)reader.Number(), reader.Name()!)),
            List(() => new SharedLoad(reader.Name()!, reader.Real(), reader.Real(), Finite(reader.Real()))));

        T[] List<T>(Func<T> read) => [.. Enumerable.Range(0, reader.Number()).Select(_ => read())];

        static double? Finite(double value) => double.IsFinite(value) ? value : null;
    }
}
