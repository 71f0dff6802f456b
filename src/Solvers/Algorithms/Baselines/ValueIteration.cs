using CoGNeRe.Solvers.Heuristics;
using CoGNeRe.Solvers.Search;

namespace CoGNeRe.Solvers.Algorithms.Baselines;

/// <summary>
/// Asynchronous value iteration over all reachable states (thesis 3.1). Values start at the determinised distance to a
/// goal, and each sweep runs outwards from the goals, so that a change travels far in one sweep.
/// </summary>
internal sealed class ValueIteration : ISolver
{
    public void Solve(SolveContext context)
    {
        if (context.OfferFirstPlan() is null)
            return;
        var reachable = Reachable.States(context.Space).Members;
        var distance = new GraphDistance(context.Space, context.Costs());
        var states = context.Budget.Allocate<StateId>(reachable.Length);
        var keys = context.Budget.Allocate<double>(reachable.Length);
        for (int i = 0; i < states.Length; i++)
            keys[i] = distance.Of(states[i] = reachable[i]);
        Array.Sort(keys, states);

        var search = new ValueSearch(context, distance);
        search.Run(() =>
        {
            bool isConsistent = true;
            foreach (var state in states)
                isConsistent &= search.Backup(state);
            return isConsistent;
        });
    }
}
