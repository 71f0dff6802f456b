using CoGNeRe.Solvers.Algorithms.Thesis.Pricing;

namespace CoGNeRe.Solvers.Requests;

/// <summary>Refuses what the chosen algorithm cannot honour, so that no setting is silently ignored.</summary>
internal static class Compatibility
{
    private const string UseTheDefault = "algorithm 'cognere' with its default master 'recombined'";

    /// <exception cref="InputException">A setting does not apply. The message says why.</exception>
    public static void Check(PlanningRequest request)
    {
        var options = request.Options;
        var cognere = options.Cognere ?? new();
        if (options.Algorithm != Algorithm.Cognere && options.Cognere is not null)
        {
            throw new InputException(
                "options.cognere: the master, regrouping, pricing and depth probe are settings of column generation, which " +
                $"algorithm {Name(options.Algorithm)} does not use. Remove them, or set options.algorithm to 'cognere'.");
        }
        if (options.Algorithm == Algorithm.Cognere && cognere.Master == Master.Recombined)
        {
            CheckRecombined(cognere);
            return;
        }

        string chosen =
            options.Algorithm == Algorithm.Cognere ? $"master {Name(cognere.Master)}" : $"algorithm {Name(options.Algorithm)}";
        CheckRegrouping(cognere);
        if (request.Constraints is { } limits && (limits.MinGoalProbability is not null || limits.Budgets.Count > 0))
            throw new InputException($"constraints: {chosen} cannot honour constraints. Remove them, or use {UseTheDefault}.");

        // A replanner optimises nothing, so any objective serves: it only decides which of its policies is kept.
        bool replans = options.Algorithm is Algorithm.FfReplan or Algorithm.RobustFf;
        if (replans && options.RelativeGap != Snapshot.OptimalGap)
        {
            throw new InputException(
                $"options.relativeGap: {chosen} proves no bound, so it has no gap to stop at. Remove the option.");
        }
        if (!replans && request.Objective == Objective.Mcmp)
        {
            string origin = options.Objective is null ? ", which is the default for maps" : "";
            throw new InputException(
                $"options.objective: {chosen} minimises a single cost, so it cannot solve 'mcmp'{origin}. " +
                $"Set options.objective to 'finitePenalty' or 'maxProbability', or use {UseTheDefault}.");
        }
    }

    private static void CheckRecombined(CognereOptions cognere)
    {
        var (option, reason) = cognere switch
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

    private static void CheckRegrouping(CognereOptions cognere)
    {
        if (cognere is { Master: Master.Leakage, Regrouping: { } regrouping and not Regrouping.OneAgainstAll })
        {
            throw new InputException(
                $"options.cognere.regrouping: master 'leakage' needs a row for each outcome that may leak, which " +
                $"{Name(regrouping)} lacks. Use 'oneAgainstAll', or set options.cognere.master to 'singleGiveUp' or 'farkas'.");
        }
    }

    private static string Name<T>(T value) where T : struct, Enum => $"'{JsonEnum.Name(value)}'";
}
