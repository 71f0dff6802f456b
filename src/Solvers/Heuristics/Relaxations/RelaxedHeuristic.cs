using CoGNeRe.Planning.Kinds.Ppddl.Grounding;
using CoGNeRe.Planning.Kinds.Ppddl.States;

namespace CoGNeRe.Solvers.Heuristics.Relaxations;

/// <summary>h_max or h_add: the cost of the goal in the delete relaxation of the all-outcomes determinisation.</summary>
internal sealed class RelaxedHeuristic : IHeuristic
{
    private readonly PpddlSpace space;
    private readonly RelaxedCosts costs;

    private RelaxedHeuristic(PpddlSpace space, bool adds, double[] prices)
    {
        this.space = space;
        costs = new(space.HeuristicTask.RelaxationWithin(space.Budget), adds, (action, _) => prices[action], space.Budget);
    }

    public long WorkPerCall => costs.WorkPerCall;

    public bool HasFoundDeadEnd { get; private set; }

    /// <summary>h_max, a lower bound on the cost of any plan of the determinisation.</summary>
    public static RelaxedHeuristic Max(PpddlSpace space, CostModel model) =>
        new(space, adds: false, LeastCosts(space.HeuristicTask.Task, model));

    /// <summary>h_add, which may overestimate.</summary>
    public static RelaxedHeuristic Add(PpddlSpace space, CostModel model) =>
        new(space, adds: true, LeastCosts(space.HeuristicTask.Task, model));

    /// <summary>
    /// h_max with an action that may do nothing priced at all the tries that it takes. A stationary policy does make those
    /// tries, so this still bounds the expected cost, though no longer the cost of a plan.
    /// </summary>
    public static RelaxedHeuristic MaxWithRetries(PpddlSpace space, CostModel model)
    {
        var task = space.HeuristicTask.Task;
        double[] prices = LeastCosts(task, model);
        for (int action = 0; action < prices.Length; action++)
        {
            if (task.Actions[action].Effect is { Literals: [], Conditionals: [], Lotteries: [[.., var last] lottery] }
                && last.Body == Effect.None)
            {
                prices[action] = Math.Min(prices[action] / lottery.SkipLast(1).Sum(branch => branch.Probability), model.Penalty);
            }
        }
        return new(space, adds: false, prices);
    }

    /// <summary>By action, the least that it costs in any state.</summary>
    public static double[] LeastCosts(GroundTask task, CostModel model) =>
        Array.ConvertAll(task.Actions, action => model.Of(action.Cost, action.Resources));

    public double Of(ReadOnlySpan<ulong> state)
    {
        double cost = costs.Explore(state);
        HasFoundDeadEnd |= double.IsPositiveInfinity(cost);
        return cost;
    }

    public double Of(StateId state) =>
        space.IsGoal(state) ? 0 : space.IsMergedDeadEnd(state) ? double.PositiveInfinity : Of(space.Witness(state));
}
