using CoGNeRe.Planning.Kinds.Maps.Graph;
using CoGNeRe.Planning.Kinds.Maps.Network;
using CoGNeRe.Planning.Kinds.Maps.Sites;
using CoGNeRe.Solvers.Requests;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Api.Execution.Sites;

/// <summary>
/// The stored sites, for the reading of one request. It notes which version the request used. Looking a site up blocks, as
/// reading a request does anyway.
/// </summary>
internal sealed class SiteLookup : IServiceProvider, ISiteLookup, IOptionDefaults
{
    private readonly Func<string, string, Task<OpenSite>> open;

    private SiteLookup(Func<string, string, Task<OpenSite>> open) => this.open = open;

    /// <summary>Null unless the request has named a site.</summary>
    public OpenSite? Used { get; private set; }

    SolveOptions? IOptionDefaults.Options => Used?.Options;

    /// <summary>For a new request, which gets the site as it is now.</summary>
    public static SiteLookup Latest(SiteLibrary sites) => new(async (name, path) =>
        SiteNames.IsName(name) && await sites.FindAsync(name) is { } site
            ? await sites.OpenLatestAsync(site)
            : throw new InputException($"{path}.site: There is no site {Quote(name)}.{await sites.SuggestAsync(name)}"));

    /// <summary>For a job's stored request, which gets the version that the job has pinned. Null if it is on no site.</summary>
    public static SiteLookup? Pinned(OpenSite? site) => site is null ? null : new((_, _) => Task.FromResult(site));

    public object? GetService(Type serviceType) => serviceType.IsInstanceOfType(this) ? this : null;

    MoveTable ISiteLookup.Open(string name, MapSelection selection) =>
        (Used ??= open(name, selection.Path).GetAwaiter().GetResult()).State.TableFor(selection);
}

/// <summary>What a site may be called.</summary>
internal static class SiteNames
{
    public const string Rule = "A site's name is 1 to 64 of the characters A-Z, a-z, 0-9, '.', '_' and '-'.";

    public static bool IsName(string text) =>
        text.Length is >= 1 and <= 64 && text.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '.' or '_' or '-');
}
