namespace CoGNeRe.Solvers.Scheduling;

/// <summary>
/// Counts the threads of this process that are solving, so that a solve takes a second core only while one is idle.
/// </summary>
internal sealed class Cores : IDisposable
{
    private static int taken;

    private Cores() => Interlocked.Increment(ref taken);

    /// <summary>How many cores no solve is using. Negative when more are solving than there are cores.</summary>
    public static int Idle => Environment.ProcessorCount - Volatile.Read(ref taken);

    public static Cores Take() => new();

    public void Dispose() => Interlocked.Decrement(ref taken);
}
