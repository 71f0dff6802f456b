using CoGNeRe.Planning.Model;
using static System.FormattableString;

namespace CoGNeRe.Api.Settings;

/// <summary>The server's limits on any one computation: a job, a validation, an evaluation or a replanning.</summary>
/// <param name="Input">The limits on a request's size.</param>
/// <param name="MostSeconds">The longest time limit.</param>
/// <param name="MostMegabytes">The highest memory limit.</param>
/// <param name="ShareMegabytes">The memory limit of a request that names none.</param>
internal sealed record ServiceLimits(InputLimits Input, double MostSeconds, double MostMegabytes, double ShareMegabytes)
{
    private const double BytesPerMegabyte = 1 << 20;

    private static readonly double DefaultSeconds = new SolveOptions().TimeLimitSeconds;

    public long MostBytes => (long)(MostMegabytes * BytesPerMegabyte);

    /// <summary>The heap of a process that runs one job: the highest limit, and some room for garbage and the runtime.</summary>
    public long HeapBytesForOneJob => MostBytes + (256 << 20);

    public static ServiceLimits Of(ServiceSettings settings)
    {
        var limits = settings.Limits;
        // The other half is for what jobs are not charged for: requests, and policies being stored or sent.
        double most = limits.MaxMemoryMegabytes
            ?? Math.Floor(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / BytesPerMegabyte / 2);
        var input = new InputLimits
        {
            MaxNestingDepth = limits.MaxNestingDepth,
            MaxGroundActions = limits.MaxGroundActions,
            MaxOutcomesPerAction = limits.MaxOutcomesPerAction,
        };
        return new(input, limits.MaxTimeLimitSeconds, most, most / Math.Max(1, settings.Workers));
    }

    /// <summary>Refuses options that ask for more than the server allows, and fills in the limits that they leave open.</summary>
    public SolveOptions Apply(SolveOptions options)
    {
        if (options.TimeLimitSeconds > MostSeconds && options.TimeLimitSeconds != DefaultSeconds)
            throw TooMuch("timeLimitSeconds", options.TimeLimitSeconds, MostSeconds, "MaxTimeLimitSeconds");
        if (options.MemoryLimitMegabytes > MostMegabytes)
            throw TooMuch("memoryLimitMegabytes", options.MemoryLimitMegabytes.Value, MostMegabytes, "MaxMemoryMegabytes");
        return Fit(options);
    }

    /// <summary>Cuts options down to this node's limits. The node that accepted them may have had others.</summary>
    public SolveOptions Fit(SolveOptions options) => options with
    {
        TimeLimitSeconds = Math.Min(options.TimeLimitSeconds, MostSeconds),
        MemoryLimitMegabytes = Math.Min(options.MemoryLimitMegabytes ?? ShareMegabytes, MostMegabytes),
        Threads = options.Threads is { } threads ? Math.Min(threads, Environment.ProcessorCount) : null,
    };

    public Budget BudgetFor(SolveOptions options, CancellationToken cancellation)
    {
        options = Fit(options);
        return new(options.TimeLimitSeconds, (long)(options.MemoryLimitMegabytes!.Value * BytesPerMegabyte), cancellation);
    }

    private static InputException TooMuch(string option, double asked, double most, string setting) =>
        new(Invariant($"options.{option}: {asked} is more than this server allows, which is {most} (Limits:{setting})."));
}
