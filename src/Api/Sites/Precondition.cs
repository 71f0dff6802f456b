using System.Globalization;
using CoGNeRe.Api.Http;
using CoGNeRe.Api.Storage;

namespace CoGNeRe.Api.Sites;

/// <summary>A request's <c>If-Match</c> and <c>If-None-Match</c>. A site's entity tag is its version in quotes.</summary>
internal sealed class Precondition(HttpRequest request)
{
    private readonly string[] match = TagsOf(request, "If-Match");
    private readonly string[] noneMatch = TagsOf(request, "If-None-Match");

    public static string TagOf(long version) => FormattableString.Invariant($"\"{version}\"");

    /// <summary>The 412 that the site calls for, or null if the change may go ahead.</summary>
    public Refusal? Refuse(SiteRow? site)
    {
        string? failed = match.Length > 0 && !Matches(match, site) ? "If-Match"
            : Matches(noneMatch, site) ? "If-None-Match"
            : null;
        string actual = site is null ? "there is no such site" : $"the site's ETag is {TagOf(site.Pin.Version)}";
        return failed is null ? null : new(StatusCodes.Status412PreconditionFailed, $"{failed} does not hold: {actual}.");
    }

    private static bool Matches(string[] tags, SiteRow? site) =>
        site is not null && (tags.Contains("*") || tags.Contains(site.Pin.Version.ToString(CultureInfo.InvariantCulture)));

    /// <summary>
    /// A shell often eats the quotes, and a proxy that compresses marks a tag as weak. Both still mean that version.
    /// </summary>
    private static string[] TagsOf(HttpRequest request, string header) =>
    [
        .. request.Headers[header].ToString().Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .Select(tag => (tag.StartsWith("W/", StringComparison.Ordinal) ? tag[2..] : tag).Trim('"')),
    ];
}
