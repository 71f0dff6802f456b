using System.Threading.RateLimiting;
using CoGNeRe.Api.Http;
using CoGNeRe.Api.Settings;
using Microsoft.AspNetCore.HttpOverrides;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;

namespace CoGNeRe.Api.Access;

/// <summary>Who may ask, from where, and how often.</summary>
internal static class AccessRules
{
    private const string RatePolicy = "per client";

    public static void AddAccessRules(this WebApplicationBuilder builder, ServiceSettings settings)
    {
        var guard = new KeylessGuard(settings);
        builder.Services.AddSingleton(guard).AddSingleton<ApiKeys>().AddCors().AddAuthorization();
        builder.Services.Configure<SocketTransportOptions>(sockets => sockets.CreateBoundListenSocket = endpoint =>
        {
            guard.CheckListener(endpoint);
            return SocketTransportOptions.CreateDefaultBoundListenSocket(endpoint);
        });
        // The core alone: the rest of authentication is for cookies, and would write a key ring to the home directory.
        builder.Services.AddAuthenticationCore(authentication =>
        {
            authentication.AddScheme<ApiKeyHandler>(ApiKeyHandler.Scheme, null);
            authentication.DefaultScheme = ApiKeyHandler.Scheme;
        });
        builder.Services.AddRateLimiter(limiter =>
        {
            limiter.AddPolicy(RatePolicy, context => Partition(context, settings.Limits));
            limiter.OnRejected = (rejected, _) =>
            {
                var (rate, setting) = Allowance(rejected.HttpContext, settings.Limits);
                string detail = $"This client has sent more than {rate} such requests a second (Limits:{setting}).";
                return new(ProblemResponses.WriteAsync(rejected.HttpContext, StatusCodes.Status429TooManyRequests, detail));
            };
        });
    }

    /// <summary>The middleware from the proxy's headers to the rate limit, with routing in between.</summary>
    public static void UseAccessRules(this WebApplication app, ServiceSettings settings)
    {
        // Not X-Forwarded-Host: a page that has reached loopback under a foreign name could set it to pass the guard.
        var forwarded = new ForwardedHeadersOptions
        {
            ForwardedHeaders =
                ForwardedHeaders.XForwardedFor | ForwardedHeaders.XForwardedProto | ForwardedHeaders.XForwardedPrefix,
        };
        foreach (string proxy in settings.TrustedProxies)
            forwarded.KnownIPNetworks.Add(ServiceSettings.ParseNetwork(proxy)!.Value);
        app.UseForwardedHeaders(forwarded);

        var guard = app.Services.GetRequiredService<KeylessGuard>();
        app.Use((context, next) =>
        {
            var request = context.Request;
            if (settings.PathBase.Length > 0
                && request.Path.StartsWithSegments(settings.PathBase, StringComparison.Ordinal, out var rest))
            {
                (request.PathBase, request.Path) = (settings.PathBase, rest);
            }

            if (settings.ApiKeys is [])
                guard.CheckRequest(request);
            return next(context);
        });
        app.UseRouting();
        if (settings.AllowedOrigins is not [])
        {
            app.UseCors(cors => cors.WithOrigins(settings.AllowedOrigins).AllowAnyHeader().AllowAnyMethod()
                .WithExposedHeaders("Location", "Retry-After", "ETag"));
        }
        app.UseAuthentication();
        app.UseAuthorization();
        app.UseRateLimiter();
    }

    /// <summary>Puts routes behind the keys, if there are any, and the rate limit.</summary>
    public static T Guarded<T>(this T routes, ServiceSettings settings)
        where T : IEndpointConventionBuilder =>
        (settings.ApiKeys is [] ? routes : routes.RequireAuthorization()).RequireRateLimiting(RatePolicy);

    /// <summary>
    /// Requests that bring a problem have an allowance of their own, so that a flood of them cannot keep a cancel out.
    /// </summary>
    private static (int Rate, string Setting) Allowance(HttpContext context, LimitSettings limits) =>
        HttpMethods.IsPost(context.Request.Method) && context.Request.RouteValues.Count == 0
            ? (limits.SubmitsPerSecond, nameof(limits.SubmitsPerSecond))
            : (limits.RequestsPerSecond, nameof(limits.RequestsPerSecond));

    private static RateLimitPartition<(object?, string)> Partition(HttpContext context, LimitSettings limits)
    {
        var (rate, setting) = Allowance(context, limits);
        object? client = context.User.Identity?.Name ?? (object?)context.Connection.RemoteIpAddress;
        return RateLimitPartition.GetTokenBucketLimiter(
            (client, setting),
            _ => new() { TokenLimit = rate, TokensPerPeriod = rate, ReplenishmentPeriod = TimeSpan.FromSeconds(1) });
    }
}
