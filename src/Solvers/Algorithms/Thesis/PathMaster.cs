using CoGNeRe.Solvers.Algorithms.Thesis.Pricing;
using CoGNeRe.Solvers.Lp;

namespace CoGNeRe.Solvers.Algorithms.Thesis;

/// <summary>
/// The thesis's restricted master (LP 10): a column for each whole plan or cycle, a convexity row over the plans, and
/// regrouping rows. Its three variants differ only in how they stay feasible.
/// </summary>
internal sealed class PathMaster : IDisposable
{
    private const int ConvexityRow = 0;

    private readonly Determinisation graph;
    private readonly PathMasterVariant variant;
    private readonly RegroupingRows regrouping;
    private readonly HashSet<Column> known = [];

    /// <summary>For each column of the LP, its plan or cycle, or null for a leak.</summary>
    private readonly List<Column?> columns = [];
    private double[] ray = [];
    private bool isFeasible;

    public PathMaster(Determinisation graph, PathMasterVariant variant, Regrouping? form, SolveCounters counters)
    {
        (this.graph, this.variant) = (graph, variant);
        Prices = new(graph);
        Program = new(graph.Space.Budget, counters) { DetachesFrom = LinearProgram.QuickRows };
        // Every row has 1 as its largest entry, or nearly, so there is nothing for scaling to do.
        Program.Configure("simplex_scale_strategy", 0);
        Program.AddRow(1, 1);
        regrouping = new(graph, form ?? variant.Regrouping, Program);
        isFeasible = variant.HasLeaks;
        if (variant.StartsWithGiveUp)
            TryMakeFeasible();
    }

    public LinearProgram Program { get; }

    /// <summary>The pricing problem that the last solve left: on its duals, or on its dual ray if it was infeasible.</summary>
    public Prices Prices { get; }

    public IReadOnlyList<Column?> Columns => columns;

    public bool Contains(Column column) => known.Contains(column);

    /// <summary>Adds a column and the rows that it needs. False means that it was there already.</summary>
    public bool Add(Column column)
    {
        if (!known.Add(column))
            return false;
        graph.Space.Budget.Charge(column.Bytes);
        foreach (int arc in column.Arcs)
        {
            if (regrouping.Ensure(graph[arc].Choice) && variant.HasLeaks)
                AddLeaks(graph.Of(graph[arc].Choice));
        }
        if (column.Ending != Ending.Cycle)
            Program.AddEntry(ConvexityRow, 1);
        double cost = column.Ending == Ending.GiveUp ? graph.Costs.Penalty : 0;
        foreach (int arc in column.Arcs)
        {
            regrouping.AddEntries(arc);
            cost += graph[arc].Cost;
        }
        EndColumn(column, cost);
        return true;
    }

    /// <summary>Adds the plan that gives up at the start, unless the master is feasible already.</summary>
    public bool TryMakeFeasible()
    {
        if (isFeasible)
            return false;
        Add(new([], Ending.GiveUp));
        return isFeasible = true;
    }

    /// <summary>Solves the LP and sets <see cref="Prices"/>. False means that HiGHS gave neither duals nor a ray.</summary>
    public bool TrySolve()
    {
        // Only the dual simplex yields rays. Once there is a solution, new columns and their rows leave it feasible.
        var status = Program.Solve(isFeasible ? Simplex.Primal : Simplex.Dual);
        if (status == LpStatus.Optimal)
        {
            isFeasible = true;
            Prices.Reset(Program.Duals[ConvexityRow] / graph.LpScale, isRay: false);
            regrouping.SetTolls(Prices, Program.Duals, graph.LpScale);
            return true;
        }
        // HiGHS may have a ray that it cannot verify. That will do: a ray only suggests columns, and no proof rests on it.
        graph.Space.Budget.Grow(ref ray, Program.RowCount);
        if (isFeasible || !Program.TryGetDualRay(ray) || ray[ConvexityRow] == 0)
            return false;
        // A certificate has yᵀb > 0, and b is 1 on the convexity row alone, so this fixes both its sign and its length.
        Prices.Reset(1, isRay: true);
        regrouping.SetTolls(Prices, ray, ray[ConvexityRow]);
        return true;
    }

    /// <summary>The plans and cycles that carry flow in the last solution, the busiest first.</summary>
    public List<Column> Support()
    {
        List<(Column Column, double Flow)> used = [];
        var flows = Program.Values;
        for (int i = 0; i < flows.Length; i++)
        {
            if (flows[i] > 0 && columns[i] is { } column)
                used.Add((column, flows[i]));
        }
        return [.. used.OrderByDescending(entry => entry.Flow).Select(entry => entry.Column)];
    }

    public void Dispose() => Program.Dispose();

    /// <summary>
    /// A leak is flow on one arc that comes from nowhere and gives up. At D + C(s,a) it never beats a plan that really goes
    /// there and gives up, so it keeps the LP feasible and leaves the optimum alone.
    /// </summary>
    private void AddLeaks(ArcRange arcs)
    {
        for (int arc = arcs.First; arc < arcs.End; arc++)
        {
            regrouping.AddEntries(arc);
            EndColumn(null, graph.Costs.Penalty + graph[arc].Cost);
        }
    }

    private void EndColumn(Column? column, double cost)
    {
        Program.EndColumn(graph.LpScale * cost);
        columns.Add(column);
    }
}
