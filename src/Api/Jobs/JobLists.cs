using CoGNeRe.Api.Storage;

namespace CoGNeRe.Api.Jobs;

/// <summary>One page of jobs.</summary>
/// <param name="Items">The jobs, newest first.</param>
/// <param name="NextCursor">The cursor of the next page, or null on the last one.</param>
internal sealed record JobPage(IReadOnlyList<Job> Items, string? NextCursor);

/// <summary>A job's history.</summary>
/// <param name="Items">The snapshots in order, numbered from 1 without gaps.</param>
internal sealed record SnapshotList(IReadOnlyList<Snapshot> Items);
