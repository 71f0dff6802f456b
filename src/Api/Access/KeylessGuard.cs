using System.Net;
using CoGNeRe.Api.Http;
using CoGNeRe.Api.Settings;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Api.Access;

/// <summary>
/// What protects a service without keys. It listens on loopback only. A browser on the same machine can still reach it, so it
/// also turns away what other sites' pages send, and host names that an outsider could point at it (DNS rebinding).
/// </summary>
internal sealed class KeylessGuard(ServiceSettings settings)
{
    /// <summary>Called with each address just before it is bound, however it was configured.</summary>
    public void CheckListener(EndPoint endpoint)
    {
        if (settings is { ApiKeys: [], AllowAnonymousRemote: false } && endpoint is IPEndPoint ip
            && !IPAddress.IsLoopback(ip.Address))
        {
            throw new SettingsException($"Without Cognere:ApiKeys the service listens on loopback only, not on {endpoint}. "
                + "Set a key, or Cognere:AllowAnonymousRemote=true to let in everyone who can reach that address.");
        }
    }

    public void CheckRequest(HttpRequest request)
    {
        // Orchestrators probe under names of their own, and a probe gives nothing away.
        if (request.Path.StartsWithSegments("/health", StringComparison.OrdinalIgnoreCase))
            return;
        if (!IsOwnHost(request.Host.Host))
        {
            throw new Refusal(StatusCodes.Status403Forbidden,
                $"Without API keys this service does not answer under the name {Quote(request.Host.Host)}. "
                + "Its operator can add the name to Cognere:AllowedHosts.");
        }
        if (IsFromOtherSite(request)
            && !settings.AllowedOrigins.Contains(request.Headers.Origin.ToString(), StringComparer.OrdinalIgnoreCase))
        {
            throw new Refusal(StatusCodes.Status403Forbidden,
                "Without API keys this service does not answer pages from other origins. "
                + "Its operator can add the origin to Cognere:AllowedOrigins.");
        }
    }

    private static bool IsFromOtherSite(HttpRequest request)
    {
        var headers = request.Headers;
        // The browser's own verdict also holds behind a proxy that rewrites Host.
        if (headers["Sec-Fetch-Site"] == "same-origin")
            return false;
        if (headers.Origin is [{ } origin, ..])
        {
            return !Uri.TryCreate(origin, UriKind.Absolute, out var page)
                || !page.Authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase);
        }
        bool followsLink = HttpMethods.IsGet(request.Method) && headers["Sec-Fetch-Dest"] == "document";
        return headers["Sec-Fetch-Site"].ToString() is "cross-site" or "same-site" && !followsLink;
    }

    private bool IsOwnHost(string host) =>
        host.Length == 0
        || host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address) && (IPAddress.IsLoopback(address) || settings.AllowAnonymousRemote))
        || settings.AllowedHosts.Any(allowed => allowed == "*" || allowed.Equals(host, StringComparison.OrdinalIgnoreCase));
}
