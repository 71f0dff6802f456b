namespace CoGNeRe.Solvers.Algorithms;

/// <summary>Refuses what the chosen algorithm cannot honour, so that no setting is silently ignored.</summary>
internal static class Compatibility
{
    private const string UseTheDefault = "algorithm 'cognere' with its default master 'recombined'";

    /// <summary>For an algorithm that minimises one cost and knows no constraints.</summary>
    public static void CheckSingleCost(PlanningRequest request)
    {
        RefuseColumnGenerationSettings(request.Options);
        RefuseConstraints(request);
        if (Objectives.Of(request).AsSingleCost(request.Options) is null)
        {
            string origin = request.Options.Objective is null ? ", which is the default for maps" : "";
            throw new InputException(
                $"options.objective: {Chosen(request)} minimises a single cost, so it cannot solve " +
                $"{Name(request.Objective)}{origin}. " +
                $"Set options.objective to 'finitePenalty' or 'maxProbability', or use {UseTheDefault}.");
        }
    }

    /// <summary>A replanner optimises nothing, so any objective serves: it only decides which of its policies is kept.</summary>
    public static void CheckReplanner(PlanningRequest request)
    {
        RefuseColumnGenerationSettings(request.Options);
        RefuseConstraints(request);
        if (request.Options.RelativeGap != Snapshot.OptimalGap)
        {
            throw new InputException(
                $"options.relativeGap: {Chosen(request)} proves no bound, so it has no gap to stop at. Remove the option.");
        }
    }

    public static void CheckRecombined(PlanningRequest request)
    {
        var (option, reason) = request.Options.Cognere switch
        {
            { Regrouping: not null } => ("regrouping", "has a flow row for each state and no regrouping rows"),
            { Pricing: not null } => ("pricing", "prices with its own search, guided by an estimate"),
            { DepthProbe: not null } => ("depthProbe", "splices detours into plans without a probe"),
            _ => (null, null),
        };
        if (option is not null)
        {
            throw new InputException(
                $"options.cognere.{option}: master 'recombined' {reason}. Remove the option, or set " +
                "options.cognere.master to 'leakage', 'singleGiveUp' or 'farkas'.");
        }
    }

    public static void CheckThesisMaster(PlanningRequest request)
    {
        if (request.Options.Cognere is { Master: Master.Leakage, Regrouping: { } regrouping and not Regrouping.OneAgainstAll })
        {
            throw new InputException(
                $"options.cognere.regrouping: master 'leakage' needs a row for each outcome that may leak, which " +
                $"{Name(regrouping)} lacks. Use 'oneAgainstAll', or set options.cognere.master to 'singleGiveUp' or 'farkas'.");
        }
        CheckSingleCost(request);
    }

    private static void RefuseColumnGenerationSettings(SolveOptions options)
    {
        if (options.Algorithm != Algorithm.Cognere && options.Cognere is not null)
        {
            throw new InputException(
                "options.cognere: the master, regrouping, pricing and depth probe are settings of column generation, which " +
                $"algorithm {Name(options.Algorithm)} does not use. Remove them, or set options.algorithm to 'cognere'.");
        }
    }

    private static void RefuseConstraints(PlanningRequest request)
    {
        if (request.Constraints is { MinGoalProbability: not null } or { Budgets.Count: > 0 })
        {
            throw new InputException(
                $"constraints: {Chosen(request)} cannot honour constraints. Remove them, or use {UseTheDefault}.");
        }
    }

    private static string Chosen(PlanningRequest request) =>
        request.Options.Cognere is { } cognere
            ? $"master {Name(cognere.Master)}"
            : $"algorithm {Name(request.Options.Algorithm)}";

    private static string Name<T>(T value) where T : struct, Enum => $"'{JsonEnum.Name(value)}'";
}
