using System.Runtime.CompilerServices;

namespace CoGNeRe.Solvers.Core;

/// <summary>
/// The finite-penalty problem that a search sees. Every objective reduces to these: goal probability is no action
/// costs and a penalty of 1, and the duals of constraints weight the resources and raise the penalty.
/// </summary>
/// <param name="Penalty">What giving up costs. Positive and finite.</param>
/// <param name="CostWeight">The factor on each action's own cost. Not negative.</param>
/// <param name="ResourceWeights">The price of a unit of each of the space's resources, or null for none. Not negative.</param>
internal sealed record CostModel(double Penalty, double CostWeight = 1, double[]? ResourceWeights = null)
{
    /// <summary>The model in which a state's value is its chance of missing the goal.</summary>
    public static CostModel Risk { get; } = new(Penalty: 1, CostWeight: 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Of(StateSpace space, ChoiceId choice) =>
        ResourceWeights is null ? CostWeight * space.Cost(choice) : Of(space.Cost(choice), space.ResourceUse(choice));

    public double Of(double cost, ReadOnlySpan<double> resourceUse)
    {
        double total = CostWeight * cost;
        for (int r = 0; ResourceWeights is not null && r < resourceUse.Length; r++)
            total += ResourceWeights[r] * resourceUse[r];
        return total;
    }
}
