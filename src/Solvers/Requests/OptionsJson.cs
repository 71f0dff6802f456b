namespace CoGNeRe.Solvers.Requests;

/// <summary>Reads options and constraints. <see cref="RequestChecks"/> judges their values.</summary>
internal static class OptionsJson
{
    private static readonly JsonFields OptionFields = new(
        [],
        "algorithm", "objective", "deadEndPenalty", "replanPenalty", "costs", "timeLimitSeconds", "memoryLimitMegabytes",
        "relativeGap", "snapshotIntervalSeconds", "seed", "threads", "mergeStates", "cognere");

    private static readonly JsonFields CognereFields = new([], "master", "regrouping", "pricing", "depthProbe");
    private static readonly JsonFields ConstraintFields = new([], "minGoalProbability", "budgets");

    /// <summary>Changes the options that are given, and keeps the rest.</summary>
    public static SolveOptions ReadOptions(ref JsonCursor json, SolveOptions options, ref CostMode costs)
    {
        var scope = json.BeginObject(OptionFields);
        while (json.NextField(ref scope, out string field))
        {
            if (field == "costs")
            {
                costs = json.OneOf<CostMode>();
                continue;
            }
            options = field switch
            {
                "algorithm" => options with { Algorithm = json.OneOf<Algorithm>() },
                "objective" => options with { Objective = json.OneOf<Objective>() },
                "deadEndPenalty" => options with { DeadEndPenalty = json.Number() },
                "replanPenalty" => options with { ReplanPenalty = json.Number() },
                "timeLimitSeconds" => options with { TimeLimitSeconds = json.Number() },
                "memoryLimitMegabytes" => options with { MemoryLimitMegabytes = json.Number() },
                "relativeGap" => options with { RelativeGap = json.Number() },
                "snapshotIntervalSeconds" => options with { SnapshotIntervalSeconds = json.Number() },
                "seed" => options with { Seed = json.Integer() },
                "threads" => options with { Threads = json.Integer() },
                "mergeStates" => options with { MergeStates = json.Boolean() },
                _ => options with { Cognere = ReadCognere(ref json, options.Cognere ?? new()) },
            };
        }
        return options;
    }

    /// <summary>Changes the constraints that are given, and keeps the rest. Null if that leaves none.</summary>
    public static Constraints? ReadConstraints(ref JsonCursor json, Constraints? earlier)
    {
        var constraints = earlier ?? new();
        var scope = json.BeginObject(ConstraintFields);
        while (json.NextField(ref scope, out string field))
        {
            constraints = field == "budgets"
                ? constraints with { Budgets = json.Amounts() }
                : constraints with { MinGoalProbability = json.Number() };
        }
        return constraints is { MinGoalProbability: null, Budgets.Count: 0 } ? null : constraints;
    }

    private static CognereOptions ReadCognere(ref JsonCursor json, CognereOptions options)
    {
        var scope = json.BeginObject(CognereFields);
        while (json.NextField(ref scope, out string field))
        {
            options = field switch
            {
                "master" => options with { Master = json.OneOf<Master>() },
                "regrouping" => options with { Regrouping = json.OneOf<Regrouping>() },
                "pricing" => options with { Pricing = ReadPricing(ref json) },
                _ => options with { DepthProbe = json.Integer() },
            };
        }
        return options;
    }

    private static List<PricingSolver> ReadPricing(ref JsonCursor json)
    {
        var solvers = new List<PricingSolver>();
        json.BeginList("pricing solvers");
        while (json.NextItem())
            solvers.Add(json.OneOf<PricingSolver>());
        return solvers;
    }
}
