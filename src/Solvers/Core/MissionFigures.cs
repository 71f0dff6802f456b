using System.Text.Json.Serialization;

namespace CoGNeRe.Solvers;

/// <summary>How long a mission takes, given that it succeeds. A wait for a passage counts as its mean.</summary>
/// <param name="MeanSeconds">The mean, which is exact unless it is simulated.</param>
/// <param name="P50">Half of the missions that succeed take at most this many seconds, to within 2%.</param>
/// <param name="P90">The same for nine in ten.</param>
/// <param name="P99">The same for 99 in 100.</param>
public sealed record Arrival(double MeanSeconds, double P50, double P90, double P99)
{
    /// <summary>True if the figures come from simulated runs, because the rules leave cases open.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Simulated { get; init; }
}

/// <summary>
/// Estimates from seeded missions that follow the rules, and are planned on the spot beyond them. They prove nothing.
/// </summary>
/// <param name="Runs">The number of missions.</param>
/// <param name="GoalProbability">The estimated chance of reaching a goal.</param>
/// <param name="GoalProbabilityError">The half-width of its 95% confidence interval.</param>
/// <param name="Cost">The estimated FP cost under the objective <c>finitePenalty</c>, and otherwise the MCMP cost.</param>
/// <param name="CostError">The half-width of its 95% confidence interval.</param>
/// <param name="LookAhead">
/// Whether the runs searched beyond the rules as a robot's questions are searched. If not, they took the first choice of that
/// search, which is far quicker to simulate and as a rule costs a few percent more.
/// </param>
public sealed record SimulatedFigures(
    int Runs, double GoalProbability, double GoalProbabilityError, double Cost, double CostError, bool LookAhead);
