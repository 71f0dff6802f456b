using System.Runtime.InteropServices;

namespace CoGNeRe.Solvers.Algorithms.Thesis.Pricing;

/// <summary>
/// Gets many columns out of one search. A search backwards over the states that it reached gives each one a cheap way to
/// finish, and so each tolled arc a cheap plan through it. One round then corrects many duals instead of one.
/// </summary>
internal sealed class Completions(PricingProblem problem)
{
    /// <summary>
    /// Negative cycles keep labels improving, so the backward search stops after this many scans for each state.
    /// </summary>
    private const int ScansPerState = 3;

    private readonly Determinisation graph = problem.Graph;
    private readonly LabelTree toEnd = new(problem.Graph.Space.Budget);
    private readonly Dictionary<StateId, int> positions = [];
    private readonly List<int> walk = [];
    private readonly List<int> plan = [];

    public void Propose()
    {
        SearchBackwards();
        foreach (int arc in problem.Prices.Tolled)
        {
            var (source, target) = (graph[arc].Source, graph[arc].Target);
            if (problem.Labels[source] + problem.Prices.Of(arc) + toEnd[target] >= problem.Threshold)
                continue;
            graph.Space.Budget.Check();
            walk.Clear();
            problem.Labels.Climb(source, walk);
            walk.Reverse();
            walk.Add(arc);
            ProposeWalk(graph.Space.IsGoal(toEnd.Climb(target, walk)) ? Ending.Goal : Ending.GiveUp);
        }
    }

    private void SearchBackwards()
    {
        toEnd.Clear();
        var queue = new Queue<StateId>();
        foreach (var state in problem.Labels.Reached)
        {
            bool isGoal = graph.Space.IsGoal(state);
            if (isGoal)
                queue.Enqueue(state);
            if (isGoal || double.IsFinite(problem.Prices.GiveUp))
                toEnd.AddRoot(state, isGoal ? 0 : problem.Prices.GiveUp);
        }
        for (long left = ScansPerState * problem.Scans; left > 0 && queue.TryDequeue(out var state);)
        {
            if (!toEnd.IsOpen(state))
                continue;
            graph.Space.Budget.Check();
            left--;
            toEnd.Close(state);
            for (int arc = graph.FirstInto(state); arc != Determinisation.None; arc = graph[arc].NextInto)
            {
                var source = graph[arc].Source;
                if (double.IsPositiveInfinity(problem.Labels[source]))
                    continue;
                if (toEnd.Relax(state, arc, source, problem.Prices.Of(arc)) == LabelTree.Relaxed.Improved)
                    queue.Enqueue(source);
            }
        }
    }

    /// <summary>The two halves of a walk may cross, so it is split into a plan and cycles.</summary>
    private void ProposeWalk(Ending ending)
    {
        plan.Clear();
        positions.Clear();
        foreach (int arc in walk)
        {
            positions[graph[arc].Source] = plan.Count;
            plan.Add(arc);
            if (!positions.TryGetValue(graph[arc].Target, out int start))
                continue;
            var cycle = CollectionsMarshal.AsSpan(plan)[start..];
            problem.Propose(new(cycle, Ending.Cycle));
            foreach (int step in cycle)
                positions.Remove(graph[step].Source);
            plan.RemoveRange(start, cycle.Length);
        }
        problem.Propose(new(CollectionsMarshal.AsSpan(plan), ending));
    }
}
