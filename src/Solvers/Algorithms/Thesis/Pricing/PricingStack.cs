using CoGNeRe.Solvers.Heuristics;
using CoGNeRe.Solvers.Heuristics.Catalog;

namespace CoGNeRe.Solvers.Algorithms.Thesis.Pricing;

/// <summary>What one round of pricing found.</summary>
/// <param name="Columns">New columns of negative reduced cost, the most negative per arc first.</param>
/// <param name="Bound">A proved lower bound on the optimum, or 0 if the round gave none.</param>
internal readonly record struct Priced(IReadOnlyList<Column> Columns, double Bound);

/// <summary>
/// Tries pricing solvers in order, each on the labels that the one before left, until one finds a column (thesis 5.4.4).
/// Only a solver that is complete for the problem gives a bound, so no other stack can lead to a proof.
/// </summary>
internal sealed class PricingStack
{
    /// <summary>A solve of the master costs far more than a scan, so a search goes on for a while after its first find.</summary>
    private const int ScansPerColumn = 16;

    /// <summary>
    /// A search under smoothed prices may take this many times its usual scans. Only the last try has to be complete.
    /// </summary>
    private const int TrialPatience = 50;

    private static readonly double[] Weights = [5, 2, 1];

    private readonly IReadOnlyList<PricingSolver> solvers;
    private readonly bool hasBellmanFord;
    private readonly Smoothing smoothing;
    private readonly PricingProblem problem;
    private readonly Completions completions;
    private readonly Lazy<CachedHeuristic> additive;
    private readonly Lazy<CachedHeuristic> max;
    private bool isLastTry;

    public PricingStack(Determinisation graph, Predicate<Column> isInMaster, IReadOnlyList<PricingSolver> solvers)
    {
        this.solvers = solvers;
        hasBellmanFord = solvers.Any(solver => solver is PricingSolver.BellmanFord or PricingSolver.ModifiedBellmanFord);
        smoothing = new(graph);
        problem = new(graph, smoothing.Trial, isInMaster);
        completions = new(problem);
        additive = new(() => new(HeuristicCatalog.Add(graph.Space, graph.Costs), graph.Space.Budget));
        max = new(() => new(HeuristicCatalog.Max(graph.Space, graph.Costs), graph.Space.Budget));
    }

    /// <summary>Whether finding no column proves that there is none.</summary>
    public bool IsComplete => hasBellmanFord
        || (solvers.Any(solver => solver is PricingSolver.AStarZero or PricingSolver.WeightedAStar) && problem.Graph.IsAcyclic);

    /// <summary>Looks for columns. It returns none only if the stack finds none under the master's own prices.</summary>
    /// <param name="master">The prices that the master's last solve left.</param>
    /// <param name="support">The columns with flow, along which the first solver's labels start.</param>
    /// <param name="wanted">The most columns to return.</param>
    public Priced Run(Prices master, IReadOnlyList<Column> support, int wanted)
    {
        double bound = 0;
        long scans = (long)ScansPerColumn * wanted;
        do
        {
            isLastTry = smoothing.Aim(master);
            problem.Restart(scans, isLastTry ? long.MaxValue : TrialPatience * scans);
            foreach (var column in support)
                problem.Follow(column);
            for (int i = 0; i < solvers.Count && problem.Found.Count == 0; i++)
                bound = Math.Max(bound, Run(solvers[i]));
            if (problem.Found.Count > 0)
                completions.Propose();
            if (!master.IsRay)
                smoothing.Adapt(foundAny: problem.Found.Count > 0);
        }
        while (problem.Found.Count == 0 && !isLastTry);

        // Short columns keep the LP sparse, and correct a few duals for good rather than many by a little.
        var best = problem.Found.OrderBy(find => find.Value / (1 + find.Key.Arcs.Length)).Take(wanted);
        return new([.. best.Select(find => find.Key)], master.IsRay ? 0 : bound);
    }

    private double Run(PricingSolver solver)
    {
        switch (solver)
        {
            case PricingSolver.AStarAdd:
                RunGuided(additive.Value, 1);
                return 0;
            case PricingSolver.AStarMax:
                RunGuided(max.Value, 1);
                return 0;
            case PricingSolver.AStarZero:
                return RunAdmissible();
            case PricingSolver.WeightedAStar:
                for (int i = 0; i < Weights.Length && problem.Found.Count == 0; i++)
                    RunGuided(max.Value, Weights[i]);
                return problem.Found.Count == 0 ? RunAdmissible() : 0;
            default:
                if (!BellmanFord.Run(problem, stopEarly: solver == PricingSolver.ModifiedBellmanFord) || problem.Prices.IsRay)
                    return 0;
                if (problem.Found.Count == 0)
                    smoothing.Recentre(problem.CheapestPlan);
                return LagrangianBound();
        }
    }

    /// <summary>
    /// The bound of thesis 7.2.3. The regrouping rows have right-hand side 0, so relaxing them with any duals leaves a
    /// shortest-path problem. Where that has no negative cycle, its cheapest plan bounds the optimum.
    /// </summary>
    private double LagrangianBound() =>
        CheckedBound.Of(problem.Graph, problem.Labels.Reached, state => problem.CheapestPlan - problem.Labels[state]);

    /// <summary>The estimate knows nothing of tolls, so it may miss columns. On a ray it is scaled to the ray's units.</summary>
    private void RunGuided(CachedHeuristic estimate, double weight)
    {
        double penalty = problem.Graph.Costs.Penalty;
        double scale = problem.Prices.IsRay ? problem.Prices.Convexity / penalty : 1;
        AStar.Run(problem, state => scale * Math.Min(weight * estimate.Of(state), penalty));
    }

    private double RunAdmissible()
    {
        double floor = AStar.ZeroHeuristic(problem.Graph, problem.Prices);
        double leastOpen = AStar.Run(problem, _ => floor);
        // Looking for a cycle may visit every state, so it waits until a proof depends on it.
        bool proves = isLastTry && problem.Found.Count == 0 && !hasBellmanFord && problem.Graph.IsAcyclic;
        return proves ? Math.Min(leastOpen, problem.CheapestPlan) : 0;
    }
}
