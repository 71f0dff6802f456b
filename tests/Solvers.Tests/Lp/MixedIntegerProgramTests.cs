using CoGNeRe.Planning.Model;
using CoGNeRe.Solvers.Lp;

namespace CoGNeRe.Solvers.Tests;

public class MixedIntegerProgramTests
{
    [Fact]
    public void A_knapsack_is_solved_in_whole_numbers()
    {
        using var mip = new MixedIntegerProgram(Budget.Unlimited, new());
        int row = mip.Model.AddRow(0, 10);
        foreach (var (weight, value) in new[] { (6, 9), (5, 6), (5, 6) })
        {
            mip.Model.AddEntry(row, weight);
            mip.RequireWhole(mip.Model.EndColumn(-value, upper: 1));
        }
        var watch = new Watch(() => { });
        Assert.True(mip.Solve(new HashSet<int> { 0 }, watch));
        Assert.Equal([0, 1, 1], watch.Values.Select(value => Math.Round(value)));
        Assert.Equal(-12, watch.Bound, 1e-6);
    }

    [Fact]
    public void A_cancel_ends_a_run_that_would_go_on_for_hours()
    {
        using var cancel = new CancellationTokenSource();
        int calls = 0;
        var watch = new Watch(() => (++calls == 200 ? cancel : null)?.Cancel());
        Assert.Equal(Exhausted.Cancelled, StopOfMarketSplit(new(double.PositiveInfinity, long.MaxValue, cancel.Token), watch));
    }

    [Fact]
    public void So_does_the_time_limit() =>
        Assert.Equal(Exhausted.Time, StopOfMarketSplit(new(0.2, long.MaxValue, CancellationToken.None), new(() => { })));

    /// <summary>Cornuéjols and Dawande's market split problem, which is small and very hard for branch and bound.</summary>
    private static Exhausted StopOfMarketSplit(Budget budget, Watch watch) => Assert.Throws<BudgetException>(() =>
    {
        var random = new Random(1);
        using var mip = new MixedIntegerProgram(budget, new());
        int[] rows = [.. Enumerable.Range(0, 7).Select(_ => mip.Model.AddRow(1500, 1500))];
        for (int column = 0; column < 60; column++)
        {
            Array.ForEach(rows, row => mip.Model.AddEntry(row, random.Next(1, 100)));
            mip.RequireWhole(mip.Model.EndColumn(0, upper: 1));
        }
        mip.Solve(null, watch);
    }).What;

    private sealed class Watch(Action onBound) : IMipObserver
    {
        public double[] Values { get; private set; }

        public double Bound { get; private set; }

        public void Improve(ReadOnlySpan<double> values, double cost) => Values = values.ToArray();

        public bool Continue(double bound)
        {
            Bound = bound;
            onBound();
            return true;
        }
    }
}
