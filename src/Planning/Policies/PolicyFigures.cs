namespace CoGNeRe.Planning;

/// <summary>What following a policy from the initial state leads to. The three probabilities add up to 1.</summary>
/// <param name="GoalProbability">The chance of reaching a goal.</param>
/// <param name="DeadEndProbability">
/// The chance of giving up, of having no action, or of entering states that the policy never leaves.
/// </param>
/// <param name="ReplanProbability">The chance of reaching a state where the policy is undefined.</param>
/// <param name="McmpCost">The expected cost of the actions taken until one of the three happens.</param>
/// <param name="Resources">The expected use of each resource until then.</param>
public sealed record PolicyFigures(
    double GoalProbability,
    double DeadEndProbability,
    double ReplanProbability,
    double McmpCost,
    IReadOnlyDictionary<string, double> Resources)
{
    /// <summary>The chance of not reaching a goal, with the digits that 1 minus the goal probability would lose.</summary>
    internal double Risk => DeadEndProbability + ReplanProbability;

    /// <summary>
    /// How many missions the probabilities are means over. Each pays its own penalty, and the costs are their sum.
    /// </summary>
    internal int Missions { get; init; } = 1;

    /// <summary>The finite-penalty cost: the actions' cost plus each penalty times the chance of paying it.</summary>
    /// <param name="deadEndPenalty">D, paid at a dead end.</param>
    /// <param name="replanPenalty">U, paid where the policy is undefined.</param>
    public double FpCost(double deadEndPenalty, double replanPenalty) =>
        McmpCost + (Missions * deadEndPenalty * DeadEndProbability) + (Missions * replanPenalty * ReplanProbability);
}
