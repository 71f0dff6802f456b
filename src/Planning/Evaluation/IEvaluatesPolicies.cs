namespace CoGNeRe.Planning.Evaluation;

/// <summary>A problem that has no single state space, such as one of several agents, and so evaluates policies itself.</summary>
internal interface IEvaluatesPolicies
{
    /// <summary>The exact figures of a policy, worked out from its rules alone.</summary>
    /// <exception cref="InputException">The policy does not fit the problem.</exception>
    PolicyFigures Evaluate(Policy policy, Budget budget);
}
