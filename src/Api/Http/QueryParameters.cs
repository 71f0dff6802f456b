using System.Globalization;
using System.Text.Json;
using CoGNeRe.Api.Storage;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Api.Http;

/// <summary>A query parameter that a route takes. Any other is refused, so that a mistyped one is never ignored.</summary>
internal sealed record QueryParameter(string Name, Type Type, string Description);

/// <summary>Reads query parameters, with messages that the framework's own binding does not give.</summary>
internal static class QueryParameters
{
    public static RouteHandlerBuilder WithQuery<T>(this RouteHandlerBuilder route, string name, string description) =>
        route.WithMetadata(new QueryParameter(name, typeof(T), description));

    /// <summary>The filter that refuses unknown parameters, and ids that no job can have.</summary>
    public static ValueTask<object?> CheckAddress(EndpointFilterInvocationContext invocation, EndpointFilterDelegate next)
    {
        var context = invocation.HttpContext;
        if (context.GetRouteValue("id") is string id && !Job.IsId(id))
            throw Refusal.NoJob(id);
        if (context.Request.QueryString.HasValue)
        {
            var known = context.GetEndpoint()!.Metadata.GetOrderedMetadata<QueryParameter>().Select(known => known.Name).ToList();
            // Browsers' libraries add "_" to get past caches.
            var strange = context.Request.Query.Keys.Except([.. known, "_"], StringComparer.OrdinalIgnoreCase);
            if (strange.FirstOrDefault() is { } unknown)
            {
                string others = known.Count == 0 ? "This route takes none." : $"The known ones are {string.Join(", ", known)}.";
                throw new InputException($"Unknown query parameter {Quote(unknown)}.{Suggest(unknown, known)} {others}");
            }
        }
        return next(invocation);
    }

    public static double? Seconds(this HttpRequest request, string name) => Text(request, name) switch
    {
        null => null,
        var text when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value) && value >= 0 => value,
        var text => throw new InputException($"?{name}: {Quote(text)} is not a number of seconds, 0 or more."),
    };

    public static long? WholeNumber(this HttpRequest request, string name, long least, long most) => Text(request, name) switch
    {
        null => null,
        var text when long.TryParse(text, CultureInfo.InvariantCulture, out long value)
            && value >= least && value <= most => value,
        var text => throw new InputException($"?{name}: {Quote(text)} is not a whole number from {least} to {most}."),
    };

    public static T? OneOf<T>(this HttpRequest request, string name)
        where T : struct, Enum
    {
        if (Text(request, name) is not { } text)
            return null;
        string[] known = [.. Enum.GetNames<T>().Select(JsonNamingPolicy.CamelCase.ConvertName)];
        return known.Contains(text, StringComparer.OrdinalIgnoreCase)
            ? Enum.Parse<T>(text, ignoreCase: true)
            : throw new InputException(
                $"?{name}: unknown value {Quote(text)}.{Suggest(text, known)} The known ones are {string.Join(", ", known)}.");
    }

    private static string? Text(HttpRequest request, string name) =>
        request.Query[name].ToString() is { Length: > 0 } text ? text : null;
}
