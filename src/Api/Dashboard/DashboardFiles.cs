using System.Collections.Frozen;
using System.Reflection;
using CoGNeRe.Api.Http;
using Microsoft.Net.Http.Headers;

namespace CoGNeRe.Api.Dashboard;

/// <summary>Serves the dashboard from the assembly itself. The files hold no job's data, so they need no API key.</summary>
internal static class DashboardFiles
{
    private const string Prefix = "dashboard/";

    /// <summary>The browser may fetch and run nothing from elsewhere. The chart library writes its own style sheet.</summary>
    private const string Policy =
        "default-src 'self'; style-src 'self' 'unsafe-inline'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    private static readonly Assembly Holder = typeof(DashboardFiles).Assembly;
    private static readonly EntityTagHeaderValue Version = new($"\"{Holder.ManifestModule.ModuleVersionId:N}\"");

    /// <summary>A build on Windows puts backslashes into the names.</summary>
    private static readonly FrozenDictionary<string, string> Resources = Holder.GetManifestResourceNames()
        .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
        .ToFrozenDictionary(name => name[Prefix.Length..].Replace('\\', '/'));

    public static void MapDashboard(this WebApplication app)
    {
        string[] methods = [HttpMethods.Get, HttpMethods.Head];
        // The page's addresses are relative, so under a path prefix its own must end in a slash.
        app.MapMethods("/", methods, (HttpContext context) => context.Request.Path.HasValue
            ? Serve(context, "index.html")
            : Results.LocalRedirect("~/")).ExcludeFromDescription();
        app.MapMethods("/dashboard/{**file}", methods, Serve).ExcludeFromDescription();
    }

    private static IResult Serve(HttpContext context, string? file)
    {
        if (file is null || !Resources.TryGetValue(file, out string? resource))
        {
            throw new Refusal(
                StatusCodes.Status404NotFound, "The dashboard has no such file. Its page is at the service's root.");
        }

        var headers = context.Response.Headers;
        (headers.ContentSecurityPolicy, headers.XContentTypeOptions, headers.CacheControl) = (Policy, "nosniff", "no-cache");
        string type = Path.GetExtension(file) switch
        {
            ".html" => "text/html",
            ".js" => "text/javascript",
            ".css" => "text/css",
            ".svg" => "image/svg+xml",
            _ => "text/plain",
        };
        return Results.Stream(Holder.GetManifestResourceStream(resource)!, $"{type}; charset=utf-8", entityTag: Version);
    }
}
