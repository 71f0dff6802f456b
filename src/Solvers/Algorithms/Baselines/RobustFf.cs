namespace CoGNeRe.Solvers.Algorithms.Baselines;

/// <summary>
/// Robust-FF (Teichteil-Königsbuch and Infantes, 2008) in the variant of thesis 3.5: plans on the most-likely-outcome
/// determinisation, from the open states that simulation finds, back to states that the policy has decided.
/// </summary>
internal sealed class RobustFf : ISolver
{
    /// <summary>It stops when this many runs meet no open state, as in the thesis's experiments.</summary>
    private const int Runs = 5000;

    /// <summary>A round's simulation is cut short once this many runs have met an open state.</summary>
    private const int MostFailures = 100;
    private const int MostArtificialGoals = 100;

    public void Solve(SolveContext context)
    {
        var replanning = new Replanning(context);
        if (!replanning.TryStart(mostLikelyFirst: true))
            return;
        List<Failure> failures;
        do
        {
            context.Stats.CountIteration();
            var runs = Enumerable.Range(0, Runs).Select(_ => replanning.Simulate(replan: false));
            failures = [.. runs.OfType<Failure>().Take(MostFailures)];
            foreach (var (state, previous) in failures.DistinctBy(failure => failure.State))
                replanning.Replan(new(state, MostLikelyOnly: true, ArtificialGoals(replanning.Policy, previous)));
        }
        while (failures.Count > 0);
        context.Incumbent.Offer(replanning.Policy);
    }

    /// <summary>
    /// The state where the run went astray, which an undo returns to, and the likeliest way on, which a fix joins.
    /// </summary>
    private static HashSet<StateId> ArtificialGoals(PolicyTable policy, StateId previous)
    {
        HashSet<StateId> goals = [];
        for (var state = previous; policy[state].IsChoice && goals.Count < MostArtificialGoals && goals.Add(state);)
        {
            var outcomes = policy.Space.Outcomes(policy[state].Choice);
            state = outcomes[DeterministicSearch.Likeliest(outcomes)].Target;
        }
        return goals;
    }
}
