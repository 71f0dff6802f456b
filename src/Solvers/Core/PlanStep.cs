namespace CoGNeRe.Solvers.Core;

/// <summary>One step of a plan: a choice, and the outcome that the plan counts on.</summary>
internal readonly record struct PlanStep(ChoiceId Choice, StateId Target);
