using CoGNeRe.Planning.Evaluation;

namespace CoGNeRe.Solvers.Core;

/// <summary>Adds figures to snapshots that only one kind of problem has, such as a robot's time of arrival.</summary>
internal interface IPolicyReporter
{
    /// <summary>Called for each new best policy, on the thread that owns its space.</summary>
    /// <param name="policy">The policy, which may change once this returns.</param>
    /// <param name="evaluator">The evaluator that has just evaluated it.</param>
    /// <param name="figures">What the evaluator found.</param>
    /// <returns>Adds the figures to a snapshot of that policy. Any thread may call it, and more than once.</returns>
    Func<Snapshot, Snapshot> Describe(PolicyTable policy, PolicyEvaluator evaluator, PolicyFigures figures);
}
