namespace CoGNeRe.Solvers.Algorithms.Dispatch.Pricing;

/// <summary>
/// The Lagrangian relaxation at one set of prices. With the prices in place of the queues and the capacities, robots no longer
/// affect each other, and what is left is a matching.
/// </summary>
/// <param name="Prices">The prices.</param>
/// <param name="Bounds">For each mission, a proved lower limit on each robot's priced cost.</param>
/// <param name="Matching">The cheapest matching on those limits.</param>
/// <param name="Columns">The best policies known for its pairs.</param>
/// <param name="Bound">The Lagrangian bound: no assignment that keeps the capacities costs less.</param>
internal sealed record PricedRound(
    Prices Prices, double[][] Bounds, Matching Matching, IReadOnlyList<Column> Columns, double Bound)
{
    /// <summary>The most that the bound could rise if the single-robot solver finished the solves that were cut short.</summary>
    public double Unproved { get; init; }

    /// <summary>Any assignment that has this column costs at least this much more than <see cref="Bound"/>.</summary>
    public double ReducedCost(Column column) => column.CostAt(Prices) - Matching.WorthOf(column.Robot, column.Mission);

    /// <summary>A lower limit on the reduced costs of all the columns of a pair.</summary>
    public double ReducedCost(int robot, int mission) => Bounds[mission][robot] - Matching.WorthOf(robot, mission);
}
