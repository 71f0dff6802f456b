namespace CoGNeRe.Planning.Graphs;

/// <summary>A sparse matrix, or a weighted graph, built one row at a time in arrays that are kept from use to use.</summary>
internal sealed class SparseRows(Budget budget)
{
    private int[] starts = new int[1];
    private int[] columns = [];
    private double[] weights = [];

    public int RowCount { get; private set; }

    public int EntryCount { get; private set; }

    /// <summary>Where each row begins in <see cref="AllColumns"/>, and then where the last one ends.</summary>
    public ReadOnlySpan<int> Starts => starts.AsSpan(0, RowCount + 1);

    public ReadOnlySpan<int> AllColumns => columns.AsSpan(0, EntryCount);

    public ReadOnlySpan<double> AllWeights => weights.AsSpan(0, EntryCount);

    public ReadOnlySpan<int> Columns(int row) => new(columns, starts[row], starts[row + 1] - starts[row]);

    public ReadOnlySpan<double> Weights(int row) => new(weights, starts[row], starts[row + 1] - starts[row]);

    public void Clear() => (RowCount, EntryCount) = (0, 0);

    public void Add(int column, double weight)
    {
        budget.Grow(ref columns, EntryCount + 1L);
        budget.Grow(ref weights, EntryCount + 1L);
        columns[EntryCount] = column;
        weights[EntryCount++] = weight;
    }

    public void EndRow()
    {
        budget.Grow(ref starts, RowCount + 2L);
        starts[++RowCount] = EntryCount;
    }

    /// <summary>
    /// Becomes the graph with every arc of <paramref name="other"/> reversed. The weights are not carried over.
    /// </summary>
    public void Reverse(SparseRows other)
    {
        (RowCount, EntryCount) = (other.RowCount, other.EntryCount);
        budget.Grow(ref starts, RowCount + 1L);
        budget.Grow(ref columns, EntryCount);
        Adjacency.Invert(other.Starts, other.AllColumns, starts.AsSpan(0, RowCount + 1), columns);
    }

    /// <summary>A row times a vector.</summary>
    public double Dot(int row, ReadOnlySpan<double> vector)
    {
        double sum = 0;
        for (int entry = starts[row], end = starts[row + 1]; entry < end; entry++)
            sum += weights[entry] * vector[columns[entry]];
        return sum;
    }

    /// <summary>Adds a multiple of a row to a vector.</summary>
    public void Spread(int row, double factor, Span<double> vector)
    {
        for (int entry = starts[row], end = starts[row + 1]; entry < end; entry++)
            vector[columns[entry]] += factor * weights[entry];
    }
}
