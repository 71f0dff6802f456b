using CoGNeRe.Solvers.Bounds;
using CoGNeRe.Solvers.Estimates;
using CoGNeRe.Solvers.Search;

namespace CoGNeRe.Solvers.Recombined;

/// <summary>Column generation with the recombined master under one cost model.</summary>
internal sealed class ColumnGeneration : IDisposable
{
    private const long FirstRoundEffort = 3_000_000;
    private const long LongestRoundEffort = 100_000_000;

    private readonly SolveContext context;
    private readonly StateSpace space;
    private readonly Closing closing;
    private readonly EstimateLadder ladder;
    private readonly BoundSearch search;
    private readonly RestrictedMaster master;
    private readonly StateIndex rows;
    private long roundEffort = FirstRoundEffort;

    public ColumnGeneration(SolveContext context, CostModel costs, Closing closing, double precision)
    {
        (this.context, space, this.closing, Costs) = (context, context.Space, closing, costs);
        ladder = new(space, costs);
        search = new(space, costs, ladder, context.Stats, precision);
        master = new(space, costs, context.Stats);
        rows = new(space);
    }

    public CostModel Costs { get; }

    public double Bound => search.Bound;

    public bool IsSolved => search.IsSolved;

    public PolicyFigures? Figures { get; private set; }

    public void Round()
    {
        for (long until = search.Effort + roundEffort; search.Effort < until && !search.IsSolved;)
        {
            if (ladder.TryClimb(search.Effort))
                search.Values.EstimateAnew();
            search.Step();
        }
        if (search.IsSolved)
            return;
        rows.Clear();
        closing.Walk(null, master, rows, roundEffort / 4);
        StateId[] order = [.. rows.Members];
        Array.Reverse(order);
        master.TrySolve(order, null);
        Figures = context.Incumbent.Offer(master.Policy);
        roundEffort = Math.Min(2 * roundEffort, LongestRoundEffort);
    }

    public void Finish()
    {
        var greedy = search.Values.Greedy;
        rows.Clear();
        foreach (var state in search.Envelope)
        {
            if (!greedy[state].IsChoice)
                continue;
            rows.Add(state);
            master.Add(greedy[state].Choice);
        }
        master.TrySolve(rows.Members, greedy);
        foreach (var state in search.Envelope)
        {
            if (greedy[state] == Decision.GiveUp)
                master.Policy[state] = Decision.GiveUp;
        }
        Figures = context.Incumbent.Offer(master.Policy);
        if (!context.Incumbent.IsSettled)
            Figures = context.Incumbent.Offer(greedy);
    }

    public void Dispose() => master.Dispose();
}
