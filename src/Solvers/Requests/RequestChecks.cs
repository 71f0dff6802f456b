using CoGNeRe.Solvers.Algorithms;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Solvers.Requests;

/// <summary>The one judge of options and constraints, whether they came as JSON or were built in code.</summary>
internal static class RequestChecks
{
    private const int MostResourcesListed = 20;

    private static readonly NumberRange ThreadCounts = new(1, int.MaxValue, "at least 1");
    private static readonly NumberRange Lengths = new(0, int.MaxValue, "at least 0");
    private static readonly NumberRange Durations = new(0, double.PositiveInfinity, "at least 0");
    private static readonly NumberRange Allowances = new(double.Epsilon, double.PositiveInfinity, "more than 0");

    /// <exception cref="InputException">A value is out of range, or the algorithm cannot honour it.</exception>
    public static void Check(PlanningRequest request)
    {
        CheckValues(request);
        AlgorithmCatalog.Check(request);
    }

    /// <summary>The part of <see cref="Check(PlanningRequest)"/> that applies even when no algorithm will run.</summary>
    public static void CheckValues(PlanningRequest request)
    {
        Check(request.Options);
        if (request.Constraints is { } constraints)
            Check(constraints, request.Problem);
    }

    /// <exception cref="InputException">An option is out of range.</exception>
    public static void Check(SolveOptions options)
    {
        CheckMember(options.Algorithm, "options.algorithm");
        CheckMember(options.Objective ?? default, "options.objective");
        NumberRange.Positive.Check(options.DeadEndPenalty, "options.deadEndPenalty");
        string leastReplanPenalty = $"from deadEndPenalty ({NumberRange.Show(options.DeadEndPenalty)}) to 1e15";
        new NumberRange(options.DeadEndPenalty, NumberRange.Largest, leastReplanPenalty)
            .Check(options.ReplanPenalty, "options.replanPenalty");
        Allowances.Check(options.TimeLimitSeconds, "options.timeLimitSeconds");
        Allowances.Check(options.MemoryLimitMegabytes, "options.memoryLimitMegabytes");
        NumberRange.Probability.Check(options.RelativeGap, "options.relativeGap");
        Durations.Check(options.SnapshotIntervalSeconds, "options.snapshotIntervalSeconds");
        ThreadCounts.Check(options.Threads, "options.threads");
        if (options.Cognere is not { } cognere)
            return;
        CheckMember(cognere.Master, "options.cognere.master");
        CheckMember(cognere.Regrouping ?? default, "options.cognere.regrouping");
        Lengths.Check(cognere.DepthProbe, "options.cognere.depthProbe");
        if (cognere.Pricing is [])
            throw new InputException("options.cognere.pricing: must list at least one pricing solver.");
        foreach (var solver in cognere.Pricing ?? [])
            CheckMember(solver, "options.cognere.pricing");
    }

    private static void Check(Constraints constraints, Problem problem)
    {
        NumberRange.Probability.Check(constraints.MinGoalProbability, "constraints.minGoalProbability");
        var known = problem.ResourceNames.ToHashSet();
        foreach (var (resource, budget) in constraints.Budgets)
        {
            if (!known.Contains(resource))
            {
                string listed = known.Count == 0
                    ? "No action of this problem uses any."
                    : $"This problem has {string.Join(", ", problem.ResourceNames.Take(MostResourcesListed).Select(Quote))}.";
                throw new InputException(
                    $"constraints.budgets: Unknown resource {Quote(resource)}.{Suggest(resource, known)} {listed}");
            }
            NumberRange.Amount.Check(budget, $"constraints.budgets[{Quote(resource)}]");
        }
    }

    private static void CheckMember<T>(T value, string path)
        where T : struct, Enum
    {
        if (!Enum.IsDefined(value))
            throw new InputException($"{path}: must be one of {string.Join(", ", JsonEnum.Names<T>())}, but is {value}.");
    }
}
