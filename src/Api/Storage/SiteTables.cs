using System.Data.Common;
using CoGNeRe.Planning.Kinds.Maps.Sites;

namespace CoGNeRe.Api.Storage;

/// <summary>
/// The SQL of sites. A site is one row that names three records, which never change: its map, its closures, and a checkpoint. A
/// checkpoint's log starts with all that was observed before it, and goes on with one entry for each later batch. So a job
/// keeps its version by pinning three records, and whatever neither a site nor a job refers to can be erased.
/// </summary>
internal sealed class SiteTables(Session session, string now)
{
    private readonly string columns = $"name, version, map, closures, checkpoint, {now}, log_room, updated_at, summary";

    public async ValueTask<SiteRow?> FindAsync(string name) =>
        (await session.QueryAsync($"SELECT {columns} FROM sites WHERE name = $1", ReadRow, name)).FirstOrDefault();

    /// <summary>Finds a site, and keeps other writers from it until the transaction ends.</summary>
    public async ValueTask<SiteRow?> LockAsync(string name) =>
        (await session.QueryAsync($"UPDATE sites SET version = version WHERE name = $1 RETURNING {columns}", ReadRow, name))
        .FirstOrDefault();

    public async ValueTask<List<SiteRow>> ListAsync() =>
        [.. (await session.QueryAsync($"SELECT {columns} FROM sites", ReadRow))
            .OrderBy(site => site.Pin.Name, StringComparer.Ordinal)];

    /// <summary>
    /// Adds a site at version 0, with no records yet. Null if the name is taken, or there are so many sites already.
    /// </summary>
    public async ValueTask<SiteRow?> AddAsync(string name, int most) => (await session.QueryAsync($"""
        INSERT INTO sites (name, version, map, closures, checkpoint, log_room, updated_at, summary)
        SELECT $1, 0, '', '', '', 0, 0, '' WHERE (SELECT count(*) FROM sites) < $2 ON CONFLICT DO NOTHING RETURNING {columns}
        """, ReadRow, name, most)).FirstOrDefault();

    /// <summary>Stores a change to a locked site, and retires the records that it no longer names.</summary>
    public async ValueTask<SiteRow> UpdateAsync(SiteRow before, SiteRow after)
    {
        var pin = after.Pin;
        await session.ExecuteAsync("""
            UPDATE sites SET version = $2, map = $3, closures = $4, checkpoint = $5, log_room = $6, updated_at = $7, summary = $8
            WHERE name = $1
            """, pin.Name, pin.Version, pin.Map, pin.Closures, pin.Checkpoint, after.LogRoom, after.UpdatedAt, after.SummaryJson);
        await RetireAsync(RecordsOf(before.Pin).Except(RecordsOf(pin)));
        return after;
    }

    public async ValueTask DeleteAsync(SiteRow site)
    {
        await session.ExecuteAsync("DELETE FROM sites WHERE name = $1", site.Pin.Name);
        await RetireAsync(RecordsOf(site.Pin));
    }

    /// <summary>Stores a record, and returns its id.</summary>
    public async ValueTask<string> AddRecordAsync(byte[] content)
    {
        string id = Guid.CreateVersion7().ToString("N");
        await session.ExecuteAsync(
            "INSERT INTO site_records (id, bytes, content) VALUES ($1, $2, $3)", id, content.Length, content);
        return id;
    }

    /// <summary>Null if the record has been erased.</summary>
    public async ValueTask<byte[]?> RecordAsync(string id) =>
        (await session.QueryAsync("SELECT content FROM site_records WHERE id = $1", row => (byte[])row[0], id)).FirstOrDefault();

    public ValueTask<int> AppendAsync(string checkpoint, long version, TallyBatch batch) => session.ExecuteAsync(
        "INSERT INTO site_log (checkpoint, version, observed_at, content) VALUES ($1, $2, $3, $4)",
        checkpoint, version, batch.At, batch.Content);

    /// <summary>The log of a version, from the entry that follows an earlier version.</summary>
    public ValueTask<List<TallyBatch>> LogAsync(SitePin pin, long after = 0) => session.QueryAsync(
        "SELECT observed_at, content FROM site_log WHERE checkpoint = $1 AND version > $2 AND version <= $3 ORDER BY version",
        row => new TallyBatch(row.GetInt64(0), (byte[])row[1]), pin.Checkpoint, after, pin.Version);

    /// <summary>
    /// The batch that was stored under a key, with the version that it made. The fingerprint is null if there is none.
    /// </summary>
    public async ValueTask<(byte[]? Fingerprint, long Version)> FindKeyAsync(string site, string key) =>
        (await session.QueryAsync(
            "SELECT fingerprint, version FROM site_keys WHERE site = $1 AND idempotency_key = $2",
            row => ((byte[]?)row[0], row.GetInt64(1)), site, key)).FirstOrDefault();

    /// <summary>Stores the key of the batch that made a version, and forgets those that are too many versions older.</summary>
    public async ValueTask AddKeyAsync(SitePin pin, Idempotency idempotency, int kept)
    {
        await session.ExecuteAsync(
            "INSERT INTO site_keys (site, idempotency_key, fingerprint, version) VALUES ($1, $2, $3, $4)",
            pin.Name, idempotency.Key, idempotency.Fingerprint, pin.Version);
        if (pin.Version > kept)
            await session.ExecuteAsync("DELETE FROM site_keys WHERE site = $1 AND version <= $2", pin.Name, pin.Version - kept);
    }

    /// <summary>Keeps the records of a version for as long as a job is kept.</summary>
    /// <exception cref="StorageException">They have been erased since the job's request was read.</exception>
    public async ValueTask PinAsync(string job, SitePin pin)
    {
        int pinned = await session.ExecuteAsync(
            "INSERT INTO job_pins (job, record) SELECT $1, id FROM site_records WHERE id IN ($2, $3, $4)",
            job, pin.Map, pin.Closures, pin.Checkpoint);
        if (pinned < RecordsOf(pin).Length)
            throw Gone();
    }

    /// <summary>The records that were retired at least so long ago, and that no job pins.</summary>
    public ValueTask<List<string>> UnusedRecordsAsync(TimeSpan age) => session.QueryAsync($"""
        SELECT id FROM site_records
        WHERE retired_at <= (SELECT {now} - $1) AND NOT EXISTS (SELECT 1 FROM job_pins WHERE record = site_records.id)
        """, row => row.GetString(0), (long)age.TotalMilliseconds);

    public ValueTask<int> EraseUnlessPinnedAsync(string record) => session.ExecuteAsync(
        "DELETE FROM site_records WHERE id = $1 AND NOT EXISTS (SELECT 1 FROM job_pins WHERE record = $1)", record);

    /// <summary>The retired records that are left over when the newest ones fill so many bytes.</summary>
    public ValueTask<List<string>> RecordsBeyondAsync(long bytes) => session.QueryAsync("""
        SELECT id FROM (
          SELECT id, sum(bytes) OVER (ORDER BY retired_at DESC, id DESC) AS filled FROM site_records WHERE retired_at IS NOT NULL
        ) AS history WHERE filled > $1
        """, row => row.GetString(0), bytes);

    /// <summary>Erases some of the ended jobs that pin a record, and says how many.</summary>
    public ValueTask<int> EraseEndedJobsAsync(string record, int batch) => session.ExecuteAsync("""
        DELETE FROM jobs WHERE id IN (
          SELECT job FROM job_pins JOIN jobs ON jobs.id = job WHERE record = $1 AND finished_at IS NOT NULL LIMIT $2)
        """, record, batch);

    /// <summary>For a reader that was held up for so long that the version which it had found has been erased.</summary>
    public static StorageException Gone() => new("The site changed while the request was being read. Send it again.");

    public static string[] RecordsOf(SitePin pin) => [pin.Map, pin.Closures, pin.Checkpoint];

    private static SiteRow ReadRow(DbDataReader row) => new(
        new(row.GetString(0), row.GetInt64(1), row.GetString(2), row.GetString(3), row.GetString(4), row.GetInt64(5)),
        row.GetInt64(6), row.GetInt64(7), row.GetString(8));

    private async ValueTask RetireAsync(IEnumerable<string> records)
    {
        foreach (string record in records)
        {
            await session.ExecuteAsync($"""
                UPDATE site_records SET retired_at = {now},
                  bytes = bytes + (SELECT coalesce(sum(length(content)), 0) FROM site_log WHERE checkpoint = $1)
                WHERE id = $1
                """, record);
        }
    }
}
