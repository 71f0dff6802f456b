namespace CoGNeRe.Solvers.Acting;

/// <summary>
/// Runs work for a library caller under a request's limits, and reports meeting one with the framework's exceptions.
/// </summary>
internal static class Limited
{
    public static T Run<T>(SolveOptions options, Func<Budget, T> work, CancellationToken cancellation)
    {
        try
        {
            return work(options.MakeBudget(cancellation));
        }
        catch (BudgetException stop)
        {
            throw stop.What switch
            {
                Exhausted.Time => new TimeoutException("The time limit was met.", stop),
                Exhausted.Memory => new InsufficientMemoryException(stop.Detail ?? "The memory limit was met.", stop),
                _ => new OperationCanceledException(cancellation),
            };
        }
    }
}
