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
    private readonly Resumption? resumption;

    /// <summary>
    /// Whether anybody gets the snapshots. If not, only the last needs the reporters' figures, which take time.
    /// </summary>
    private readonly bool isWatched;
    private EvaluatedPolicy? best;
    private ProvedBounds proved = new();

    /// <summary>The bounds that an interrupted run had reported. They are shown until this run has proved as much.</summary>
    private ProvedBounds carried = new();
    private bool isContradicted;
    private SolveStats? reportedStats;

    public Incumbent(
        PlanningRequest request, Budget budget, SolveCounters counters, Action<Solution>? onSnapshot, Resumption? resumption)
    {
        (problem, options, this.budget, this.counters) = (request.Problem, request.Options, budget, counters);
        (this.resumption, isWatched) = (resumption, onSnapshot is not null);
        Ranking = new(request);
        feed = new(gate, options.SnapshotIntervalSeconds, MakeSolution, onSnapshot, resumption);
    }

    public Ranking Ranking { get; }

    public IReadOnlyList<IPolicyReporter> Reporters { get; init; } = [];

    /// <summary>The figures of the best policy, if there is one yet.</summary>
    public PolicyFigures? Figures => best?.Figures;

    public Policy? Policy => best?.Policy;

    /// <summary>The lower limit on the cost that this run has proved.</summary>
    public double CostBound => proved.Cost;

    /// <summary>Whether the best policy is defined wherever it can go.</summary>
    public bool IsClosed => best is { IsClosed: true };

    /// <summary>
    /// The states where the best policy gives up although there is something to do, and the space that they are in.
    /// </summary>
    public (StateSpace? Space, StateId[] States) GiveUps => best is { } kept ? (kept.Space, kept.GiveUps) : (null, []);

    public bool IsUnsolvable => proved.IsUnsolvable;

    /// <summary>Whether enough has been proved to stop.</summary>
    public bool IsSettled
    {
        get
        {
            lock (gate)
                return proved.IsInfeasible || Gap <= options.RelativeGap;
        }
    }

    /// <summary>The stop reason that the proofs so far support, if any.</summary>
    public StopReason? Verdict
    {
        get
        {
            lock (gate)
            {
                return isContradicted ? null
                    : proved.IsInfeasible ? StopReason.Infeasible
                    : proved.IsUnsolvable ? StopReason.Unsolvable
                    : Gap <= Snapshot.OptimalGap ? StopReason.Optimal
                    : Gap <= options.RelativeGap ? StopReason.GapReached
                    : null;
            }
        }
    }

    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>The best policy's proved gap, if there is a policy and it meets the constraints.</summary>
    public double? Gap => best is { } kept ? GapOf(kept.Figures) : null;

    /// <summary>The evaluator that <see cref="Offer"/> uses for a space. It describes the policy last offered there.</summary>
    public PolicyEvaluator EvaluatorOf(StateSpace space)
    {
        lock (gate)
            return evaluators.TryGetValue(space, out var evaluator) ? evaluator : evaluators[space] = new(space);
    }

    /// <summary>Lets go of the spaces of a thread that has ended.</summary>
    public void Forget(Budget ended)
    {
        lock (gate)
        {
            foreach (var space in evaluators.Keys.Where(space => space.Budget == ended))
                evaluators.Remove(space);
        }
    }

    /// <summary>
    /// Starts from the interrupted run's policy, if there is one, with the figures that it has on this problem.
    /// </summary>
    public void Resume()
    {
        if (resumption is not ((var snapshot, var policy), var isSameRequest))
            return;
        try
        {
            best = EvaluatedPolicy.Of(policy, problem, budget, Reporters);
        }
        catch (InputException misfit)
        {
            Warn($"The policy to resume from does not fit this problem, so the solve started afresh. {misfit.Message}");
            return;
        }
        lock (gate)
        {
            if (isSameRequest)
            {
                carried =
                    new() { Cost = snapshot.CostBound ?? 0, CostRisk = RiskOfBest, Probability = snapshot.ProbabilityBound };
            }
            else
            {
                feed.Changed();
            }
        }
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
                best = EvaluatedPolicy.Of(policy, evaluator, figures, Reporters);
                Changed();
            }
            CheckBoundsAgainst(figures);
        }
        return figures;
    }

    /// <summary>As <see cref="Offer"/>, for a policy that is given by its rules.</summary>
    public PolicyFigures OfferRules(Policy policy, bool winsTies = false)
    {
        var candidate = EvaluatedPolicy.Of(policy, problem, budget, Reporters);
        lock (gate)
        {
            int tieBreak = winsTies ? 1 : candidate.IsClosed.CompareTo(IsClosed);
            if (best is null || Ranking.Compare(candidate.Figures, best.Figures, tieBreak) > 0)
            {
                best = candidate;
                Changed();
            }
            CheckBoundsAgainst(candidate.Figures);
        }
        return candidate.Figures;
    }

    /// <summary>Records a proved lower limit on the cost that the objective minimises.</summary>
    public void RaiseCostBound(double bound) => RaiseCostBound(bound, double.PositiveInfinity);

    /// <summary>Records such a limit that holds only for policies whose risk is at most <paramref name="risk"/>.</summary>
    public void RaiseCostBound(double bound, double risk)
    {
        lock (gate)
        {
            if (bound > proved.Cost)
                Prove(proved with { Cost = bound, CostRisk = risk * (1 + Tolerances.BackupRounding) });
        }
    }

    /// <summary>Records a proved upper limit on the goal probability of any policy that keeps within the budgets.</summary>
    public void LowerProbabilityBound(double bound)
    {
        lock (gate)
        {
            if (bound < proved.Probability)
                Prove(proved with { Probability = Math.Max(0, bound) });
        }
    }

    /// <summary>
    /// Records a proof that no goal can be reached from the initial state, and keeps the policy that gives up at once.
    /// </summary>
    public void DeclareUnsolvable(StateSpace space)
    {
        double leastCost = Ranking.Objective.MaximisesProbability ? 0 : options.DeadEndPenalty;
        lock (gate)
            Prove(new() { IsUnsolvable = true, IsInfeasible = proved.IsInfeasible, Probability = 0, Cost = leastCost });
        Offer(new(space) { [space.Initial] = Decision.GiveUp });
        if (Ranking.Constraints?.MinGoalProbability > Tolerances.ValueTie)
            DeclareInfeasible("minGoalProbability cannot be met: no goal can be reached.");
    }

    /// <summary>Records a proof that no policy meets the constraints. <paramref name="reason"/> names the limit.</summary>
    public void DeclareInfeasible(string reason)
    {
        lock (gate)
        {
            proved = proved with { IsInfeasible = true };
            if (best is not null)
                CheckBoundsAgainst(best.Figures);
        }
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

    /// <summary>Reports the best policy once more, because a reporter has better figures for it.</summary>
    public void ReportAgain()
    {
        lock (gate)
            Changed();
    }

    /// <summary>Reports what has not been reported yet, and returns the last solution.</summary>
    public Solution? Finish()
    {
        // The last master may only confirm a policy that has been reported, and the last snapshot should still count it.
        lock (gate)
        {
            var stats = counters.Read();
            var last = feed.Finish(isStale: Verdict is not null
                && (stats.Iterations > reportedStats?.Iterations || stats.LpRuns > reportedStats?.LpRuns));
            return isWatched || last is null || best is null ? last : last with { Snapshot = best.WithAdditions(last.Snapshot) };
        }
    }

    public void Dispose() => feed.Dispose();

    private double RiskOfBest => Ranking.Objective.MaximisesProbability && best is not null
        ? best.Figures.Risk
        : double.PositiveInfinity;

    private double? GapOf(PolicyFigures figures) => Ranking.Gap(figures, proved.Cost, proved.Probability);

    private bool IsWorthKeeping(PolicyFigures figures, bool isClosed)
    {
        if (!double.IsFinite(Ranking.FpCost(figures)))
            return false;
        bool givesUpAtOnce = figures is { GoalProbability: 0, McmpCost: 0 };
        if (givesUpAtOnce && !IsUnsolvable && !(GapOf(figures) <= Snapshot.OptimalGap))
            return false;
        return best is null || Ranking.Compare(figures, best.Figures, isClosed.CompareTo(IsClosed)) > 0;
    }

    private void Prove(ProvedBounds stronger)
    {
        if (isContradicted)
            return;
        proved = stronger;
        Changed();
    }

    private void Changed()
    {
        if (best is null)
            return;
        CheckBoundsAgainst(best.Figures);
        feed.Changed();
    }

    /// <summary>A bound that an evaluated policy beats shows a fault in the solver. All bounds go, and the solve fails.</summary>
    private void CheckBoundsAgainst(PolicyFigures figures)
    {
        if (carried.ContradictionBy(figures, Ranking) is { } stale)
        {
            carried = new();
            Warn($"The bounds from before the restart were withdrawn: a policy {stale}.");
        }
        if (proved.ContradictionBy(figures, Ranking) is not { } contradiction)
            return;
        (proved, carried, isContradicted) = (new(), new(), true);
        if (best is not null)
            feed.Changed();
        throw new ArithmeticException($"The solver contradicted its own proof: a policy {contradiction}.");
    }

    private Solution MakeSolution(int sequence)
    {
        var kept = best ?? throw new InvalidOperationException("There is no policy to report.");
        var shown = new ProvedBounds
        {
            Cost = Math.Max(proved.Cost, carried.Cost),
            Probability = Math.Min(proved.Probability, carried.Probability),
        };
        double seconds = (resumption?.Last.Snapshot.ElapsedSeconds ?? 0) + budget.ElapsedSeconds;
        var snapshot = kept.ToSnapshot(Ranking, shown, sequence, seconds, reportedStats = counters.Read());
        return new(isWatched ? kept.WithAdditions(snapshot) : snapshot, kept.Policy);
    }
}
