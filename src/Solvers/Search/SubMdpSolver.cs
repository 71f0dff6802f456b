using CoGNeRe.Planning.Graphs;

namespace CoGNeRe.Solvers.Search;

/// <summary>
/// Raises W on a region to the exact optimum of that region, with W itself as the value of everything outside. That
/// keeps W admissible. It does at once what backups do slowly or never: it gets W out of free loops, where any value is
/// a fixed point, and out of loops that are rarely left. The greedy policy is then proper within the region.
/// </summary>
internal sealed class SubMdpSolver : IBoundary
{
    /// <summary>From this size, a component is first tried by sweeps alone.</summary>
    private const int LargeComponent = 1000;
    private const int MostSweeps = 600;

    /// <summary>Sweeps that only prepare policy iteration end once one pick in this many changes.</summary>
    private const int FewRepicks = 1000;

    /// <summary>A lift shows its policy after this much effort, and then whenever that has grown fourfold.</summary>
    private const long FirstReport = 200_000_000;

    /// <summary>
    /// A component with at most this many states per step of its depth is a corridor. It would take sweeps by the hundred,
    /// and is quick to evaluate exactly.
    /// </summary>
    private const int CorridorWidth = 12, CorridorSweeps = 4;

    private readonly LowerBound values;
    private readonly StateSpace space;
    private readonly double precision;
    private readonly StateIndex region;
    private readonly SparseRows graph;
    private readonly StrongComponents components;
    private readonly SubMdp problem;
    private readonly PolicyIteration iteration;
    private readonly GoalwardOrder order;
    private readonly Action reportProgress;
    private StateId[] members = [];
    private long ownEffort, startedAt, reportAt;

    /// <param name="values">The values to raise.</param>
    /// <param name="precision">
    /// How far below its optimum, relatively, a large component may be left. 0 means by rounding alone.
    /// </param>
    /// <param name="onProgress">Called now and then in a long lift, when the greedy policy is its best so far.</param>
    public SubMdpSolver(LowerBound values, double precision, Action? onProgress = null)
    {
        (this.values, space, this.precision) = (values, values.Space, precision);
        region = new(space);
        graph = new(space.Budget);
        components = new(space.Budget);
        problem = new(space);
        iteration = new(problem, space.Budget);
        order = new(values);
        reportProgress = () => Report(onProgress);
    }

    /// <summary>Roughly how many nanoseconds have gone into it, apart from estimates and expansions.</summary>
    public long Effort => ownEffort + iteration.Effort;

    /// <summary>
    /// Lifts W on <paramref name="states"/>, which are no goals. False means that some part was left as it was.
    /// </summary>
    /// <param name="states">The region.</param>
    /// <param name="start">A policy that is a better start than sweeps down from the penalty, if there is one.</param>
    public bool TryRaise(ReadOnlySpan<StateId> states, PolicyTable? start)
    {
        (startedAt, reportAt) = (Effort, FirstReport);
        region.Reset(states);
        Decompose();
        bool isExact = true;
        for (int component = 0; component < components.Count; component++)
        {
            space.Budget.CheckEvery(component);
            if (components[component] is [int only])
                values.Backup(region[only]);
            else
                isExact &= TryRaise(components[component], start);
        }
        return isExact;
    }

    /// <summary>
    /// Whether the greedy policy stays in the region last lifted, but for goals and states where giving up is best. If so,
    /// it costs exactly W and is optimal.
    /// </summary>
    public bool Encloses(StateIndex envelope)
    {
        envelope.Reset([space.Initial]);
        for (int i = 0; i < envelope.Count; i++)
        {
            space.Budget.CheckEvery(i);
            var state = envelope[i];
            if (values.IsHopeless(state))
                values.Greedy[state] = Decision.GiveUp;
            else if (!region.Contains(state))
                return false;
            // A bound from sweeps stays a little below the penalty even where giving up is best.
            if (values.Greedy[state] == Decision.GiveUp)
                continue;
            foreach (var outcome in space.Outcomes(values.Greedy[state].Choice))
            {
                if (!space.IsGoal(outcome.Target))
                    envelope.Add(outcome.Target);
            }
        }
        return true;
    }

    CostModel IBoundary.Costs => values.Costs;

    bool IBoundary.Includes(ChoiceId choice) => true;

    double IBoundary.ValueOf(StateId state) => values[state];

    private void Report(Action? onProgress)
    {
        if (onProgress is null || Effort - startedAt < reportAt)
            return;
        reportAt *= 4;
        for (int node = 0; node < problem.NodeCount; node++)
        {
            if (problem.DecisionOf(node).IsChoice)
                values.Greedy[problem.StateOf(node)] = problem.DecisionOf(node);
        }
        onProgress();
    }

    private void Decompose()
    {
        graph.Clear();
        foreach (var state in region.Members)
        {
            space.Budget.CheckEvery(graph.RowCount);
            foreach (var choice in space.Choices(state))
            {
                foreach (var outcome in space.Outcomes(choice))
                {
                    ownEffort += 35;
                    if (region.TryFind(outcome.Target, out int node))
                        graph.Add(node, 0);
                }
            }
            graph.EndRow();
        }
        components.Find(graph.Starts, graph.AllColumns);
    }

    private bool TryRaise(ReadOnlySpan<int> component, PolicyTable? start)
    {
        space.Budget.Grow(ref members, component.Length);
        for (int i = 0; i < component.Length; i++)
            members[i] = region[component[i]];
        bool isCorridor = component.Length <= CorridorWidth * (long)order.Sort(members.AsSpan(0, component.Length));
        problem.Load(members.AsSpan(0, component.Length), this);
        if (start is not null)
            problem.Adopt(start);
        double? factor = start is not null ? null : Sweep(isCorridor ? CorridorSweeps : MostSweeps);
        if (factor is null && !iteration.TrySolve(reportProgress))
            return false;
        for (int node = 0; node < problem.NodeCount; node++)
            values.Raise(problem.StateOf(node), (factor ?? 1) * problem.Values[node], problem.DecisionOf(node));
        return true;
    }

    /// <summary>
    /// Sweeps down from the penalty. Where no action costs less than c and no value falls by more than r, the values times
    /// c / (c + r) satisfy every Bellman inequality, so they are admissible. Returns that factor once it is close enough to 1.
    /// </summary>
    private double? Sweep(int mostSweeps)
    {
        double leastCost = problem.Penalty;
        foreach (var option in problem.Options)
            leastCost = Math.Min(leastCost, option.Cost);
        bool canCertify = problem.NodeCount >= LargeComponent && precision * leastCost > 0;
        for (int sweep = 0; sweep < mostSweeps; sweep++)
        {
            ownEffort += 3L * (problem.Steps.EntryCount + problem.Steps.RowCount);
            var (fall, repicked) = problem.Sweep(backwards: !canCertify && sweep % 2 == 1);
            if (canCertify && fall <= precision * leastCost)
            {
                double largest = 0;
                foreach (double value in problem.Values)
                    largest = Math.Max(largest, value);
                double unseen = SubMdp.LeastGain * largest;
                return unseen <= precision * leastCost ? leastCost / (leastCost + fall + unseen) : null;
            }
            if (!canCertify && repicked <= problem.NodeCount / FewRepicks)
                break;
            reportProgress();
        }
        return null;
    }
}
