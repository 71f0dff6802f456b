namespace CoGNeRe.Solvers.Search;

/// <summary>
/// Turns a policy of a quotient into one of the full space, likeliest states first. In each state it takes a choice that costs
/// the same as the quotient's and leads to the same images with the same probabilities.
/// </summary>
internal sealed class PolicyUnfolding(IQuotient quotient, PolicyTable reduced, PolicyTable full)
{
    /// <summary>
    /// What finding a state's image adds to the <see cref="WorkClock"/>, beside the renaming that the space counts.
    /// </summary>
    private const long WorkPerImage = 60;

    private readonly StateSpace space = full.Space;
    private readonly StateIndex done = new(full.Space);
    private readonly PriorityQueue<StateId, double> queue = new();
    private readonly Dictionary<StateId, double> chances = [];

    public void Restart()
    {
        done.Clear();
        queue.Clear();
        queue.Enqueue(space.Initial, -1);
    }

    /// <summary>Goes on for about this much work, and returns whether no state is left.</summary>
    public bool Advance(long work)
    {
        var allowance = space.Budget.Work.Allow(work);
        while (!allowance.IsSpent && queue.TryDequeue(out var state, out double key))
        {
            if (done.Contains(state))
                continue;
            space.Budget.CheckEvery(done.Add(state));
            var decision = reduced[quotient.ImageOf(state)];
            if (decision == Decision.GiveUp)
                full[state] = decision;
            if (!decision.IsChoice || CounterpartOf(decision.Choice, state) is not { } choice)
                continue;
            full[state] = choice;
            double leave = space.LeaveProbability(choice);
            foreach (var (target, probability) in space.Outcomes(choice))
            {
                if (!space.IsGoal(target) && !done.Contains(target))
                    queue.Enqueue(target, key * probability / leave);
            }
        }
        return queue.Count == 0;
    }

    private ChoiceId? CounterpartOf(ChoiceId wanted, StateId state)
    {
        // Renaming may miss a symmetry, and then no choice matches. The full search decides such a state for itself.
        foreach (var choice in space.Choices(state))
        {
            if (IsClose(space.Cost(choice), quotient.Space.Cost(wanted)) && HasOutcomesOf(wanted, choice))
                return choice;
        }
        return null;
    }

    private bool HasOutcomesOf(ChoiceId wanted, ChoiceId choice)
    {
        chances.Clear();
        foreach (var (target, probability) in space.Outcomes(choice))
        {
            space.Budget.Work.Add(WorkPerImage);
            var image = quotient.ImageOf(target);
            chances[image] = chances.GetValueOrDefault(image) + probability;
        }
        foreach (var (image, probability) in quotient.Space.Outcomes(wanted))
        {
            if (!IsClose(probability, chances.GetValueOrDefault(image)))
                return false;
        }
        return true;
    }

    private static bool IsClose(double a, double b) => Math.Abs(a - b) <= Tolerances.ValueTie * a;
}
