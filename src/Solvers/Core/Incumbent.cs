using CoGNeRe.Planning.Evaluation;

namespace CoGNeRe.Solvers.Core;

/// <summary>
/// The keeper of the best policy and the best bounds so far. It evaluates every candidate itself, so no solver reports
/// on its own work, and it makes the snapshots, which therefore never get worse. Any of a solve's threads may call it,
/// each with policies over its own space.
/// </summary>
internal sealed class Incumbent : IDisposable
{
    private readonly Lock gate = new();
    private readonly Dictionary<StateSpace, PolicyEvaluator> evaluators = [];
    private readonly List<string> warnings = [];
    private readonly Problem problem;
    private readonly SolveOptions options;
    private readonly Budget budget;
    private readonly SolveCounters counters;
    private readonly SnapshotFeed feed;
    private readonly Snapshot? resumed;
    private Candidate? best;
    private double costBound;
    private double probabilityBound = 1;
    private bool isInfeasible;
    private long reportedIterations = long.MaxValue;

    public Incumbent(PlanningRequest request, Budget budget, SolveCounters counters, Action<Solution>? onSnapshot, Solution? resumeFrom)
    {
        (problem, options, this.budget, this.counters) = (request.Problem, request.Options, budget, counters);
        Ranking = new(request);
        feed = new(gate, options.SnapshotIntervalSeconds, MakeSolution, onSnapshot, resumeFrom);
        if (resumeFrom is (var snapshot, var policy))
        {
            resumed = snapshot;
            var figures = new PolicyFigures(
                snapshot.GoalProbability, snapshot.DeadEndProbability, snapshot.ReplanProbability, snapshot.McmpCost,
                snapshot.Resources);
            best = new(figures, policy, snapshot.PolicyStates, IsClosed: false, null, []);
            (costBound, probabilityBound) = (snapshot.CostBound ?? 0, snapshot.ProbabilityBound);
        }
    }

    public Ranking Ranking { get; }

    public IReadOnlyList<IPolicyReporter> Reporters { get; init; } = [];

    /// <summary>The figures of the best policy, if there is one yet.</summary>
    public PolicyFigures? Figures => best?.Figures;

    /// <summary>Whether the best policy is defined wherever it can go.</summary>
    public bool IsClosed => best is { IsClosed: true };

    /// <summary>
    /// The states where the best policy gives up although there is something to do, and the space that they are in.
    /// </summary>
    public (StateSpace? Space, StateId[] States) GiveUps => best is { } kept ? (kept.Space, kept.GiveUps) : (null, []);

    public bool IsUnsolvable { get; private set; }

    /// <summary>Whether enough has been proved to stop.</summary>
    public bool IsSettled
    {
        get
        {
            lock (gate)
                return isInfeasible || Gap <= options.RelativeGap;
        }
    }

    /// <summary>The stop reason that the proofs so far support, if any.</summary>
    public StopReason? Verdict
    {
        get
        {
            lock (gate)
            {
                return isInfeasible ? StopReason.Infeasible
                    : IsUnsolvable ? StopReason.Unsolvable
                    : Gap <= Snapshot.OptimalGap ? StopReason.Optimal
                    : Gap <= options.RelativeGap ? StopReason.GapReached
                    : null;
            }
        }
    }

    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>The best policy's proved gap, if there is a policy and it meets the constraints.</summary>
    public double? Gap => best is { } kept ? Ranking.Gap(kept.Figures, costBound, probabilityBound) : null;

    /// <summary>The evaluator that <see cref="Offer"/> uses for a space. It describes the policy last offered there.</summary>
    public PolicyEvaluator EvaluatorOf(StateSpace space)
    {
        lock (gate)
            return evaluators.TryGetValue(space, out var evaluator) ? evaluator : evaluators[space] = new(space);
    }

    /// <summary>
    /// Evaluates a policy and keeps it if it is the best so far. One that gives up at the start waits until that is proved best.
    /// </summary>
    public PolicyFigures Offer(PolicyTable policy)
    {
        var evaluator = EvaluatorOf(policy.Space);
        var figures = evaluator.Evaluate(policy);
        lock (gate)
        {
            if (IsWorthKeeping(figures, evaluator.IsClosed))
            {
                best = new(figures, evaluator.Freeze(policy), evaluator.RuleCount, evaluator.IsClosed, policy.Space,
                    evaluator.GiveUps(policy))
                { Additions = [.. Reporters.Select(reporter => reporter.Describe(policy, evaluator, figures))] };
                Changed();
            }
        }
        return figures;
    }

    /// <summary>As <see cref="Offer(PolicyTable)"/>, for a problem that is <see cref="IEvaluatesPolicies"/>.</summary>
    public PolicyFigures OfferRules(Policy policy)
    {
        var figures = ((IEvaluatesPolicies)problem).Evaluate(policy, budget);
        lock (gate)
        {
            bool isClosed = figures.ReplanProbability == 0;
            if (best is null || Ranking.Compare(figures, best.Figures, isClosed.CompareTo(IsClosed)) > 0)
            {
                best = new(figures, policy, policy.Rules.Count, isClosed, null, []);
                Changed();
            }
        }
        return figures;
    }

    /// <summary>Records a proved lower limit on the cost that the objective minimises.</summary>
    public void RaiseCostBound(double bound)
    {
        lock (gate)
        {
            if (bound > costBound)
            {
                costBound = bound;
                Changed();
            }
        }
    }

    /// <summary>Records a proved upper limit on the goal probability of any policy that keeps within the budgets.</summary>
    public void LowerProbabilityBound(double bound)
    {
        lock (gate)
        {
            if (bound < probabilityBound)
            {
                probabilityBound = Math.Max(0, bound);
                Changed();
            }
        }
    }

    /// <summary>
    /// Records a proof that no goal can be reached from the initial state, and keeps the policy that gives up at once.
    /// </summary>
    public void DeclareUnsolvable(StateSpace space)
    {
        IsUnsolvable = true;
        LowerProbabilityBound(0);
        if (Ranking.Objective == Objective.FinitePenalty)
            RaiseCostBound(options.DeadEndPenalty);
        Offer(new(space) { [space.Initial] = Decision.GiveUp });
        if (Ranking.Constraints?.MinGoalProbability > 0)
            DeclareInfeasible("minGoalProbability cannot be met: no goal can be reached.");
    }

    /// <summary>Records a proof that no policy meets the constraints. <paramref name="reason"/> names the limit.</summary>
    public void DeclareInfeasible(string reason)
    {
        isInfeasible = true;
        Warn(reason);
    }

    public void Warn(string warning)
    {
        lock (gate)
        {
            if (!warnings.Contains(warning))
                warnings.Add(warning);
        }
    }

    /// <summary>Reports what has not been reported yet, and returns the last solution.</summary>
    public Solution? Finish()
    {
        // The last master may only confirm a policy that has been reported, and the last snapshot should still count it.
        lock (gate)
            return feed.Finish(isStale: Verdict is not null && counters.Read().Iterations > reportedIterations);
    }

    public void Dispose() => feed.Dispose();

    private bool IsWorthKeeping(PolicyFigures figures, bool isClosed)
    {
        if (!double.IsFinite(Ranking.FpCost(figures)))
            return false;
        bool givesUpAtOnce = figures is { GoalProbability: 0, McmpCost: 0 };
        if (givesUpAtOnce && !IsUnsolvable && !(Ranking.Gap(figures, costBound, probabilityBound) <= Snapshot.OptimalGap))
            return false;
        return best is null || Ranking.Compare(figures, best.Figures, isClosed.CompareTo(IsClosed)) > 0;
    }

    private void Changed()
    {
        if (best is null)
            return;
        // A bound that an evaluated policy beats is no bound. It is withdrawn, so that nothing is called optimal on it.
        bool isEligible = Ranking.IsBounded(best.Figures);
        double cost = Ranking.Cost(best.Figures);
        if (isEligible && (best.Figures.GoalProbability > probabilityBound + Snapshot.OptimalGap
            || (Ranking.Objective == Objective.FinitePenalty && costBound > cost + (Snapshot.OptimalGap * Math.Max(1, cost)))))
        {
            (costBound, probabilityBound) = (0, 1);
            throw new ArithmeticException("Evaluating a policy contradicted a bound that had been taken as proved.");
        }
        feed.Changed();
    }

    private Solution MakeSolution(int sequence)
    {
        var (figures, policy, ruleCount, _, _, _) = best ?? throw new InvalidOperationException("There is no policy to report.");
        bool meets = Ranking.MeetsConstraints(figures);
        var snapshot = new Snapshot
        {
            Sequence = sequence,
            ElapsedSeconds = (resumed?.ElapsedSeconds ?? 0) + budget.ElapsedSeconds,
            GoalProbability = figures.GoalProbability,
            DeadEndProbability = figures.DeadEndProbability,
            ReplanProbability = figures.ReplanProbability,
            McmpCost = figures.McmpCost,
            FpCost = Ranking.FpCost(figures),
            Resources = figures.Resources,
            CostBound = Ranking.Objective == Objective.MaxProbability ? null : Reconciled(costBound, Ranking.Cost(figures)),
            ProbabilityBound = Reconciled(probabilityBound, figures.GoalProbability),
            Gap = Gap is < 1e-13 ? 0 : Gap,
            MeetsConstraints = Ranking.Constraints is null ? null : meets,
            PolicyStates = ruleCount,
            Stats = counters.Read(),
        };
        reportedIterations = snapshot.Stats.Iterations;
        return new(best.Additions.Aggregate(snapshot, (partial, add) => add(partial)), policy);
    }

    /// <summary>A bound that differs from the policy's own figure by rounding alone is shown as that figure.</summary>
    private static double Reconciled(double bound, double figure) => Math.Abs(bound - figure) <= 1e-13 * figure ? figure : bound;

    private sealed record Candidate(
        PolicyFigures Figures, Policy Policy, int RuleCount, bool IsClosed, StateSpace? Space, StateId[] GiveUps)
    {
        public Func<Snapshot, Snapshot>[] Additions { get; init; } = [];
    }
}
