using CoGNeRe.Solvers.Scheduling;

namespace CoGNeRe.Solvers.Algorithms.ColumnGeneration;

/// <summary>
/// What the column generators of one job share: the plans found so far, the second core, and the decision to stop.
/// </summary>
internal sealed class Session(SolveContext context) : IDisposable
{
    /// <summary>
    /// After about a second without a first plan, the bound gets its turns too. It may show that none is worth it.
    /// </summary>
    private const long FirstPlanWork = 1_000_000_000;

    private readonly StoppingRule stoppingRule = new(context);
    private SecondCore? secondCore;

    public SolveContext Context => context;

    public PolicyCompletion Completion { get; } = new(context);

    /// <summary>Whether to do another round.</summary>
    public bool GoesOn
    {
        get
        {
            secondCore?.ThrowIfFaulted();
            if (!Completion.Search.IsDeadEnd(context.Space.Initial))
                return stoppingRule.GoesOn;
            context.Incumbent.DeclareUnsolvable(context.Space);
            return false;
        }
    }

    /// <summary>Offers the plan of a greedy search. If that takes long, later rounds go on with it.</summary>
    public void OfferFirstPlan() => Completion.TryStart(FirstPlanWork);

    /// <summary>Whether a second core is looking for better policies. One is started if it may be.</summary>
    public bool TryUseSecondCore(CostModel costs)
    {
        // Under constraints the costs keep changing, and the policies are needed as columns in this thread's space.
        if (secondCore is null && SecondCore.MayStart(context.Options) && context.Incumbent.Ranking.Constraints is null)
            secondCore = new(context, part => PolicyImprover.RunAlone(part, costs));
        return secondCore is { IsRunning: true };
    }

    public void Dispose() => secondCore?.Dispose();
}
