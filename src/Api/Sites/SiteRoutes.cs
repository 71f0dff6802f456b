using CoGNeRe.Api.Execution.Sites;
using CoGNeRe.Api.Http;
using CoGNeRe.Api.OpenApi;
using Microsoft.AspNetCore.Http.HttpResults;
using static CoGNeRe.Planning.Input.NearestNames;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace CoGNeRe.Api.Sites;

/// <summary>The routes under /v1/sites.</summary>
internal static class SiteRoutes
{
    private const string IfMatch = "The change is made only if this is the site's ETag. Otherwise the answer is 412.";

    private const string SiteExample = """
        {"map": {
          "content": {"levels": {"L1": {
            "vertices": [[0, 0, {"name": "dock"}], [10, 0, {"name": "shelf"}], [5, 5, {"name": "hall"}]],
            "lanes": [[0, 1, {"door_name": "gate"}], [0, 2], [2, 1], [1, 0]]}}},
          "doorSeconds": 2,
          "passages": [{"name": "gate", "blockedProbability": 0.1}]}}
        """;

    private const string ClosuresExample = """{"edges": [{"from": "dock", "to": "shelf"}], "nodes": [], "passages": []}""";

    private const string ObservationsExample = """
        {"moves": [{"from": "dock", "to": "hall", "outcome": "arrived", "seconds": 9.5}],
         "checks": [{"passage": "gate", "blocked": true}]}
        """;

    private static readonly (string Name, bool IsFile, string Description)[] FormFields =
    [
        ("map", true, "The map file."),
        ("problem", true, "JSON: the settings for the map, or a whole body."),
        ("options", false, "The defaults for the site's jobs, as JSON."),
        ("priorWeight", false, "How many observations a stated figure is worth."),
        ("halfLifeHours", false, "The time in which an observation's weight halves."),
        ("graph", false, "Which of the file's nav graphs to use."),
        ("vehicleType", false, "The vehicle type."),
        ("loaded", false, "Whether the vehicle carries a load: true or false."),
        ("loadSet", false, "The LIF load set that it carries."),
    ];

    public static void MapSites(this RouteGroupBuilder v1)
    {
        var sites = v1.MapGroup("/sites").WithTags("Sites");
        sites.MapGet("", async (SiteLibrary library) => new SiteList((await library.ListAsync()).ConvertAll(Site.Of)))
            .WithName("listSites").WithSummary("List the stored sites");

        var site = sites.MapGroup("/{name}").AddEndpointFilter(CheckName);
        site.MapPut("", PutAsync).WithName("putSite").WithSummary("Store a site, or replace its map and settings")
            .WithDescription("Closures and observations carry over where the new map still has their edges.")
            .WithJsonBody<SiteInput>(("site", "Three nodes and a gate", SiteExample)).WithForm(FormFields)
            .WithHeader("If-Match", IfMatch).WithHeader("If-None-Match", "With `*`, the site is stored only if it is new.")
            .ProducesProblem(Status409Conflict).ProducesProblem(Status412PreconditionFailed);
        site.MapGet("", GetAsync).WithName("getSite").WithSummary("Get a site with its map, closures and learned figures");
        site.MapDelete("", DeleteAsync).WithName("deleteSite").WithSummary("Erase a site")
            .WithDescription("Its jobs stay readable.")
            .WithHeader("If-Match", IfMatch).ProducesProblem(Status412PreconditionFailed);
        site.MapPut("/closures", CloseAsync).WithName("putClosures").WithSummary("Say what is closed now")
            .WithDescription("Replaces the earlier closures. From then on every action for a job of the site plans round them.")
            .WithJsonBody<SiteClosures>(("site", "One lane", ClosuresExample))
            .WithHeader("If-Match", IfMatch).ProducesProblem(Status412PreconditionFailed);
        site.MapPost("/observations", ObserveAsync).WithName("postObservations").WithSummary("Report what robots have met")
            .WithDescription("A batch counts whole or not at all. Later jobs plan on the figures that it leads to.")
            .WithJsonBody<ObservationsInput>(("site", "A move and a check", ObservationsExample))
            .WithHeader("Idempotency-Key", "Makes a retry safe: the same key and body count once, and another body gives 409.")
            .ProducesProblem(Status409Conflict);
        site.MapPost("/estimates", EstimateAsync).WithName("getEstimates").WithSummary("Estimate the ways between many nodes")
            .WithDescription("For a task allocator. It uses the site's objective, closures and learned figures.")
            .WithJsonBody<EstimatesInput>(("site", "Two by two", """{"from": ["dock", "hall"], "to": ["shelf", "dock"]}"""))
            .ProducesProblem(Status422UnprocessableEntity);
    }

    private static ValueTask<object?> CheckName(EndpointFilterInvocationContext invocation, EndpointFilterDelegate next)
    {
        var request = invocation.HttpContext.Request;
        string name = (string)request.RouteValues["name"]!;
        return SiteNames.IsName(name) ? next(invocation) : throw new Refusal(
            HttpMethods.IsPut(request.Method) ? Status400BadRequest : Status404NotFound,
            $"No site can be called {Quote(name)}. {SiteNames.Rule}");
    }

    private static async Task<Results<Created<Site>, Ok<Site>>> PutAsync(
        HttpContext context, string name, RequestBodies bodies, SiteService service)
    {
        using var body = await bodies.ReadAsync(context.Request);
        var (row, warnings) = await service.PutAsync(name, body.Parts, new(context.Request), context.RequestAborted);
        Tag(context, row.Pin.Version);
        var site = Site.Of(row);
        site = site with { Warnings = [.. site.Warnings, .. warnings] };
        return site.Version == 1
            ? TypedResults.Created($"{context.Request.PathBase.ToUriComponent()}/v1/sites/{name}", site)
            : TypedResults.Ok(site);
    }

    private static async Task<SiteDetail> GetAsync(HttpContext context, string name, SiteService service, SiteLibrary library)
    {
        var row = await service.GetAsync(name);
        var detail = SiteDetail.Of(Site.Of(row), (await library.OpenLatestAsync(row)).State);
        Tag(context, row.Pin.Version);
        return detail;
    }

    private static async Task<NoContent> DeleteAsync(HttpRequest request, string name, SiteService service)
    {
        await service.DeleteAsync(name, new(request));
        return TypedResults.NoContent();
    }

    private static async Task<ClosuresAnswer> CloseAsync(
        HttpContext context, string name, RequestBodies bodies, SiteService service)
    {
        using var body = await bodies.ReadAsync(context.Request);
        var (row, closures) = await service.CloseAsync(name, JsonOf(body), new(context.Request));
        Tag(context, row.Pin.Version);
        return new(name, row.Pin.Version, SiteClosures.Of(closures));
    }

    private static async Task<ObservationsAnswer> ObserveAsync(
        HttpContext context, string name, RequestBodies bodies, SiteService service)
    {
        string? key = context.Request.IdempotencyKey();
        using var body = await bodies.ReadAsync(context.Request);
        var (version, batch) = await service.ObserveAsync(name, JsonOf(body), key);
        Tag(context, version);
        return new(name, version, batch.Moves, batch.Checks);
    }

    private static async Task<EstimatesAnswer> EstimateAsync(
        HttpContext context, string name, RequestBodies bodies, SiteEstimates estimates)
    {
        using var body = await bodies.ReadAsync(context.Request);
        return await estimates.AnswerAsync(name, JsonOf(body), context.RequestAborted);
    }

    private static void Tag(HttpContext context, long version) => context.Response.Headers.ETag = Precondition.TagOf(version);

    private static ReadOnlyMemory<byte> JsonOf(RequestBodies.Body body) => body.Parts is [{ Field: "request" } part]
        ? part.Content
        : throw new InputException("The body must be JSON, and not a form.");
}
