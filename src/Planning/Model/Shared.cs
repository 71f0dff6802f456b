namespace CoGNeRe.Planning.Model;

/// <summary>
/// A value that is built once, by whichever thread needs it first and at that thread's expense. Others wait, but only as
/// long as their own budgets allow. A build that fails keeps nothing.
/// </summary>
internal sealed class Shared<T>
{
    private readonly Lock gate = new();
    private Tuple<T>? built;

    public T Get(Func<Budget, T> build, Budget budget)
    {
        while (!gate.TryEnter(millisecondsTimeout: 1))
            budget.Check();
        var part = new Budget(budget, CancellationToken.None);
        try
        {
            return (built ??= new(build(part))).Item1;
        }
        finally
        {
            if (built is null)
                part.Release(part.ChargedBytes);
            gate.Exit();
        }
    }
}
