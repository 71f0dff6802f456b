namespace CoGNeRe.Solvers.Algorithms.Dispatch.Pricing;

/// <summary>The columns found so far, in the order found. One that an earlier column dominates is left out.</summary>
internal sealed class ColumnPool(Budget budget)
{
    /// <summary>The object, its two arrays and its places in the lists.</summary>
    private const int BytesPerColumn = 200;

    private readonly List<Column> all = [];
    private readonly Dictionary<(int Robot, int Mission), List<Column>> byPair = [];

    public IReadOnlyList<Column> All => all;

    public IReadOnlyList<Column> Of(int robot, int mission) => byPair.GetValueOrDefault((robot, mission)) ?? [];

    /// <summary>Returns the column, or the earlier one that makes it needless.</summary>
    public Column Add(Column column)
    {
        if (!byPair.TryGetValue((column.Robot, column.Mission), out var known))
            byPair[(column.Robot, column.Mission)] = known = [];
        foreach (var earlier in known)
        {
            if (earlier.Dominates(column))
                return earlier;
        }
        budget.Charge(BytesPerColumn + (sizeof(long) * (long)(column.Route?.Length ?? 0)));
        known.Add(column);
        all.Add(column);
        return column;
    }
}
