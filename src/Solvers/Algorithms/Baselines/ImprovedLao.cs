using CoGNeRe.Solvers.Search;

namespace CoGNeRe.Solvers.Algorithms.Baselines;

/// <summary>
/// iLAO* (Hansen and Zilberstein, 2001). Each pass walks the greedy policy depth first, expands its tips without going
/// beyond them, and backs up every state on the way back.
/// </summary>
internal sealed class ImprovedLao : ISolver
{
    public void Solve(SolveContext context)
    {
        if (context.OfferFirstPlan() is null)
            return;
        var space = context.Space;
        var search = new ValueSearch(context);
        var met = new StateIndex(space);
        var path = new Stack<(StateId State, int NextOutcome)>();
        search.Run(() =>
        {
            bool isConsistent = true;
            met.Reset([space.Initial]);
            path.Push((space.Initial, 0));
            while (path.TryPop(out var top))
            {
                var decision = search.Values.Greedy[top.State];
                var outcomes = decision.IsChoice ? space.Outcomes(decision.Choice) : [];
                if (top.NextOutcome == outcomes.Length)
                {
                    isConsistent &= search.Backup(top.State) && search.Values.Greedy[top.State] == decision;
                    continue;
                }
                path.Push((top.State, top.NextOutcome + 1));
                var target = outcomes[top.NextOutcome].Target;
                if (!space.IsGoal(target) && !met.Contains(target))
                {
                    met.Add(target);
                    path.Push((target, 0));
                }
            }
            return isConsistent;
        });
    }
}
