using CoGNeRe.Solvers.Search;

namespace CoGNeRe.Solvers.Algorithms.Baselines;

/// <summary>Labelled RTDP (Bonet and Geffner, 2003): trials end at states whose whole greedy envelope is ε-consistent.</summary>
internal sealed class Lrtdp : ISolver
{
    public void Solve(SolveContext context)
    {
        if (context.OfferFirstPlan() is null)
            return;
        var search = new ValueSearch(context);
        var simulator = new Simulator(context.Space, context.Options.Seed);
        var visited = new Stack<StateId>();
        StateIndex solved = new(context.Space), met = new(context.Space);
        search.Run(() =>
        {
            // The search goes on past a solved start only where the proof failed, and then no label can be trusted.
            if (solved.Contains(context.Space.Initial))
                solved.Clear();
            Rtdp.Trial(search, simulator, visited, solved);
            for (bool isLabelling = true; visited.TryPop(out var state);)
            {
                if (isLabelling)
                    isLabelling = solved.Contains(state) || CheckSolved(search, state, solved, met);
                else
                    search.Backup(state);
            }
            return solved.Contains(context.Space.Initial);
        });
    }

    /// <summary>
    /// Labels a state's greedy envelope if all of it is consistent, and otherwise backs it up from the far end.
    /// </summary>
    private static bool CheckSolved(ValueSearch search, StateId start, StateIndex solved, StateIndex met)
    {
        var space = search.Values.Space;
        bool isConsistent = true;
        met.Reset([start]);
        for (int i = 0; i < met.Count; i++)
        {
            if (!search.Backup(met[i]))
            {
                isConsistent = false;
                continue;
            }
            var decision = search.Values.Greedy[met[i]];
            foreach (var (target, _) in decision.IsChoice ? space.Outcomes(decision.Choice) : [])
            {
                if (!space.IsGoal(target) && !solved.Contains(target))
                    met.Add(target);
            }
        }
        for (int i = met.Count - 1; i >= 0; i--)
        {
            if (isConsistent)
                solved.Add(met[i]);
            else
                search.Backup(met[i]);
        }
        return isConsistent;
    }
}
