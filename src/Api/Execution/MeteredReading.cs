using CoGNeRe.Api.Settings;
using CoGNeRe.Planning.Input;

namespace CoGNeRe.Api.Execution;

/// <summary>A request takes more memory to read than the server allows.</summary>
internal sealed class TooLargeException(double megabytes) : Exception(
    FormattableString.Invariant($"Reading the request takes more than {megabytes:0.#} MiB (Limits:MaxMemoryMegabytes)."));

/// <summary>Reads what a client has sent within the server's memory limit.</summary>
internal static class MeteredReading
{
    /// <param name="limits">The server's limits.</param>
    /// <param name="parts">What was sent, which counts too.</param>
    /// <param name="read">Reads on this thread, under the limits that it is given.</param>
    /// <param name="stop">Stops the reading.</param>
    /// <exception cref="TooLargeException">It takes too much.</exception>
    public static T Read<T>(
        this ServiceLimits limits, IReadOnlyList<RequestPart> parts, Func<InputLimits, T> read, CancellationToken stop)
    {
        long room = limits.MostBytes - SizeOf(parts);
        using var meter = new ReadingMeter(taken =>
        {
            stop.ThrowIfCancellationRequested();
            if (taken > room)
                throw new TooLargeException(limits.MostMegabytes);
        });
        return read(limits.Input with { Meter = meter });
    }

    public static long SizeOf(IReadOnlyList<RequestPart> parts) => parts.Sum(part => (long)part.Content.Length);
}
