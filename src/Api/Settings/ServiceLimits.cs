using CoGNeRe.Planning.Model;
using static System.FormattableString;

namespace CoGNeRe.Api.Settings;

/// <summary>The server's limits on any one computation: a job, a validation, an evaluation or a replanning.</summary>
internal sealed class ServiceLimits
{
    private const double BytesPerMegabyte = 1 << 20;

    private static readonly double DefaultSeconds = new SolveOptions().TimeLimitSeconds;

    private readonly double mostSeconds;

    public ServiceLimits(ServiceSettings settings)
    {
        var limits = settings.Limits;
        mostSeconds = limits.MaxTimeLimitSeconds;
        // The other half is for what jobs are not charged for: garbage, requests, and policies being stored or sent.
        MostMegabytes = limits.MaxMemoryMegabytes
            ?? Math.Floor(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / BytesPerMegabyte / 2);
        ShareMegabytes = MostMegabytes / Math.Max(1, settings.Workers);
        Input = new()
        {
            MaxNestingDepth = limits.MaxNestingDepth,
            MaxGroundActions = limits.MaxGroundActions,
            MaxOutcomesPerAction = limits.MaxOutcomesPerAction,
        };
    }

    public InputLimits Input { get; }

    public double MostMegabytes { get; }

    public double ShareMegabytes { get; }

    /// <summary>Refuses options that ask for more than the server allows, and fills in the limits that they leave open.</summary>
    public SolveOptions Apply(SolveOptions options)
    {
        if (options.TimeLimitSeconds > mostSeconds && options.TimeLimitSeconds != DefaultSeconds)
            throw TooMuch("timeLimitSeconds", options.TimeLimitSeconds, mostSeconds, "MaxTimeLimitSeconds");
        if (options.MemoryLimitMegabytes > MostMegabytes)
            throw TooMuch("memoryLimitMegabytes", options.MemoryLimitMegabytes.Value, MostMegabytes, "MaxMemoryMegabytes");
        return Fit(options);
    }

    /// <summary>Cuts options down to this node's limits. The node that accepted them may have had others.</summary>
    public SolveOptions Fit(SolveOptions options) => options with
    {
        TimeLimitSeconds = Math.Min(options.TimeLimitSeconds, mostSeconds),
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
