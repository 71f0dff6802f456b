using CoGNeRe.Planning;
using CoGNeRe.Planning.Model;

namespace CoGNeRe.Support;

/// <summary>Plain value iteration over every reachable state, which shares nothing with the solvers.</summary>
internal static class ExhaustiveValues
{
    public static StateSpace ExpandAll(this StateSpace space)
    {
        for (int state = 0; state < space.StateCount; state++)
            space.Choices(new(state));
        return space;
    }

    /// <summary>Whether any goal can be reached.</summary>
    public static bool IsSolvable(this Problem problem)
    {
        var space = problem.CreateSpace(Budget.Unlimited, mergeStates: false);
        // An explicit problem has states that cannot be reached, too.
        HashSet<StateId> seen = [space.Initial];
        for (var open = new Stack<StateId>(seen); open.TryPop(out var state);)
        {
            foreach (var choice in space.Choices(state))
            {
                foreach (var outcome in space.Outcomes(choice).ToArray().Where(outcome => seen.Add(outcome.Target)))
                    open.Push(outcome.Target);
            }
        }
        return seen.Any(space.IsGoal);
    }

    /// <summary>
    /// The least finite-penalty cost of each state. It descends from giving up, so circling for free is no solution.
    /// </summary>
    public static double[] Of(StateSpace space, double penalty, Func<ChoiceId, double>? cost = null)
    {
        space.ExpandAll();
        cost ??= space.Cost;
        double[] values = [.. Enumerable.Range(0, space.StateCount).Select(state => space.IsGoal(new(state)) ? 0 : penalty)];
        for (double change = penalty; change > 1e-14 * penalty;)
        {
            change = 0;
            for (int state = values.Length - 1; state >= 0; state--)
            {
                foreach (var choice in space.Choices(new(state)))
                {
                    double total = cost(choice), leaving = 0;
                    foreach (var (target, probability) in space.Outcomes(choice))
                    {
                        if (target != state)
                            (total, leaving) = (total + (probability * values[target]), leaving + probability);
                    }
                    change = Math.Max(change, values[state] - (total / leaving));
                    values[state] = Math.Min(values[state], total / leaving);
                }
            }
        }
        return values;
    }
}
