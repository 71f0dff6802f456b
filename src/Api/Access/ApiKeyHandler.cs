using System.Globalization;
using System.Security.Claims;
using System.Security.Cryptography;
using System.Text;
using CoGNeRe.Api.Http;
using CoGNeRe.Api.Settings;
using Microsoft.AspNetCore.Authentication;

namespace CoGNeRe.Api.Access;

/// <summary>The configured keys, as hashes, so that comparing takes the same time whatever is sent.</summary>
internal sealed class ApiKeys(ServiceSettings settings)
{
    private readonly byte[][] hashes = [.. settings.ApiKeys.Select(Hash)];

    /// <summary>The key's position in the settings, or -1.</summary>
    public int IndexOf(string key)
    {
        byte[] sent = Hash(key);
        int found = -1;
        for (int i = 0; i < hashes.Length; i++)
            found = CryptographicOperations.FixedTimeEquals(sent, hashes[i]) ? i : found;
        return found;
    }

    private static byte[] Hash(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));
}

/// <summary>Authenticates <c>Authorization: Bearer KEY</c>. The user's name is the key's position, never the key.</summary>
internal sealed class ApiKeyHandler(ApiKeys keys) : IAuthenticationHandler
{
    public const string Scheme = "Bearer";

    private HttpContext context = null!;

    private string? SentKey =>
        context.Request.Headers.Authorization is [{ } header]
            && header.StartsWith(Scheme + ' ', StringComparison.OrdinalIgnoreCase)
            ? header[Scheme.Length..].Trim()
            : null;

    public Task InitializeAsync(AuthenticationScheme scheme, HttpContext context)
    {
        this.context = context;
        return Task.CompletedTask;
    }

    public Task<AuthenticateResult> AuthenticateAsync()
    {
        if (SentKey is not { } key || keys.IndexOf(key) is not (>= 0 and int index))
            return Task.FromResult(AuthenticateResult.NoResult());
        var identity = new ClaimsIdentity([new(ClaimTypes.Name, index.ToString(CultureInfo.InvariantCulture))], Scheme);
        return Task.FromResult(AuthenticateResult.Success(new(new(identity), Scheme)));
    }

    public Task ChallengeAsync(AuthenticationProperties? properties)
    {
        context.Response.Headers.WWWAuthenticate = SentKey is null ? Scheme : $"{Scheme} error=\"invalid_token\"";
        return ProblemResponses.WriteAsync(
            context,
            StatusCodes.Status401Unauthorized,
            SentKey is null
                ? "This service needs an API key. Send it as 'Authorization: Bearer KEY'."
                : "The API key is not known.");
    }

    public Task ForbidAsync(AuthenticationProperties? properties) =>
        ProblemResponses.WriteAsync(context, StatusCodes.Status403Forbidden, "The API key does not allow this.");
}
