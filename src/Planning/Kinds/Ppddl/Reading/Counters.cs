namespace CoGNeRe.Planning.Kinds.Ppddl.Reading;

/// <summary>Decides what the functions that actions change stand for: the cost, a resource, or something unsupported.</summary>
internal static class Counters
{
    /// <summary>Far above any real cost, and far enough below the largest double that no sum of amounts overflows.</summary>
    public const double LargestAmount = 1e100;

    /// <summary>Every choice stores its use of every resource.</summary>
    private const int MostResources = 256;

    /// <summary>
    /// Numbers and names the resources: functions other than the cost that actions only increase and nothing reads. A
    /// function with parameters gives one per instance, such as <c>energy robot1</c>.
    /// </summary>
    public static List<string> DeclareResources(Vocabulary names, FormulaReader formulas, Metric metric)
    {
        if (formulas.FunctionReads.Find(read => read.Function.Changes) is { } changing)
            throw Unsupported(changing.Source, $"actions change {changing.Source.Quoted}, and it is read here");
        if (formulas.CounterChanges.Find(change => change.Amount is Constant c && Math.Abs(c.Value) > LargestAmount) is { } huge)
            throw TooLarge(huge);
        var uses = formulas.CounterChanges.FindAll(
            change => !change.Counter.Function.IsCost && !metric.Maximises(change.Counter.Function));
        if (uses.Find(use => use.Amount is Constant amount ? use.Sign * amount.Value < 0 : use.Sign < 0) is { } refill)
            throw Decreases(refill);

        List<string> resources = [];
        foreach (var use in uses.DistinctBy(use => use.Counter.Function))
        {
            var function = use.Counter.Function;
            double count = function.Parameters.Aggregate(1.0, (product, type) => product * type.Members.Length);
            if (resources.Count + count > MostResources)
                throw use.Source.Fault($"there are more than {MostResources} resources, which is the limit.");
            List<string> instances = function.Parameters.Any(type => type.Members.Length == 0) ? [] : [function.Name];
            foreach (var type in function.Parameters)
                instances = [.. instances.SelectMany(prefix => type.Members.Select(id => $"{prefix} {names.Objects[id]}"))];
            function.FirstResource = resources.Count;
            resources.AddRange(instances);
        }
        return resources;
    }

    /// <summary>The mode in force, given the first effect that gains reward, if there is one.</summary>
    public static CostMode Resolve(CostMode asked, bool declaresCosts, CounterChange? gain, WarningList warnings)
    {
        if (gain is null || asked == CostMode.Unit)
            return asked != CostMode.Auto ? asked : declaresCosts ? CostMode.Declared : CostMode.Unit;
        if (asked == CostMode.Declared)
            throw Gains(gain);
        warnings.Add(gain.Source, $"{gain.Source.Quoted} gains reward, so rewards are ignored and every action costs 1.");
        return CostMode.Unit;
    }

    public static InputException Gains(CounterChange gain) => gain.Source.Fault(
        $"{gain.Source.Quoted} gains reward, which is a negative cost. Remove it, or set the option 'costs' to 'unit'.");

    public static InputException TooLarge(CounterChange change) =>
        change.Source.Fault($"{change.Source.Quoted} comes to more than 1e100, which is the limit.");

    public static InputException Decreases(CounterChange change) =>
        Unsupported(change.Source, $"{change.Source.Quoted} decreases one");

    private static InputException Unsupported(Expr where, string reason) => where.Fault(
        $"{FormulaReader.ChangingFluents} are not supported, "
        + $"except counters that actions only increase and nothing reads: {reason}.");
}
