using System.Runtime.CompilerServices;
using CoGNeRe.Planning.Model;

namespace CoGNeRe.Planning.Tests.Model;

public class BudgetTests
{
    private const int Megabyte = 1 << 20;

    [Fact]
    public void A_dropped_table_is_collected_before_another_would_take_the_process_past_the_limit()
    {
        var budget = new Budget(double.PositiveInfinity, 16 * Megabyte, CancellationToken.None);
        var dropped = TakeAndDrop(new(budget, CancellationToken.None), 10 * Megabyte);
        budget.Charge(10 * Megabyte);
        Assert.False(dropped.IsAlive);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference TakeAndDrop(Budget budget, int bytes)
    {
        byte[] table = budget.Allocate<byte>(bytes);
        budget.Release(table);
        return new(table);
    }
}
