using CoGNeRe.Solvers.Scheduling;

namespace CoGNeRe.Solvers.Algorithms.ColumnGeneration;

/// <summary>
/// What the column generations of one job share: the routes found so far, the second core, and the decision to stop.
/// </summary>
internal sealed class Session(SolveContext context) : IDisposable
{
    // Efforts are counted in rough nanoseconds.
    public const long FirstRoundEffort = 4_000_000, LongestRoundEffort = 100_000_000;
    private const long FirstPlanEffort = 1_000_000_000, GraceEffort = 20_000_000;

    private SecondCore? secondCore;
    private long effort;
    private long? stopAt;

    public SolveContext Context => context;

    public PolicyCompletion PolicyCompletion { get; } = new(context.Space, context.Stats);

    /// <summary>
    /// Whether to do another round. The gap for <c>optimal</c> can be met while the policy still lacks an action for some
    /// very unlikely state, or takes a risk of 1e-7 that it need not. So the search gets a little longer to finish exactly.
    /// </summary>
    public bool GoesOn
    {
        get
        {
            var incumbent = context.Incumbent;
            secondCore?.ThrowIfFaulted();
            if (PolicyCompletion.Search.IsDeadEnd(context.Space.Initial))
            {
                incumbent.DeclareUnsolvable(context.Space);
                return false;
            }
            if (!incumbent.IsSettled)
                return true;
            bool isFlawless = incumbent is { IsClosed: true, Gap: < 1e-12, Figures: { Risk: 0, McmpCost: >= 1 } };
            stopAt ??= effort + (effort / 2) + GraceEffort;
            return context.Options.RelativeGap <= Snapshot.OptimalGap && !isFlawless && effort < stopAt;
        }
    }

    /// <summary>Offers the plan of a greedy search. If that takes long, later rounds go on with it.</summary>
    public void OfferFirstPlan() => PolicyCompletion.TryStart(context, FirstPlanEffort);

    public void Spend(long roundEffort) => effort += roundEffort;

    /// <summary>Whether a second core is looking for better policies. One is started if it may be.</summary>
    public bool TryUseSecondCore(CostModel costs)
    {
        bool isAllowed = context.Options.Threads > 1 || (context.Options.Threads is null && Cores.Idle > 0);
        // Under constraints the costs keep changing, and the policies are needed as columns in this thread's space.
        if (secondCore is null && isAllowed && context.Incumbent.Ranking.Constraints is null)
            secondCore = new(context, costs);
        return secondCore is { IsRunning: true };
    }

    public void Dispose() => secondCore?.Dispose();
}
