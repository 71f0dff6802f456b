namespace CoGNeRe.Api.Execution;

/// <summary>Makes up for the pool threads that blocking work occupies.</summary>
internal static class SpareThreads
{
    private static readonly Lock Gate = new();

    /// <summary>Changes how many threads the pool starts without delay. It starts them only when they are needed.</summary>
    public static void Add(int count)
    {
        lock (Gate)
        {
            ThreadPool.GetMinThreads(out int workers, out int io);
            ThreadPool.SetMinThreads(workers + count, io);
        }
    }
}
