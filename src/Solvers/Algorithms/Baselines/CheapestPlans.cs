using CoGNeRe.Solvers.Heuristics;

namespace CoGNeRe.Solvers.Algorithms.Baselines;

/// <summary>
/// The planner for graphs and maps, which have no delete relaxation to guide FF: cheapest plans by Adaptive A* (Koenig
/// and Likhachev, 2005), in which each search for the real goals sharpens the estimate of the next. On a map, whose
/// states multiply with each passage, it follows the guide, whose plans are safe rather than cheap.
/// </summary>
internal sealed class CheapestPlans(StateSpace space, IHeuristic guide) : DeterministicSearch(space, workPerState: 200)
{
    private double[] spent = [];
    private double[] learnt = [];

    protected override List<PlanStep>? Search(PlanQuery query)
    {
        // What was learnt is no lower bound on the way to an artificial goal, and most-likely plans teach too much.
        bool adapts = query is { MostLikelyOnly: false, ArtificialGoals: null };
        var open = new PriorityQueue<(StateId State, double Spent), (double Total, double Left)>();
        void Open(StateId state, double cost)
        {
            Space.Budget.Grow(ref spent, Space.StateCount);
            Space.Budget.Grow(ref learnt, Space.StateCount);
            spent[state] = cost;
            double left = Ends(query, state) ? 0 : Math.Max(guide.Of(state), adapts ? learnt[state] : 0);
            if (double.IsFinite(left))
                open.Enqueue((state, cost), (cost + left, left));
        }

        StartTree(query.Start);
        Open(query.Start, 0);
        while (!IsNotWorthGoingOn(query) && open.TryDequeue(out var next, out _))
        {
            Space.Budget.Check();
            if (next.Spent > spent[next.State])
                continue;
            if (Ends(query, next.State))
            {
                foreach (var state in adapts ? Seen : [])
                    learnt[state] = Math.Max(learnt[state], next.Spent - spent[state]);
                return PathTo(next.State);
            }
            foreach (var choice in Space.Choices(next.State))
            {
                double cost = next.Spent + Space.Cost(choice);
                foreach (var (target, _) in Outcomes(query, choice))
                {
                    if (IsDeadEnd(target) || (IsSeen(target) && cost >= spent[target]))
                        continue;
                    Reach(target, choice);
                    Open(target, cost);
                }
            }
        }
        return null;
    }
}
