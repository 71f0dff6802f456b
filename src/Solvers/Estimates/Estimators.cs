namespace CoGNeRe.Solvers.Estimates;

/// <summary>Picks the estimates that suit a kind of problem.</summary>
internal static class Estimators
{
    /// <summary>
    /// Admissible estimates, each stronger and costlier than the one before and built only when asked for. There is at
    /// least one. Capped at the penalty, each is a lower bound on the optimal value under <paramref name="costs"/>.
    /// </summary>
    public static IEnumerable<Rung> Admissible(StateSpace space, CostModel costs) => space switch
    {
        ExplicitSpace => [new(0, () => new GraphDistance(space, costs))],
        _ => [new(0, () => new Blind())],
    };

    /// <summary>An estimate for greedy search that needs no costly preparation.</summary>
    public static IGuide Guide(StateSpace space) => new Blind();

    private sealed class Blind : IGuide
    {
        public double Of(StateId state) => 0;

        public bool IsHelpful(int action) => false;
    }
}
