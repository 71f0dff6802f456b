using CoGNeRe.Api.OpenApi;
using CoGNeRe.Api.Storage;
using CoGNeRe.Planning.Kinds.Maps.Network;

namespace CoGNeRe.Api.Sites;

/// <summary>A stored site in brief.</summary>
/// <param name="Name">The site's name.</param>
/// <param name="Version">Every change raises it. The ETag is this number in quotes.</param>
/// <param name="Format">The format of its map file.</param>
/// <param name="Nodes">How many nodes the map has.</param>
/// <param name="Edges">How many directed edges robots may use while there are no closures.</param>
/// <param name="Warnings">What was odd about the map or its settings.</param>
/// <param name="UpdatedAt">When it last changed.</param>
internal sealed record Site(
    string Name, long Version, string Format, int Nodes, int Edges, IReadOnlyList<string> Warnings, DateTime UpdatedAt)
{
    public static Site Of(SiteRow row)
    {
        var summary = row.Summary;
        return new(
            row.Pin.Name, row.Pin.Version, summary.Format, summary.Nodes, summary.Edges, summary.Warnings,
            DateTimeOffset.FromUnixTimeMilliseconds(row.UpdatedAt).UtcDateTime);
    }
}

/// <summary>All stored sites.</summary>
/// <param name="Items">The sites, by name.</param>
internal sealed record SiteList(IReadOnlyList<Site> Items);

/// <summary>What is closed on a site.</summary>
/// <param name="Edges">Edges, each in one direction.</param>
/// <param name="Nodes">Nodes that no robot may enter. One that is there may leave.</param>
/// <param name="Passages">Passages, doors and lifts.</param>
internal sealed record SiteClosures(
    IReadOnlyList<EdgeNameInput>? Edges = null, IReadOnlyList<string>? Nodes = null, IReadOnlyList<string>? Passages = null)
{
    public static SiteClosures Of(Closures closures) =>
        new([.. closures.Edges.Select(edge => new EdgeNameInput(edge.From, edge.To))], closures.Nodes, closures.Passages);
}

/// <summary>Closures that are in force.</summary>
/// <param name="Name">The site's name.</param>
/// <param name="Version">The version that this change made.</param>
/// <param name="Closures">What is closed now.</param>
internal sealed record ClosuresAnswer(string Name, long Version, SiteClosures Closures);

/// <summary>A batch of observations that has been counted.</summary>
/// <param name="Name">The site's name.</param>
/// <param name="Version">The version that the batch made.</param>
/// <param name="Moves">How many attempts at moves it had.</param>
/// <param name="Checks">How many checks of passages it had.</param>
internal sealed record ObservationsAnswer(string Name, long Version, int Moves, int Checks);
