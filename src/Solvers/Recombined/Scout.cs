using CoGNeRe.Solvers.Bounds;
using CoGNeRe.Solvers.Estimates;
using CoGNeRe.Solvers.Search;

namespace CoGNeRe.Solvers.Recombined;

/// <summary>
/// Pricing for a better policy long before a proof is in reach. It is the same search as for the bound, but its estimate
/// is inflated by a share of the guide's, so it heads for the goal as weighted A* does while it still weighs every
/// outcome. Each time that it has solved, it starts again with a smaller share.
/// </summary>
internal sealed class Scout : IEstimate
{
    private const double FirstShare = 2, Decay = 0.5;
    private const double LeastShare = 0.01;

    private readonly IEstimate admissible;
    private readonly PlanSearch guide;
    private readonly BoundSearch search;
    private double share = FirstShare;

    public Scout(SolveContext context, CostModel costs, IEstimate admissible, PlanSearch guide)
    {
        (this.admissible, this.guide) = (admissible, guide);
        search = new(context.Space, costs, this, context.Stats, precision: 1e-6);
    }

    public PolicyTable Policy => search.Values.Greedy;

    public bool IsSpent => search.IsSolved && share <= LeastShare;

    long IEstimate.Effort => admissible.Effort + guide.Guide.Effort;

    /// <summary>Searches for about <paramref name="allowance"/>, or until it has solved.</summary>
    public void Advance(long allowance)
    {
        if (search.IsSolved)
        {
            share *= Decay;
            search.Restart(search.Values.Costs, this);
        }
        for (long until = search.Effort + allowance; search.Effort < until && !search.IsSolved;)
            search.Step();
    }

    double IEstimate.Of(StateId state)
    {
        double least = admissible.Of(state), penalty = search.Values.Costs.Penalty;
        if (least >= penalty)
            return least;
        double extra = share * guide.Guide.Of(state);
        // However far the goal looks, it must not look like a dead end.
        return double.IsFinite(extra) ? least + Math.Min(extra, (penalty - least) / 2) : extra;
    }
}
