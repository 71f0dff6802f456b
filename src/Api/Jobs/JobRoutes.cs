using System.Globalization;
using System.Text.Json;
using CoGNeRe.Api.Execution;
using CoGNeRe.Api.Http;
using CoGNeRe.Api.OpenApi;
using CoGNeRe.Api.Settings;
using CoGNeRe.Api.Storage;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.WebUtilities;

namespace CoGNeRe.Api.Jobs;

/// <summary>The routes under /v1/jobs, and /v1/validate.</summary>
internal static class JobRoutes
{
    private const int DefaultPage = 50, LargestPage = 1000;

    /// <summary>A longer wait is cut to this.</summary>
    private const double LongestWaitSeconds = 24 * 3600;

    private const string WaitDescription = "Seconds to wait for the job to end. The answer comes as soon as it has.";

    public static void MapJobs(this RouteGroupBuilder v1)
    {
        var jobs = v1.MapGroup("/jobs").WithTags("Jobs");
        jobs.MapPost("", SubmitAsync).WithName("submitJob").WithSummary("Submit a problem")
            .WithDescription("Answers 202 once the job is stored, or with `wait` 200 if it ends in time.")
            .WithJobBody()
            .WithQuery<double>("wait", WaitDescription)
            .WithHeader("Idempotency-Key", "Makes a retry safe: the same key and body give the earlier job, another body 409.")
            .ProducesProblem(StatusCodes.Status409Conflict);
        jobs.MapGet("", ListAsync).WithName("listJobs").WithSummary("List jobs, newest first")
            .WithQuery<JobStatus>("status", "Only the jobs with this status.")
            .WithQuery<int>("limit", $"The most jobs on a page: 1 to {LargestPage}, by default {DefaultPage}.")
            .WithQuery<string>("cursor", "The `nextCursor` of the page before.");
        jobs.MapGet("/{id}", GetAsync).WithName("getJob").WithSummary("Get a job")
            .WithQuery<double>("wait", WaitDescription);
        jobs.MapGet("/{id}/events", (HttpContext context, string id, EventStreams streams) => streams.ServeAsync(context, id))
            .WithName("streamJob").WithSummary("Follow a job as Server-Sent Events")
            .WithDescription("Events are `snapshot`, `status` (the job) and last `done` (the job). The history comes first.")
            .WithHeader("Last-Event-ID", "Skips the events up to this one. After `done`, the answer is 204.")
            .Produces<string>(contentType: "text/event-stream").Produces(StatusCodes.Status204NoContent);
        jobs.MapGet("/{id}/snapshots", SnapshotsAsync).WithName("listSnapshots").WithSummary("List a job's snapshots");
        jobs.MapGet("/{id}/policy", PolicyAsync).WithName("getPolicy").WithSummary("Get the best policy so far")
            .WithDescription("Works while the job runs, after a cancel and after a restart. 409 while there is no policy.")
            .WithQuery<PolicyFormat>("format", "`json`, or `dot` for Graphviz.")
            .Produces<PolicyDocument>().AlsoProducesText("text/vnd.graphviz")
            .ProducesProblem(StatusCodes.Status409Conflict).ProducesProblem(StatusCodes.Status422UnprocessableEntity);
        jobs.MapPost("/{id}/cancel", (string id, JobService service) => service.CancelAsync(id))
            .WithName("cancelJob").WithSummary("Stop a job and keep its best policy")
            .WithDescription("Answers with the stopped job. On a job that has ended it changes nothing.");
        jobs.MapDelete("/{id}", DeleteAsync).WithName("deleteJob").WithSummary("Cancel and erase a job");

        v1.MapPost("/validate", ValidateAsync).WithTags("Jobs").WithName("validate")
            .WithSummary("Check a request without solving it")
            .WithDescription("Takes the body of a submit, and gives the error that a submit would give.")
            .WithJobBody();
    }

    private static async Task<Results<Ok<Job>, Accepted<Job>>> SubmitAsync(
        HttpContext context, RequestBodies bodies, JobService service, IHostApplicationLifetime lifetime)
    {
        var wait = Wait(context.Request);
        var job = await StoreAsync(context, bodies, service);
        string location = $"{context.Request.PathBase.ToUriComponent()}/v1/jobs/{job.Id}";
        context.Response.Headers.Location = location;
        if (wait is null)
            return TypedResults.Accepted(location, job);
        try
        {
            job = await WaitAsync(context, service, job.Id, wait.Value, lifetime);
        }
        catch (StorageException)
        {
            // The job is stored, and an error would make the client submit it again.
        }
        return job.HasEnded ? TypedResults.Ok(job) : TypedResults.Accepted(location, job);
    }

    /// <summary>Apart from the wait that follows, so that the body is let go of before it.</summary>
    private static async Task<Job> StoreAsync(HttpContext context, RequestBodies bodies, JobService service)
    {
        string? key = context.Request.IdempotencyKey();
        using var body = await bodies.ReadAsync(context.Request);
        return await service.SubmitAsync(body.Parts, key, context.RequestAborted);
    }

    private static async Task<Validation> ValidateAsync(HttpContext context, RequestBodies bodies, RequestChecker checker)
    {
        using var body = await bodies.ReadAsync(context.Request);
        return Validation.Of(await checker.CheckAsync(body.Parts, context.RequestAborted));
    }

    private static async Task<JobPage> ListAsync(HttpRequest request, JobStore store)
    {
        int limit = (int?)request.WholeNumber("limit", 1, LargestPage) ?? DefaultPage;
        long cursor = request.WholeNumber("cursor", 0, long.MaxValue) ?? long.MaxValue;
        var jobs = await store.ListAsync(request.OneOf<JobStatus>("status"), cursor, limit + 1);
        return jobs.Count > limit
            ? new(jobs[..limit], jobs[limit - 1].Number.ToString(CultureInfo.InvariantCulture))
            : new(jobs, null);
    }

    private static Task<Job> GetAsync(HttpContext context, string id, JobService service, IHostApplicationLifetime lifetime) =>
        Wait(context.Request) is { } wait ? WaitAsync(context, service, id, wait, lifetime) : service.GetAsync(id);

    private static async Task<SnapshotList> SnapshotsAsync(string id, JobService service, JobStore store) =>
        new(await store.SnapshotsAsync(await service.GetAsync(id), after: 0));

    private static async Task<NoContent> DeleteAsync(string id, JobService service)
    {
        await service.DeleteAsync(id);
        return TypedResults.NoContent();
    }

    private static async Task PolicyAsync(
        HttpContext context, string id, JobLibrary library, JobService service, SolverGate gate, ServiceLimits limits)
    {
        var format = context.Request.OneOf<PolicyFormat>("format");
        if (await library.GetBestAsync(id) is not { } best)
        {
            bool ended = (await service.GetAsync(id)).HasEnded;
            throw new Refusal(
                StatusCodes.Status409Conflict, ended ? "The job ended without a policy." : "The job has no policy yet.");
        }
        if (format == PolicyFormat.Dot)
            await WriteDotAsync(context, await library.GetRequestAsync(id), best.Policy, gate, limits);
        else
            await WriteJsonAsync(context, best);
    }

    private static async Task WriteDotAsync(
        HttpContext context, PlanningRequest request, Policy policy, SolverGate gate, ServiceLimits limits)
    {
        // The graph needs the problem's transitions, so it is solver work. The job's own time limit may have been far too short.
        await using var drawing = await gate.RunAsync(stop =>
        {
            var buffer = new FileBufferingWriteStream(memoryThreshold: int.MaxValue);
            using var writer = new StreamWriter(buffer, leaveOpen: true);
            PolicyDot.Write(writer, request.Problem, policy, limits.BudgetFor(new(), stop));
            return buffer;
        }, context.RequestAborted);
        context.Response.ContentType = "text/vnd.graphviz; charset=utf-8";
        await drawing.DrainBufferAsync(context.Response.Body, context.RequestAborted);
    }

    /// <summary>Sent as it is written: a large policy's JSON is many times the size of its rules.</summary>
    private static async Task WriteJsonAsync(HttpContext context, Solution best)
    {
        const int ChunkBytes = 1 << 16;
        context.Response.ContentType = "application/json; charset=utf-8";
        await using var writer = new Utf8JsonWriter(context.Response.Body, CognereJson.WriterOptions);
        writer.WriteStartObject();
        writer.WritePropertyName("snapshot");
        writer.WriteRawValue(JsonSerializer.SerializeToUtf8Bytes(best.Snapshot, CognereJson.Options), skipInputValidation: true);
        writer.WriteBoolean("merged", best.Policy.Merged);
        writer.WriteStartArray("rules");
        foreach (var rule in best.Policy.Rules)
        {
            PolicyJson.WriteRule(writer, rule);
            if (writer.BytesPending >= ChunkBytes)
                await writer.FlushAsync(context.RequestAborted);
        }
        writer.WriteEndArray();
        best.Policy.Joint?.WriteFields(writer, PolicyJson.WriteRules);
        writer.WriteEndObject();
    }

    private static TimeSpan? Wait(HttpRequest request) =>
        request.Seconds("wait") is { } seconds ? TimeSpan.FromSeconds(Math.Min(seconds, LongestWaitSeconds)) : null;

    private static async Task<Job> WaitAsync(
        HttpContext context, JobService service, string id, TimeSpan wait, IHostApplicationLifetime lifetime)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, lifetime.ApplicationStopping);
        return await service.WaitAsync(id, wait, stop.Token);
    }
}

/// <summary>The forms in which a policy can be had.</summary>
internal enum PolicyFormat
{
    Json,
    Dot,
}
