using System.Security.Cryptography;
using System.Text.Json;
using CoGNeRe.Api.Execution;
using CoGNeRe.Api.Execution.Sites;
using CoGNeRe.Api.Http;
using CoGNeRe.Api.Settings;
using CoGNeRe.Api.Storage;
using CoGNeRe.Planning.Input;
using CoGNeRe.Planning.Kinds.Maps.Network;
using CoGNeRe.Planning.Kinds.Maps.Sites;
using CoGNeRe.Solvers.Requests;
using static CoGNeRe.Planning.Input.NearestNames;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace CoGNeRe.Api.Sites;

/// <summary>
/// What clients can do to a site: store it, close parts of it, report on it and erase it. Each change is one transaction that
/// starts by locking the site's row, so changes from all nodes take effect one after another, each whole.
/// </summary>
internal sealed partial class SiteService(
    SiteStore store, SiteLibrary library, RequestChecker checker, ServiceSettings settings, ServiceLimits limits,
    ILogger<SiteService> log)
{
    /// <summary>The idempotency keys of this many of a site's latest versions are kept.</summary>
    public const int KeptKeys = 100_000;

    /// <summary>
    /// A log may grow to this many times its checkpoint. That bounds what a job pins and what a node must replay, and makes
    /// writing checkpoints cost less than writing the batches did.
    /// </summary>
    private const int LogPerCheckpoint = 2;

    /// <summary>Spares a site that has seen little from a checkpoint every few batches.</summary>
    private const int LeastLogBytes = 1 << 16;

    /// <summary>
    /// What a row of the log counts for besides its content, so that many tiny batches lead to a checkpoint too.
    /// </summary>
    private const int BytesPerLogRow = 256;

    private delegate T BodyReader<T>(ref JsonCursor json, MoveTable site);

    public async Task<SiteRow> GetAsync(string name) => await library.FindAsync(name) ?? throw await NoSiteAsync(name);

    /// <summary>Stores a site, or a new map for one. Also returns warnings about this change alone.</summary>
    public async Task<(SiteRow Site, string[] Warnings)> PutAsync(
        string name, IReadOnlyList<RequestPart> parts, Precondition precondition, CancellationToken aborted)
    {
        if (parts.Sum(part => (long)part.Content.Length) > settings.Limits.MaxSiteBytes)
            throw TooLarge($"The site is larger than {settings.Limits.MaxSiteMegabytes} MiB (Limits:MaxSiteMegabytes).");
        var definition = await checker.RunAsync(
            parts, stop => limits.Read(parts, input => Check(SiteDefinition.Read(parts, input)), stop), aborted);
        byte[] content = PartsCodec.Encode(parts);
        await store.RequireRoomAsync(content.Length);

        string[] warnings = [];
        var stored = await CommitAsync(async tables =>
        {
            var site = await tables.LockAsync(name);
            if (precondition.Refuse(site) is { } refusal)
                return refusal;
            // Another node may add the site first, and then this request replaces its map.
            if (site is null && (site = await tables.AddAsync(name, settings.Limits.MaxSites)) is null)
            {
                if ((site = await tables.LockAsync(name)) is null)
                    return Full();
                if (precondition.Refuse(site) is { } late)
                    return late;
            }
            (var next, warnings) = await CarryOverAsync(tables, site, definition);
            string record = await tables.AddRecordAsync(content);
            return await tables.UpdateAsync(site, next with { Pin = next.Pin with { Map = record } });
        });
        library.Remember(stored.Pin, definition);
        LogStored(name, stored.Pin.Version);
        return (stored, warnings);
    }

    public async Task DeleteAsync(string name, Precondition precondition)
    {
        await GetAsync(name);
        await CommitAsync(async tables =>
        {
            if (await tables.LockAsync(name) is not { } site)
                return NoSite(name);
            if (precondition.Refuse(site) is { } refusal)
                return refusal;
            await tables.DeleteAsync(site);
            return site;
        });
        LogErased(name);
    }

    public async Task<(SiteRow Site, Closures Closures)> CloseAsync(
        string name, ReadOnlyMemory<byte> body, Precondition precondition)
    {
        var (stored, closed) = await ChangeAsync(name, body, ClosuresJson.Read, async (tables, site, _, closures) =>
        {
            if (precondition.Refuse(site) is { } refusal)
                return refusal;
            var next = site.Next;
            string record = await tables.AddRecordAsync(StoredClosures.Encode(closures));
            return await tables.UpdateAsync(site, next with { Pin = next.Pin with { Closures = record } });
        });
        LogClosed(name, stored.Pin.Version, closed.Edges.Count, closed.Nodes.Count, closed.Passages.Count);
        return (stored, closed);
    }

    /// <summary>Counts a batch, unless it was counted under this key before. Returns the version that it made.</summary>
    public async Task<(long Version, Observations Batch)> ObserveAsync(string name, ReadOnlyMemory<byte> body, string? key)
    {
        await store.RequireRoomAsync(body.Length);
        var idempotency = key is null ? null : new Idempotency(key, SHA256.HashData(body.Span));
        var (stored, counted) = await ChangeAsync(name, body, ReadBatch, async (tables, site, map, batch) =>
        {
            if (idempotency is not null && await tables.FindKeyAsync(name, idempotency.Key) is ({ } fingerprint, var version))
            {
                return fingerprint.AsSpan().SequenceEqual(idempotency.Fingerprint)
                    ? site with { Pin = site.Pin with { Version = version } }
                    : new Refusal(Status409Conflict, $"This Idempotency-Key was used for another batch, in version {version}.");
            }
            if (batch.Moves + batch.Checks == 0)
                return site;

            var next = site.Next with { LogRoom = site.LogRoom - batch.Tallies.Length - BytesPerLogRow };
            var entry = new TallyBatch(site.Pin.Time, batch.Tallies);
            if (next.LogRoom >= 0)
            {
                await tables.AppendAsync(site.Pin.Checkpoint, next.Pin.Version, entry);
            }
            else
            {
                var observed = new Experience(map.Table, map.Rule).With([.. await tables.LogAsync(site.Pin), entry]);
                next = await CheckpointAsync(tables, next, observed);
            }
            if (idempotency is not null)
                await tables.AddKeyAsync(next.Pin, idempotency, KeptKeys);
            return await tables.UpdateAsync(site, next);
        });
        return (stored.Pin.Version, counted);
    }

    private static Refusal TooLarge(string detail) => new(Status413PayloadTooLarge, detail);

    private static Refusal NoSite(string name, string hint = "") =>
        new(Status404NotFound, $"There is no site {Quote(name)}.{hint}");

    /// <summary>
    /// The site's next version on a new map, with the closures and observations for which that map has a place.
    /// </summary>
    private static async Task<(SiteRow Next, string[] Warnings)> CarryOverAsync(
        SiteTables tables, SiteRow site, SiteDefinition definition)
    {
        var map = definition.Map;
        bool isNew = site.Pin.Version == 0;
        var closed = isNew ? Closures.None : StoredClosures.Decode((await tables.RecordAsync(site.Pin.Closures))!);
        var kept = closed.On(map.Table);
        // Until now the observations have faded at the earlier map's pace.
        var observed = new Experience(map.Table, new(HalfLifeHours: isNew ? null : site.Summary.HalfLifeHours))
            .With(await tables.LogAsync(site.Pin));
        var table = map.Table;
        var summary = new SiteSummary(
            table.Graph.FormatName, table.Graph.Nodes.Count, table.OpenCount, definition.Warnings, map.Rule.HalfLifeHours);
        var next = await CheckpointAsync(tables, site.Next, observed);
        next = next with
        {
            Pin = next.Pin with { Closures = await tables.AddRecordAsync(StoredClosures.Encode(kept)) },
            SummaryJson = JsonSerializer.Serialize(summary, SiteJson.Default.SiteSummary),
        };

        string[] dropped =
        [
            .. closed.Edges.Except(kept.Edges).Select(edge => $"the edge from {Quote(edge.From)} to {Quote(edge.To)}"),
            .. closed.Nodes.Except(kept.Nodes).Select(node => $"the node {Quote(node)}"),
            .. closed.Passages.Except(kept.Passages).Select(passage => $"the passage {Quote(passage)}"),
        ];
        string some = string.Join(", ", dropped.Take(5)) + (dropped.Length > 5 ? $" and {dropped.Length - 5} more" : "");
        return (next, dropped.Length == 0 ? [] : [$"The new map has no place for these closures, so they end: {some}."]);
    }

    /// <summary>Starts a new log, whose first entry holds all that has been observed up to and with this version.</summary>
    private static async Task<SiteRow> CheckpointAsync(SiteTables tables, SiteRow site, Experience observed)
    {
        var all = observed.Checkpoint(site.Pin.Time);
        string checkpoint = await tables.AddRecordAsync([]);
        await tables.AppendAsync(checkpoint, site.Pin.Version, all);
        return site with
        {
            Pin = site.Pin with { Checkpoint = checkpoint },
            LogRoom = Math.Max(LeastLogBytes, LogPerCheckpoint * (long)all.Content.Length),
        };
    }

    private async Task<Refusal> NoSiteAsync(string name) => NoSite(name, await library.SuggestAsync(name));

    private Refusal Full() =>
        new(Status409Conflict, $"There are {settings.Limits.MaxSites} sites already (Limits:MaxSites). Delete one first.");

    private SiteDefinition Check(SiteDefinition definition)
    {
        RequestChecks.Check(definition.Options);
        limits.Apply(definition.Options);
        long bytes = definition.Map.Bytes + definition.Map.MostBytesPerVersion;
        return bytes <= settings.Limits.SiteCacheBytes ? definition : throw TooLarge(
            $"The site would take {(bytes >> 20) + 1} MiB of memory, and all sites together may take " +
            $"{settings.Limits.SiteCacheMegabytes} (Limits:SiteCacheMegabytes).");
    }

    private Observations ReadBatch(ref JsonCursor json, MoveTable site)
    {
        int most = settings.Limits.MaxObservationsPerBatch;
        return Observations.Read(ref json, site) is var batch && batch.Moves + batch.Checks <= most
            ? batch
            : throw TooLarge($"The batch has more than {most} moves and checks (Limits:MaxObservationsPerBatch).");
    }

    /// <summary>
    /// Reads a body against a site's map, and makes a change with it. If the map is replaced in between, it starts again.
    /// </summary>
    private async Task<(SiteRow Site, T Body)> ChangeAsync<T>(
        string name, ReadOnlyMemory<byte> body, BodyReader<T> read,
        Func<SiteTables, SiteRow, SiteMap, T, ValueTask<Outcome>> change)
    {
        while (true)
        {
            var seen = (await GetAsync(name)).Pin;
            var map = (await library.DefinitionAsync(seen)).Map;
            var value = Read(map.Table);
            var outcome = await store.WriteAsync(async tables =>
                await tables.LockAsync(name) is { } site && site.Pin.Map == seen.Map
                    ? await change(tables, site, map, value)
                    : null);
            if (outcome is not null)
                return (outcome.Site, value);
        }

        T Read(MoveTable table)
        {
            var json = new JsonCursor(JsonText.Clean(body, "request").Span, null, limits.Input);
            var value = read(ref json, table);
            json.End();
            return value;
        }
    }

    private async Task<SiteRow> CommitAsync(Func<SiteTables, ValueTask<Outcome>> change) => (await store.WriteAsync(change)).Site;

    [LoggerMessage(LogLevel.Information, "Site {Site} stored, version {Version}")]
    private partial void LogStored(string site, long version);

    [LoggerMessage(
        LogLevel.Information, "Site {Site}, version {Version}: {Edges} edges, {Nodes} nodes and {Passages} passages are closed")]
    private partial void LogClosed(string site, long version, int edges, int nodes, int passages);

    [LoggerMessage(LogLevel.Information, "Site {Site} erased")]
    private partial void LogErased(string site);

    /// <summary>The site after a transaction, or the refusal to throw once the transaction is over.</summary>
    private sealed class Outcome(SiteRow? site, Refusal? refusal)
    {
        public SiteRow Site => site ?? throw refusal!;

        public static implicit operator Outcome(SiteRow site) => new(site, null);

        public static implicit operator Outcome(Refusal refusal) => new(null, refusal);
    }
}
