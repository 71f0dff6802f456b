using CoGNeRe.Api.OpenApi;

namespace CoGNeRe.Api.Acting;

// These records only describe the acting routes in the OpenAPI document.

/// <summary>Where the robot is.</summary>
/// <param name="State">The full state, as the robot sees it.</param>
/// <param name="TimeLimitSeconds">The time allowed for planning, should the policy not cover the state. By default 1.</param>
/// <param name="Order">With <c>?format=vda5050</c>: the order's header.</param>
/// <param name="Robot">In a fleet: the robot that asks.</param>
internal sealed record ActionQuestion(
    StateDocument State, double? TimeLimitSeconds = null, OrderHeader? Order = null, string? Robot = null);

/// <summary>What to do. Unless the state is a goal, it has either <c>action</c> or <c>giveUp</c>.</summary>
/// <param name="State">The state as its rule spells it: where states were merged, only the atoms that still matter.</param>
/// <param name="Source">Whether the answer comes from the policy or from replanning, or the state is a goal.</param>
/// <param name="OutsideGuarantees">Whether a replanned action may be worse, or riskier, than the job's request allows.</param>
/// <param name="Warnings">Why it is outside the guarantees.</param>
/// <param name="Action">The action to take, drawn from <c>choices</c> if there are any.</param>
/// <param name="GiveUp">True to give up.</param>
/// <param name="Choices">The mixture that the action was drawn from.</param>
/// <param name="Sequence">The snapshot whose policy answered.</param>
/// <param name="Replanned">The figures of the replanned policy, from this state on.</param>
/// <param name="Remaining">On a map: the chance of success and the time from this state on.</param>
/// <param name="Route">On a map: the moves that the robot can drive before it has to ask again.</param>
/// <param name="Horizon">On a map: the likeliest moves after the route.</param>
/// <param name="Mission">In a fleet: the robot's mission.</param>
internal sealed record ActionAnswer(
    StateDocument State,
    AdviceSource Source,
    bool OutsideGuarantees,
    string[] Warnings,
    string? Action = null,
    bool? GiveUp = null,
    ChoiceDocument[]? Choices = null,
    int? Sequence = null,
    Snapshot? Replanned = null,
    Remaining? Remaining = null,
    RouteStep[]? Route = null,
    RouteStep[]? Horizon = null,
    string? Mission = null);

/// <summary>A problem and a policy for it.</summary>
/// <param name="Problem">The problem, as in a job.</param>
/// <param name="Policy">The policy.</param>
/// <param name="Options">The penalties, the PPDDL costs and the limits. The other options have no effect.</param>
/// <param name="Constraints">Constraints to check the policy against.</param>
internal sealed record EvaluationInput(
    ProblemInput Problem, PolicyInput Policy, OptionsInput? Options = null, ConstraintsInput? Constraints = null);

/// <summary>A policy, from a job or of your own.</summary>
/// <param name="Rules">What to do in each decided state.</param>
/// <param name="Merged">Whether PPDDL states list only the atoms that still matter.</param>
/// <param name="Snapshot">Ignored, so that a job's policy can be sent as it came.</param>
/// <param name="Assignments">For a fleet, in place of the rules: each robot's mission and policy.</param>
internal sealed record PolicyInput(
    RuleDocument[] Rules, bool? Merged = null, Snapshot? Snapshot = null, AssignmentDocument[]? Assignments = null);

/// <summary>The exact figures of a policy, which mean what they do in a snapshot.</summary>
/// <param name="GoalProbability">The chance of reaching a goal.</param>
/// <param name="DeadEndProbability">
/// The chance of giving up, of having no action, or of entering states that are never left.
/// </param>
/// <param name="ReplanProbability">The chance of reaching an open state.</param>
/// <param name="McmpCost">The expected cost of the actions.</param>
/// <param name="FpCost">That cost plus each penalty times the chance of paying it.</param>
/// <param name="Resources">The expected use of each resource.</param>
/// <param name="MeetsConstraints">Whether the policy meets the constraints. Null when there are none.</param>
/// <param name="PolicyStates">The number of decided states that the policy can reach.</param>
/// <param name="OpenStates">The states that it can reach but has no rule for, likeliest first.</param>
/// <param name="Warnings">What was odd about the problem or the policy.</param>
internal sealed record EvaluationAnswer(
    double GoalProbability,
    double DeadEndProbability,
    double ReplanProbability,
    double? McmpCost,
    double? FpCost,
    Dictionary<string, double> Resources,
    bool? MeetsConstraints,
    int PolicyStates,
    OpenStateDocument[] OpenStates,
    string[] Warnings);

/// <summary>A state where the policy is undefined.</summary>
/// <param name="State">The state.</param>
/// <param name="Probability">The chance of reaching it.</param>
internal sealed record OpenStateDocument(StateDocument State, double Probability);
