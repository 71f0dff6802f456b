namespace CoGNeRe.Solvers.Scheduling;

/// <summary>
/// Decides whether a search goes on once its gap is small enough. A policy can be within the gap for <c>optimal</c> and still
/// lack an action for some very unlikely state, or take a needless risk of 1e-7. So the search gets a little longer to finish
/// exactly.
/// </summary>
internal sealed class StoppingRule(SolveContext context)
{
    /// <summary>It gets half the work that it has had, and this much more, so that a small problem always finishes.</summary>
    private const long LeastGrace = 20_000_000;

    private Allowance? grace;

    public bool GoesOn
    {
        get
        {
            var (incumbent, clock) = (context.Incumbent, context.Budget.Work);
            if (!incumbent.IsSettled)
                return true;
            // Below a cost of 1 the gap is absolute, and so says little.
            bool isFlawless = incumbent is { IsClosed: true, Gap: < Tolerances.ValueTie, Figures: { Risk: 0, McmpCost: >= 1 } };
            grace ??= clock.Allow((clock.Now / 2) + LeastGrace);
            return context.Options.RelativeGap <= Snapshot.OptimalGap && !isFlawless && !grace.Value.IsSpent;
        }
    }
}
