using CoGNeRe.Planning.Evaluation;
using CoGNeRe.Solvers.Acting;
using CoGNeRe.Solvers.Requests;

namespace CoGNeRe.Solvers;

/// <summary>A state that a policy can reach but has no rule for.</summary>
/// <param name="State">The state.</param>
/// <param name="Probability">The chance of reaching it.</param>
public sealed record OpenState(StateDescription State, double Probability);

/// <summary>The exact figures of a policy, wherever it came from.</summary>
public sealed record PolicyEvaluation
{
    private PolicyEvaluation(
        PlanningRequest request, PolicyFigures figures, IReadOnlyList<BoundPolicy> parts, IReadOnlyList<string> warnings)
    {
        var ranking = new Ranking(request);
        Figures = figures;
        FpCost = ranking.FpCost(Figures);
        MeetsConstraints = ranking.Constraints is null ? null : ranking.MeetsConstraints(Figures);
        PolicyStates = parts.Sum(part => part.Evaluator.RuleCount);
        OpenStates =
        [
            .. from part in parts
               from open in part.Evaluator.OpenStates
               orderby open.Probability descending
               select new OpenState(part.Space.Describe(open.State), open.Probability),
        ];
        Warnings = warnings;
    }

    /// <summary>The probabilities, the cost of the actions and the use of resources.</summary>
    public PolicyFigures Figures { get; }

    /// <summary>The cost of the actions plus each of the request's penalties times the chance of paying it.</summary>
    public double FpCost { get; }

    /// <summary>Whether the policy meets the request's constraints. Null when there are none.</summary>
    public bool? MeetsConstraints { get; }

    /// <summary>The number of states that the policy can reach and that are decided.</summary>
    public int PolicyStates { get; }

    /// <summary>The states where the policy is undefined, likeliest first.</summary>
    public IReadOnlyList<OpenState> OpenStates { get; }

    /// <summary>What was odd about the problem or the policy.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Evaluates a policy, which may be partial, loop for ever or mix actions.</summary>
    /// <param name="request">The problem, with the penalties, constraints and limits to apply.</param>
    /// <param name="policy">The policy.</param>
    /// <param name="cancellation">Stops the evaluation.</param>
    /// <exception cref="InputException">An option is out of range, or a rule does not fit the problem.</exception>
    /// <exception cref="TimeoutException">The request's time limit was met.</exception>
    /// <exception cref="InsufficientMemoryException">The request's memory limit was met.</exception>
    public static PolicyEvaluation Of(PlanningRequest request, Policy policy, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(request);
        ArgumentNullException.ThrowIfNull(policy);
        RequestChecks.CheckValues(request);
        return Limited.Run(request.Options, budget => Of(request, policy, budget), cancellation);
    }

    internal static PolicyEvaluation Of(PlanningRequest request, Policy policy, Budget budget)
    {
        List<string> warnings = [.. request.ReadingWarnings, .. request.Problem.Warnings];
        if (request.Problem is IEvaluatesPolicies joint)
        {
            var figures = joint.Evaluate(policy, budget);
            var parts = joint.Split(policy).Select(agent => BoundPolicy.Bind(agent.Problem, agent.Policy, budget));
            return new(request, figures, [.. parts], warnings);
        }
        if (policy.Joint is not null)
            throw new InputException("policy: This is the policy of a fleet, but the problem is not a fleet.");
        var bound = BoundPolicy.Bind(request.Problem, policy, budget);
        if (!policy.Merged && bound.Evaluator is { IsClosed: false } && bound.Evaluator.RuleCount < policy.Rules.Count
            && AsMerged(request.Problem, policy, budget) is { } merged)
        {
            bound = merged;
            warnings.Add("The rules fit the problem only as merged states, and were read so. Send \"merged\": true with them.");
        }
        return new(request, bound.Figures, [bound], warnings);
    }

    /// <summary>
    /// A client may send a solver's rules without the flag that came with them. Then every one of them is reached.
    /// </summary>
    private static BoundPolicy? AsMerged(Problem problem, Policy policy, Budget budget)
    {
        try
        {
            var merged = problem.MayMergeStates ? BoundPolicy.Bind(problem, new(policy.Rules, merged: true), budget) : null;
            return merged?.Evaluator.RuleCount == policy.Rules.Count ? merged : null;
        }
        catch (InputException)
        {
            return null;
        }
    }
}
