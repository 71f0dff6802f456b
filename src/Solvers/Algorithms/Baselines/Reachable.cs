namespace CoGNeRe.Solvers.Algorithms.Baselines;

/// <summary>Enumerates a whole problem, for the baselines that do not search.</summary>
internal static class Reachable
{
    /// <summary>Every state but the goals that some policy can reach, breadth first.</summary>
    public static StateIndex States(StateSpace space)
    {
        var states = new StateIndex(space);
        states.Add(space.Initial);
        for (int i = 0; i < states.Count; i++)
        {
            space.Budget.CheckEvery(i);
            foreach (var choice in space.Choices(states[i]))
            {
                foreach (var (target, _) in space.Outcomes(choice))
                {
                    if (!space.IsGoal(target))
                        states.Add(target);
                }
            }
        }
        return states;
    }
}
