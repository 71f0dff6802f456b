using System.Runtime.InteropServices;

namespace CoGNeRe.Api.Execution;

/// <summary>
/// Lets requests overtake a thread that computes for long, while that thread keeps its full share of the processor. Since 6.12,
/// Linux lets a thread ask for a longer time slice, and a waking thread with a shorter one then gets the core at once. A lower
/// priority, or yielding, would give the share away to any busy process. Elsewhere this does nothing: Windows and macOS favour
/// waking threads by themselves.
/// </summary>
internal sealed partial class SolverThread : IDisposable
{
    /// <summary>The longest that the kernel grants. The further it is from a request's, the more often that goes first.</summary>
    private const ulong LongSliceNanoseconds = 100_000_000;

    /// <summary>SCHED_FLAG_RESET_ON_FORK. A pool thread that this one happens to start must not inherit the long slice.</summary>
    private const ulong ResetOnFork = 1;

    /// <summary>SCHED_OTHER, the ordinary policy. An operator who has chosen another one keeps it.</summary>
    private const uint OrdinaryPolicy = 0;

    /// <summary>The numbers of the system calls, since glibc has wrapped the last two only since 2.41.</summary>
    private static readonly (nint ThreadId, nint Set, nint Get)? Calls = !OperatingSystem.IsLinux()
        ? null
        : RuntimeInformation.ProcessArchitecture switch
        {
            Architecture.X64 => (186, 314, 315),
            Architecture.Arm64 => (178, 274, 275),
            _ => null,
        };

    private readonly Lock gate = new();
    private readonly Timer timer;
    private readonly nint id;
    private bool isLong, isOver;

    /// <summary>
    /// Work that begins on the calling thread. It counts as long from the end of a first time slice until disposal.
    /// </summary>
    public unsafe SolverThread()
    {
        id = Calls is { } calls ? SystemCall(calls.ThreadId, 0, null, 0, 0) : 0;
        timer = new(_ => BecomeLong(), null, TimeSlices.First, Timeout.InfiniteTimeSpan);
    }

    public void Dispose()
    {
        timer.Dispose();
        lock (gate)
        {
            isOver = true;
            if (isLong)
                SetSlice(0);
        }
    }

    [LibraryImport("libc", EntryPoint = "syscall")]
    private static unsafe partial nint SystemCall(nint number, nint thread, Attributes* attributes, nint third, nint fourth);

    private void BecomeLong()
    {
        lock (gate)
        {
            isLong = !isOver;
            if (isLong)
                SetSlice(LongSliceNanoseconds);
        }
    }

    /// <summary>0 is the kernel's default. A refusal, as by a sandbox, only leaves requests a little slower.</summary>
    private unsafe void SetSlice(ulong nanoseconds)
    {
        var attributes = default(Attributes);
        if (Calls is not { } calls || SystemCall(calls.Get, id, &attributes, sizeof(Attributes), 0) != 0
            || attributes.Policy != OrdinaryPolicy)
        {
            return;
        }
        (attributes.Runtime, attributes.Flags) = (nanoseconds, ResetOnFork);
        _ = SystemCall(calls.Set, id, &attributes, 0, 0);
    }

    /// <summary>The kernel's <c>struct sched_attr</c>, in its first version.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 48)]
    private struct Attributes
    {
        [FieldOffset(4)]
        public uint Policy;

        [FieldOffset(8)]
        public ulong Flags;

        [FieldOffset(24)]
        public ulong Runtime;
    }
}
