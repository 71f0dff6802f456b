using CoGNeRe.Api.Execution;
using CoGNeRe.Api.Http;
using CoGNeRe.Api.Jobs;
using CoGNeRe.Api.Settings;
using CoGNeRe.Planning.Evaluation;

namespace CoGNeRe.Api.Dashboard;

/// <summary>What the dashboard draws. These routes change with the page, so they are left out of the OpenAPI document.</summary>
internal static class DashboardRoutes
{
    /// <summary>A graph of more states or steps than these is too tangled to read.</summary>
    private const int MostStates = 80, MostSteps = 300;

    public static void MapDashboardRoutes(this RouteGroupBuilder v1)
    {
        var dashboard = v1.MapGroup("/dashboard").ExcludeFromDescription();
        dashboard.MapPost("/map", PreviewAsync);
        dashboard.MapGet("/jobs/{id}/floor", async (string id, JobLibrary library) =>
            JobFloor.Of((await library.GetRequestAsync(id)).Problem));
        dashboard.MapGet("/jobs/{id}/picture", PictureAsync);
        dashboard.MapGet("/jobs/{id}/runs/{seed:int}", RunAsync);
    }

    private static async Task<IResult> PreviewAsync(
        HttpContext context, RequestBodies bodies, SolverGate gate, ServiceLimits limits)
    {
        using var body = await bodies.ReadAsync(context.Request);
        var parts = body.Parts;
        var preview = await gate.RunAsync(
            stop => limits.Read(parts, input => MapPreview.Of(parts, input), stop), MeteredReading.SizeOf(parts),
            context.RequestAborted);
        return Results.Ok(new { Preview = preview });
    }

    private static async Task<Picture> PictureAsync(
        HttpContext context, string id, JobLibrary library, SolverGate gate, ServiceLimits limits)
    {
        var problem = (await library.GetRequestAsync(id)).Problem;
        if (await library.GetBestAsync(id) is not { } best
            || (problem is not (MapProblem or FleetProblem) && best.Snapshot.PolicyStates > MostStates))
        {
            return new();
        }

        return await gate.RunAsync(
            stop =>
            {
                var budget = limits.BudgetFor(new(), stop);
                return problem switch
                {
                    MapProblem map => new Picture(Traffic: Traffic.Of(map, best.Policy, budget)),
                    FleetProblem fleet => new(Wave: Wave.Of(fleet, best.Policy, budget)),
                    _ when PolicyGraph.Of(BoundPolicy.Bind(problem, best.Policy, budget))
                        is { Steps.Count: <= MostSteps } graph => new(graph),
                    _ => new(),
                };
            },
            context.RequestAborted);
    }

    private static async Task<SimulatedRun> RunAsync(
        HttpContext context, string id, int seed, JobLibrary library, SolverGate gate, ServiceLimits limits)
    {
        var request = await library.GetRequestAsync(id);
        if (request.Problem is not MapProblem || await library.GetBestAsync(id) is not { } best)
            throw new Refusal(StatusCodes.Status409Conflict, "A run needs a job on a map that has a policy.");
        return await gate.RunAsync(
            stop => SimulatedRun.Of(request, best.Policy, seed, limits.BudgetFor(new(), stop)), context.RequestAborted);
    }

    /// <summary>All are null while there is no policy, and when it is too large to draw.</summary>
    private sealed record Picture(PolicyGraph? Graph = null, Traffic? Traffic = null, Wave? Wave = null);
}
