namespace CoGNeRe.Planning.Input;

/// <summary>
/// Watches how much memory one thread takes to read one request. Readers build ordinary objects, from 3 to 30 times the size of
/// the text, so neither a charge for each table nor an estimate from the size would do. They call <see cref="Tick"/> for each
/// token that they read or look at, and the meter asks the runtime now and then.
/// </summary>
/// <param name="report">Is told the bytes taken so far, and throws to stop the reading.</param>
internal sealed class ReadingMeter(Action<long> report) : IDisposable
{
    /// <summary>Measuring takes about a microsecond, and this many tokens take well under a megabyte.</summary>
    private const int TicksPerMeasure = 4096;

    private readonly long allocatedBefore = GC.GetAllocatedBytesForCurrentThread();
    private readonly long heapBefore = GC.GetTotalMemory(forceFullCollection: false);
    private Action<long>? report = report;
    private int ticks;

    public void Tick()
    {
        if (report is null || ++ticks % TicksPerMeasure != 0)
            return;
        // Both figures overstate: the first includes garbage that is long gone, and the second what other threads took.
        long allocated = GC.GetAllocatedBytesForCurrentThread() - allocatedBefore;
        report(Math.Min(allocated, GC.GetTotalMemory(forceFullCollection: false) - heapBefore));
    }

    /// <summary>A problem may keep its syntax tree, and with it the meter, which from here on does nothing.</summary>
    public void Dispose() => report = null;
}
