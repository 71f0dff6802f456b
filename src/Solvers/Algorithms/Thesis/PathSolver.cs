using CoGNeRe.Solvers.Algorithms.Thesis.Pricing;
using CoGNeRe.Solvers.Search;

namespace CoGNeRe.Solvers.Algorithms.Thesis;

/// <summary>CoGNeRe as the thesis has it (Algorithm 3): column generation in which a column is a whole plan or cycle.</summary>
internal sealed class PathSolver : ISolver
{
    /// <summary>
    /// A round adds up to this many columns, and one more for every <see cref="RowsPerColumn"/> rows of the master.
    /// </summary>
    private const int LeastColumns = 20, RowsPerColumn = 4;

    private static readonly PricingSolver[] DefaultStack = [PricingSolver.ModifiedBellmanFord];

    public void Solve(SolveContext context)
    {
        if (context.OfferFirstPlan() is not { } firstPlan)
            return;
        var options = context.Options.Cognere ?? new();
        var graph = new Determinisation(context.Space, context.Costs());
        using var master = new PathMaster(graph, PathMasterVariant.Of(options.Master), options.Regrouping, context.Stats);
        var pricing = new PricingStack(graph, master.Contains, options.Pricing ?? DefaultStack);
        var probe = options.DepthProbe is { } length ? new DepthProbe(graph, length) : null;
        var policy = new PolicyTable(context.Space);
        var probed = new HashSet<Column>();

        Column first = new([.. firstPlan.Select(step => graph.Find(step.Choice, step.Target))], Ending.Goal);
        master.Add(first);
        List<Column> support = [first];
        while (!context.Incumbent.IsSettled)
        {
            if (probe is not null)
                Add(context, master, support.Where(probed.Add).SelectMany(probe.Around));
            context.Stats.CountIteration();
            if (!TrySolve(master, context.Incumbent))
                return;
            if (!master.Prices.IsRay)
            {
                support = master.Support();
                PolicyExtraction.Extract(graph, support, master.Columns, policy);
                context.Incumbent.Offer(policy);
            }
            var (columns, bound) = Price(pricing, master, support);
            context.RaiseBound(bound);
            if (columns.Count == 0)
                break;
            Add(context, master, columns);
        }
        if (pricing.IsComplete)
            ExactBound.Prove(context);
        // A policy that gives up at the start is kept only once the bound has met it.
        if (policy[context.Space.Initial] == Decision.GiveUp)
            context.Incumbent.Offer(policy);
        if (!context.Incumbent.IsSettled && !pricing.IsComplete)
        {
            context.Incumbent.Warn(
                "The pricing stack is not complete for this problem, so finding no column proves nothing. " +
                "End it with 'bellmanFord' or 'modifiedBellmanFord' for a proof.");
        }
    }

    private static bool TrySolve(PathMaster master, Incumbent incumbent)
    {
        if (master.TrySolve())
            return true;
        if (master.TryMakeFeasible() && master.TrySolve())
        {
            incumbent.Warn("HiGHS found no dual ray for an infeasible master, so the search went on as 'singleGiveUp' does.");
            return true;
        }
        incumbent.Warn("HiGHS could not solve the master problem, so the search stopped without a proof.");
        return false;
    }

    private static Priced Price(PricingStack pricing, PathMaster master, List<Column> support)
    {
        int wanted = LeastColumns + (master.Program.RowCount / RowsPerColumn);
        var priced = pricing.Run(master.Prices, support, wanted);
        if (priced.Columns.Count > 0 || !master.Prices.IsRay)
            return priced;
        // No plan to a goal and no cycle can make the master feasible, so a dead end has to be accepted.
        master.Prices.GiveUp = 0;
        return pricing.Run(master.Prices, support, wanted);
    }

    private static void Add(SolveContext context, PathMaster master, IEnumerable<Column> columns)
    {
        foreach (var column in columns.Where(master.Add))
        {
            if (column.Ending == Ending.Cycle)
                context.Stats.CountCycles();
            else
                context.Stats.CountPlans();
        }
    }
}
