using CoGNeRe.Planning.Graphs;
using CoGNeRe.Solvers.Algorithms.Thesis.Pricing;
using CoGNeRe.Solvers.Lp;

namespace CoGNeRe.Solvers.Algorithms.Thesis;

/// <summary>
/// The rows that keep the flows on a choice's arcs in the ratio of their probabilities (thesis 5.2). A choice gets its
/// rows when a column first takes it. Each row is multiplied out so that no entry is larger than 1.
/// </summary>
internal sealed class RegroupingRows(Determinisation graph, Regrouping form, LinearProgram program)
{
    private const int Absent = -1;

    /// <summary>For each arc that has rows, its entries in them.</summary>
    private readonly SparseRows entries = new(graph.Space.Budget);
    private readonly List<int> arcs = [];
    private int[] places = [];

    /// <summary>Makes a choice's rows, unless it has them or needs none. Returns whether it did.</summary>
    public bool Ensure(ChoiceId choice)
    {
        var range = graph.Of(choice);
        graph.Space.Budget.Grow(ref places, range.End, Absent);
        if (range.Count == 1 || places[range.First] != Absent)
            return false;

        int firstRow = program.RowCount, hub = range.First;
        for (int row = form == Regrouping.OneAgainstAll ? 0 : 1; row < range.Count; row++)
            program.AddRow(0, 0);
        for (int arc = range.First; arc < range.End; arc++)
            hub = P(arc) > P(hub) ? arc : hub;
        for (int arc = range.First; arc < range.End; arc++)
        {
            graph.Space.Budget.Check();
            if (form == Regrouping.OneAgainstAll)
                OneAgainstAll(range, arc, firstRow);
            else if (form == Regrouping.HubAndSpoke)
                HubAndSpoke(range, arc, firstRow, hub);
            else
                Chain(range, arc, firstRow);
            places[arc] = arcs.Count;
            arcs.Add(arc);
            entries.EndRow();
        }
        return true;
    }

    /// <summary>Adds the entries of one unit of flow on an arc to the column under construction.</summary>
    public void AddEntries(int arc)
    {
        if (places[arc] == Absent)
            return;
        var rows = entries.Columns(places[arc]);
        for (int i = 0; i < rows.Length; i++)
            program.AddEntry(rows[i], entries.Weights(places[arc])[i]);
    }

    /// <summary>
    /// Gives each arc its part of −Aᵀy, where y is <paramref name="duals"/> divided by <paramref name="unit"/>.
    /// </summary>
    public void SetTolls(Prices prices, ReadOnlySpan<double> duals, double unit)
    {
        for (int place = 0; place < arcs.Count; place++)
            prices.SetToll(arcs[place], -entries.Dot(place, duals) / unit);
    }

    /// <summary>yᵢ − pᵢ Σ y = 0 for each outcome i.</summary>
    private void OneAgainstAll(ArcRange range, int arc, int firstRow)
    {
        // 1 − p is taken as the sum of the others, which keeps its digits when p is nearly 1.
        double others = 0;
        for (int other = range.First; other < range.End; other++)
        {
            if (other == arc)
                continue;
            entries.Add(firstRow + other - range.First, -P(other));
            others += P(other);
        }
        entries.Add(firstRow + arc - range.First, others);
    }

    /// <summary>yᵢ − (pᵢ / pₕ) yₕ = 0 for each outcome i but the hub h, which is the likeliest.</summary>
    private void HubAndSpoke(ArcRange range, int arc, int firstRow, int hub)
    {
        int RowOf(int spoke) => firstRow + spoke - range.First - (spoke > hub ? 1 : 0);
        if (arc != hub)
        {
            entries.Add(RowOf(arc), 1);
            return;
        }
        for (int spoke = range.First; spoke < range.End; spoke++)
        {
            if (spoke != hub)
                entries.Add(RowOf(spoke), -P(spoke) / P(hub));
        }
    }

    /// <summary>pᵢ₊₁ yᵢ − pᵢ yᵢ₊₁ = 0 for each outcome i but the last.</summary>
    private void Chain(ArcRange range, int arc, int firstRow)
    {
        int row = firstRow + arc - range.First;
        if (arc > range.First)
            entries.Add(row - 1, -P(arc - 1) / Math.Max(P(arc - 1), P(arc)));
        if (arc + 1 < range.End)
            entries.Add(row, P(arc + 1) / Math.Max(P(arc), P(arc + 1)));
    }

    private double P(int arc) => graph[arc].Probability;
}
