using System.Diagnostics;

namespace CoGNeRe.Planning.Model;

/// <summary>
/// Has a computing thread offer its core to others several times a millisecond. A low priority is not enough for that: Linux lets
/// a running thread finish its slice, of some milliseconds, before one that has just woken gets the core.
/// </summary>
internal static class Courtesy
{
    private static readonly long Interval = Stopwatch.Frequency / 5000;

    /// <summary>The timestamp of this thread's next offer, or 0 if it makes none.</summary>
    [ThreadStatic]
    private static long next;

    /// <summary>Whether this thread makes offers, which it does whenever it checks a <see cref="Budget"/>.</summary>
    public static bool IsOn
    {
        get => next != 0;
        set => next = value ? Stopwatch.GetTimestamp() + Interval : 0;
    }

    public static void OfferIfDue(long now)
    {
        if (next == 0 || now < next)
            return;
        Thread.Yield();
        // It goes on for as long as it has waited, so that a busy process beside it cannot take every turn.
        long back = Stopwatch.GetTimestamp();
        next = back + Math.Max(Interval, back - now);
    }
}
