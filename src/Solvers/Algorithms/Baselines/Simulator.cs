namespace CoGNeRe.Solvers.Algorithms.Baselines;

/// <summary>Draws the outcomes of simulated runs, one run at a time.</summary>
internal sealed class Simulator(StateSpace space, int seed)
{
    /// <summary>
    /// A run that has come back to its own track this often is cut short, since a free loop would never end it.
    /// </summary>
    private const int MostReturns = 200;

    private readonly Random random = new(seed);
    private readonly StateIndex track = new(space);
    private int returns;

    /// <summary>Starts a run, and returns its first state.</summary>
    public StateId Start()
    {
        track.Clear();
        returns = 0;
        return space.Initial;
    }

    /// <summary>
    /// Repeats a choice until the state changes. False means that the run is over: at a goal, or going in circles.
    /// </summary>
    public bool TryStep(ChoiceId choice, out StateId next)
    {
        var source = next = space.Source(choice);
        track.Add(source);
        double draw = random.NextDouble() * space.LeaveProbability(choice);
        foreach (var (target, probability) in space.Outcomes(choice))
        {
            if (target == source)
                continue;
            next = target;
            if ((draw -= probability) < 0)
                break;
        }
        return !space.IsGoal(next) && !(track.Contains(next) && ++returns > MostReturns);
    }
}
