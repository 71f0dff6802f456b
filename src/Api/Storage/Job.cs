using System.Text.Json.Serialization;

namespace CoGNeRe.Api.Storage;

/// <summary>A job, without its problem or its policy.</summary>
internal sealed record Job
{
    /// <summary>The job's id.</summary>
    public required string Id { get; init; }

    /// <summary>The label that the request gave.</summary>
    public required string? Name { get; init; }

    /// <summary>Where the job is in its life.</summary>
    public required JobStatus Status { get; init; }

    /// <summary>Why the job ended. Null until it has.</summary>
    public required StopReason? StopReason { get; init; }

    /// <summary>The algorithm in use.</summary>
    public required Algorithm Algorithm { get; init; }

    /// <summary>The objective in force.</summary>
    public required Objective Objective { get; init; }

    /// <summary>For PPDDL, whether actions cost what they declare or 1 each. Otherwise null.</summary>
    public required CostMode? Costs { get; init; }

    /// <summary>Among waiting jobs, workers take the one with the highest priority first.</summary>
    public int Priority { get; init; }

    /// <summary>How often the job was started. More than 1 means that a restart or a crash interrupted it.</summary>
    public required int Attempts { get; init; }

    /// <summary>When the job was accepted.</summary>
    public required DateTime CreatedAt { get; init; }

    /// <summary>When a worker first took the job.</summary>
    public required DateTime? StartedAt { get; init; }

    /// <summary>When the job ended.</summary>
    public required DateTime? FinishedAt { get; init; }

    /// <summary>What was odd about the input, and once the job has ended, about the result.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>What went wrong, if the job failed.</summary>
    public required string? Error { get; init; }

    /// <summary>The latest snapshot. Null until there is a policy.</summary>
    public required Snapshot? Best { get; init; }

    /// <summary>The stored site that the job is on, and the version whose figures it keeps. Left out for other jobs.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public JobSite? Site => SitePin is null ? null : new(SitePin.Name, SitePin.Version);

    [JsonIgnore]
    public SitePin? SitePin { get; init; }

    /// <summary>The job's place in the order of arrival.</summary>
    [JsonIgnore]
    public long Number { get; init; }

    /// <summary>How often a process died while a worker of it had the job.</summary>
    [JsonIgnore]
    public int Crashes { get; init; }

    [JsonIgnore]
    public bool HasEnded => StopReason is not null;

    [JsonIgnore]
    public int LastSequence => Best?.Sequence ?? 0;

    public static string NewId() => Guid.CreateVersion7().ToString("N");

    /// <summary>Whether the text has the form of an id, and so is safe to log and to look up.</summary>
    public static bool IsId(string text) => text.Length == 32 && text.All(char.IsAsciiHexDigitLower);
}

/// <summary>Where a job is in its life. The last three are final.</summary>
internal enum JobStatus
{
    Queued,
    Running,
    Completed,
    Cancelled,
    Failed,
}
