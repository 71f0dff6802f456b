using CoGNeRe.Solvers.Search;
using CoGNeRe.Solvers.Search.SubMdps;

namespace CoGNeRe.Solvers.Algorithms.ColumnGeneration;

/// <summary>
/// The cheapest policy among the choices that add no risk, for a space in which the least risk of every state is known. Every
/// safest policy keeps to those choices, so this bounds the MCMP cost with no penalty to take off again.
/// </summary>
/// <param name="risk">The least risks.</param>
/// <param name="shortfall">The share by which they may be too low.</param>
internal sealed class SafeChoices(LowerBound risk, double shortfall) : IBoundary
{
    /// <summary>
    /// A choice counts as safe within this share of the risk. It is well above rounding, since a choice too many only weakens
    /// the bound.
    /// </summary>
    private const double Tie = 10 * Tolerances.ValueTie;

    private readonly StateSpace space = risk.Space;

    /// <summary>Giving up is ruled out wherever there is hope.</summary>
    public CostModel Costs { get; } = new(Penalty: 1e200);

    public bool Includes(ChoiceId choice) =>
        risk.ValueOf(choice, double.PositiveInfinity) * (1 - shortfall)
        <= (risk[space.Source(choice)] * (1 + Tie)) + (Tolerances.Negligible / Tie);

    /// <summary>A run costs nothing more once it is hopeless.</summary>
    public double ValueOf(StateId state) => 0;

    /// <summary>Offers that policy, and returns a proved bound on its cost. 0 if rounding kept it from being found.</summary>
    public double Solve(Incumbent incumbent)
    {
        var policy = new PolicyTable(space);
        var states = FindHopeful(policy);
        var problem = new SubMdp(space);
        problem.Load(states, this);
        problem.Adopt(risk.Greedy);
        var solver = new CertifiedSolver(problem);
        solver.Solve(Tolerances.FinalBound);
        if (states.Length == 0 || problem.Picks.Contains(SubMdp.GiveUp))
            return 0;
        for (int node = 0; node < states.Length; node++)
            policy[states[node]] = problem.DecisionOf(node);
        incumbent.Offer(policy);
        return solver.Bounds[^1];
    }

    /// <summary>The states with hope that safe choices reach, the initial one last. In the others the policy gives up.</summary>
    private StateId[] FindHopeful(PolicyTable policy)
    {
        var hopeful = new StateIndex(space);
        Reach(space.Initial);
        for (int i = 0; i < hopeful.Count; i++)
        {
            space.Budget.CheckEvery(i);
            foreach (var choice in space.Choices(hopeful[i]))
            {
                foreach (var outcome in Includes(choice) ? space.Outcomes(choice) : [])
                    Reach(outcome.Target);
            }
        }
        var states = hopeful.Members.ToArray();
        Array.Reverse(states);
        return states;

        void Reach(StateId state)
        {
            if (risk[state] >= 1 - Tie - shortfall)
                policy[state] = Decision.GiveUp;
            else if (!space.IsGoal(state))
                hopeful.Add(state);
        }
    }
}
