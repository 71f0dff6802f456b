namespace CoGNeRe.Planning.Evaluation;

/// <summary>One agent's part of a policy for several.</summary>
/// <param name="Name">The agent's name.</param>
/// <param name="Problem">Its task, as a problem of its own.</param>
/// <param name="Policy">Its policy for that problem.</param>
internal sealed record AgentPolicy(string Name, Problem Problem, Policy Policy);

/// <summary>A problem that has no single state space, such as one of several agents, and so evaluates policies itself.</summary>
internal interface IEvaluatesPolicies
{
    /// <summary>The exact figures of a policy, worked out from its rules alone.</summary>
    /// <exception cref="InputException">The policy does not fit the problem.</exception>
    PolicyFigures Evaluate(Policy policy, Budget budget);

    /// <summary>The agents that a policy gives something to do.</summary>
    /// <exception cref="InputException">The policy does not fit the problem.</exception>
    IEnumerable<AgentPolicy> Split(Policy policy);
}
