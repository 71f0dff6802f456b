namespace CoGNeRe.Api.Settings;

/// <summary>The settings under <c>Cognere:Limits:</c>.</summary>
internal sealed class LimitSettings
{
    public double MaxRequestMegabytes { get; set; } = 128;

    public int MaxNestingDepth { get; set; } = InputLimits.Default.MaxNestingDepth;

    public int MaxGroundActions { get; set; } = InputLimits.Default.MaxGroundActions;

    public int MaxOutcomesPerAction { get; set; } = InputLimits.Default.MaxOutcomesPerAction;

    public double CheckSeconds { get; set; } = 2;

    public double MaxTimeLimitSeconds { get; set; } = 3600;

    public double? MaxMemoryMegabytes { get; set; }

    public int MaxCrashes { get; set; } = 2;

    public int MaxQueuedJobs { get; set; } = 10_000;

    public int MaxOpenStreams { get; set; } = 2000;

    public int SubmitsPerSecond { get; set; } = 5000;

    public int RequestsPerSecond { get; set; } = 50_000;

    public double RetentionHours { get; set; } = 7 * 24;

    public int MaxEndedJobs { get; set; } = 100_000;

    public int MaxSites { get; set; } = 256;

    public double MaxSiteMegabytes { get; set; } = 32;

    public double SiteCacheMegabytes { get; set; } = 256;

    public double MaxSiteHistoryMegabytes { get; set; } = 4096;

    public int MaxObservationsPerBatch { get; set; } = 100_000;

    public int MaxEstimates { get; set; } = 1_000_000;

    public long MaxRequestBytes => (long)(MaxRequestMegabytes * (1 << 20));

    public long MaxSiteBytes => (long)(MaxSiteMegabytes * (1 << 20));

    public long SiteCacheBytes => (long)(SiteCacheMegabytes * (1 << 20));

    public long MaxSiteHistoryBytes => (long)(MaxSiteHistoryMegabytes * (1 << 20));
}
