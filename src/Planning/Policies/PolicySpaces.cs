namespace CoGNeRe.Planning.Policies;

/// <summary>Finds the space that a policy's rules are about.</summary>
internal static class PolicySpaces
{
    /// <summary>A fresh space whose states are spelled as the rules of a policy spell them.</summary>
    /// <exception cref="InputException">A rule names something that the problem does not have.</exception>
    public static StateSpace CreateSpaceFor(this Problem problem, Policy policy, Budget budget) => policy.Merged
        ? problem.CreateMergedSpace(policy.Rules.Select(rule => rule.State), budget)
        : problem.CreateSpace(budget, mergeStates: false);
}
