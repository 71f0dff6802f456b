using System.Text.Json;
using System.Text.Json.Serialization;
using CoGNeRe.Planning.Kinds.Maps.Network;

namespace CoGNeRe.Api.Storage;

/// <summary>
/// All that it takes to rebuild one version of a site from its records. Stored as JSON with each job on the site, so fields may
/// be added but never renamed.
/// </summary>
/// <param name="Name">The site's name.</param>
/// <param name="Version">Its version.</param>
/// <param name="Map">The record of the request that stored its map.</param>
/// <param name="Closures">The record of what is closed.</param>
/// <param name="Checkpoint">The record whose log, up to this version, holds all that was observed.</param>
/// <param name="Time">When the observations are weighed, in milliseconds since 1970 by the database's clock.</param>
internal sealed record SitePin(string Name, long Version, string Map, string Closures, string Checkpoint, long Time);

/// <summary>
/// What can be said of a site without reading its map. Stored as JSON, so fields may be added but never renamed.
/// </summary>
internal sealed record SiteSummary(string Format, int Nodes, int Edges, IReadOnlyList<string> Warnings, double? HalfLifeHours);

/// <summary>A site as it is now.</summary>
/// <param name="Pin">Its latest version, at the time of reading.</param>
/// <param name="LogRoom">The bytes that its log may still take before the next checkpoint.</param>
/// <param name="UpdatedAt">The time of its latest change.</param>
/// <param name="SummaryJson">Its <see cref="Summary"/>, which most readers do not need.</param>
internal sealed record SiteRow(SitePin Pin, long LogRoom, long UpdatedAt, string SummaryJson)
{
    public SiteSummary Summary => JsonSerializer.Deserialize(SummaryJson, SiteJson.Default.SiteSummary)!;

    /// <summary>The site after one more change.</summary>
    public SiteRow Next => this with { Pin = Pin with { Version = Pin.Version + 1 }, UpdatedAt = Pin.Time };
}

/// <summary>The stored site that a job was planned on.</summary>
/// <param name="Name">The site's name.</param>
/// <param name="Version">The version whose figures the job keeps.</param>
internal sealed record JobSite(string Name, long Version);

/// <summary>Closures as they are stored. Fields may be added but never renamed.</summary>
internal sealed record StoredClosures(
    IReadOnlyList<EdgeName> Edges, IReadOnlyList<string> Nodes, IReadOnlyList<string> Passages,
    IReadOnlyList<EdgeName> PassageEdges)
{
    public static byte[] Encode(Closures closures) => JsonSerializer.SerializeToUtf8Bytes(
        new(closures.Edges, closures.Nodes, closures.Passages, closures.PassageEdges), SiteJson.Default.StoredClosures);

    public static Closures Decode(byte[] content)
    {
        var stored = JsonSerializer.Deserialize(content, SiteJson.Default.StoredClosures)!;
        Closures closures = new(stored.Edges, stored.Nodes, stored.Passages) { PassageEdges = stored.PassageEdges };
        return closures.IsEmpty ? Closures.None : closures;
    }
}

/// <summary>The stored form of the parts of a request, as one value.</summary>
internal static class PartsCodec
{
    public static byte[] Encode(IReadOnlyList<RequestPart> parts)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        foreach (var (field, fileName, content) in parts)
        {
            writer.Write(field);
            writer.Write(fileName ?? "");
            writer.Write(content.Length);
            writer.Write(content.Span);
        }
        return bytes.ToArray();
    }

    public static List<RequestPart> Decode(byte[] stored)
    {
        using var reader = new BinaryReader(new MemoryStream(stored));
        var parts = new List<RequestPart>();
        while (reader.BaseStream.Position < stored.Length)
        {
            var (field, fileName) = (reader.ReadString(), reader.ReadString());
            parts.Add(new(field, fileName == "" ? null : fileName, reader.ReadBytes(reader.ReadInt32())));
        }
        return parts;
    }
}

/// <summary>The JSON of what is stored of sites.</summary>
[JsonSourceGenerationOptions(JsonSerializerDefaults.Web)]
[JsonSerializable(typeof(SiteSummary))]
[JsonSerializable(typeof(StoredClosures))]
internal sealed partial class SiteJson : JsonSerializerContext;
