using System.Runtime.InteropServices;

namespace CoGNeRe.Api.Execution;

/// <summary>Lets requests overtake solvers when every core is busy.</summary>
internal static partial class WorkerPriority
{
    /// <summary>
    /// A third of an ordinary thread's share. More makes answers no quicker, and starves jobs on a shared machine.
    /// </summary>
    private const int Niceness = 5;

    /// <summary>For good, so only for a thread that does nothing but run jobs.</summary>
    public static void LowerThisThread()
    {
        // On Linux, .NET's thread priorities have no effect, and the niceness of "this process" is that of the calling thread.
        // It fails only if the thread is nicer already.
        if (OperatingSystem.IsLinux())
            _ = SetPriority(which: 0, who: 0, Niceness);
        else
            Thread.CurrentThread.Priority = ThreadPriority.BelowNormal;
    }

    [LibraryImport("libc", EntryPoint = "setpriority")]
    private static partial int SetPriority(int which, int who, int niceness);
}
