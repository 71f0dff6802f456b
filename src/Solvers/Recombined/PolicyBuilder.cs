using CoGNeRe.Solvers.Bounds;
using CoGNeRe.Solvers.Estimates;

namespace CoGNeRe.Solvers.Recombined;

/// <summary>The master's side of column generation: it turns what pricing has found into columns, solves, and offers the policy.</summary>
internal sealed class PolicyBuilder(SolveContext context, Closing closing, CostModel costs) : IDisposable
{
    private readonly RestrictedMaster master = new(context.Space, costs, context.Stats);
    private readonly StateIndex rows = new(context.Space);
    private StateId[] order = [];

    public CostModel Costs
    {
        get => master.Costs;
        set => master.Costs = value;
    }

    /// <summary>The policy last offered.</summary>
    public PolicyTable Policy => master.Policy;

    /// <summary>The figures of <see cref="Policy"/>, once there is one.</summary>
    public PolicyFigures? Figures { get; private set; }

    /// <summary>Whether <see cref="Policy"/> is defined wherever it can go.</summary>
    public bool IsClosed { get; private set; }

    /// <summary>Roughly how many nanoseconds have gone into it.</summary>
    public long Effort => master.Effort + closing.Effort;

    /// <summary>Closes the present policy further, adds the plans of <paramref name="lead"/> and closes those too, and solves.</summary>
    public void Extend(PolicyTable? lead, long allowance)
    {
        rows.Clear();
        long before = closing.Effort;
        closing.Walk(Policy, master, rows, lead is null ? allowance : allowance / 2);
        if (lead is not null)
            closing.Walk(lead, master, rows, allowance - (closing.Effort - before));
        if (rows.Count == 0)
            return;
        Solve(start: null);
        foreach (var state in rows.Members)
        {
            if (Policy[state].IsChoice && closing.Routes[state] == Decision.Undefined)
                closing.Routes[state] = Policy[state];
        }
        foreach (var state in closing.DeadEnds)
            Policy[state] = Decision.GiveUp;
        Offer();
    }

    /// <summary>Solves the last master, in which the solved search's greedy policy is the starting basis.</summary>
    public void Conclude(BoundSearch search)
    {
        var greedy = search.Values.Greedy;
        rows.Clear();
        foreach (var state in search.Envelope)
        {
            if (greedy[state].IsChoice)
            {
                rows.Add(state);
                master.Add(greedy[state].Choice);
            }
        }
        Solve(greedy);
        bool differs = false;
        foreach (var state in search.Envelope)
        {
            if (greedy[state] == Decision.GiveUp)
                Policy[state] = Decision.GiveUp;
            differs |= Policy[state] != greedy[state];
        }
        Offer();
        if (!differs || IsAsGoodAs(search.Bound))
            return;
        // HiGHS pivoted on rounding errors, to a policy that evaluation shows to be worse than the basis it was given.
        foreach (var state in search.Envelope)
            Policy[state] = greedy[state];
        Offer();
    }

    /// <summary>What the master minimises, for a policy with these figures.</summary>
    public double CostOf(PolicyFigures figures) =>
        Costs.Of(figures.McmpCost, [.. context.Space.ResourceNames.Select(name => figures.Resources[name])]) + (Costs.Penalty * figures.Risk);

    public void Dispose() => master.Dispose();

    private bool IsAsGoodAs(double bound) => IsClosed && Figures is { } figures && CostOf(figures) <= bound * (1 + LowerValues.Tie);

    private void Solve(PolicyTable? start)
    {
        context.Budget.Grow(ref order, rows.Count);
        var nearestGoalFirst = order.AsSpan(0, rows.Count);
        rows.Members.CopyTo(nearestGoalFirst);
        nearestGoalFirst.Reverse();
        master.Solve(nearestGoalFirst, start);
    }

    private void Offer()
    {
        Figures = context.Incumbent.Offer(Policy);
        IsClosed = context.Incumbent.EvaluatorOf(context.Space).IsClosed;
    }
}
