using CoGNeRe.Api.Execution;
using CoGNeRe.Api.Monitoring;
using CoGNeRe.Api.Storage;
using CoGNeRe.Planning.Input;
using CoGNeRe.Planning.Model;
using Microsoft.AspNetCore.Mvc;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace CoGNeRe.Api.Http;

/// <summary>The middleware that turns every error into RFC 9457 problem details, whatever the client says it accepts.</summary>
internal sealed partial class ProblemResponses(RequestDelegate next, ILogger<ProblemResponses> log)
{
    private long quietUntil;

    public static Task WriteAsync(HttpContext context, int status, string detail)
    {
        if (status is Status429TooManyRequests or Status503ServiceUnavailable)
            context.Response.Headers.RetryAfter = status == Status429TooManyRequests ? "1" : "5";
        context.Response.StatusCode = status;
        ProblemDetails problem = TypedResults.Problem(detail, statusCode: status).ProblemDetails;
        problem.Type ??= "about:blank";
        return context.Response.WriteAsJsonAsync(problem, CognereJson.Options, "application/problem+json");
    }

    public async Task InvokeAsync(HttpContext context)
    {
        context.Response.Headers.XContentTypeOptions = "nosniff";
        try
        {
            await next(context);
            if (context.Response is { HasStarted: false, StatusCode: >= 400 and var status })
                await WriteAsync(context, status, Explain(context));
        }
        catch (Exception error) when (
            error is (OperationCanceledException or IOException) && context.RequestAborted.IsCancellationRequested)
        {
            // The client left.
        }
        catch (Exception error) when (!context.Response.HasStarted)
        {
            var (status, detail) = Explain(error);
            using (context.GetRouteValue("id") is string id && Job.IsId(id) ? log.BeginJob(id) : null)
            {
                if (status == Status500InternalServerError || error is OutOfMemoryException)
                    LogFault(error, context.GetEndpoint()?.DisplayName);
                else if (error is TooLargeException)
                    LogTooLarge(error.Message);
                else if (error is StorageException && IsTimeToLog())
                    LogUnavailable(error.GetBaseException().Message);
            }
            await WriteAsync(context, status, detail);
        }
    }

    private static (int Status, string Detail) Explain(Exception error) => error switch
    {
        InputException => (Status400BadRequest, error.Message),
        Refusal refusal => (refusal.Status, error.Message),
        TooLargeException => (Status413PayloadTooLarge, error.Message),
        OverloadException => (Status429TooManyRequests, error.Message),
        BadHttpRequestException bad => (bad.StatusCode, error.Message),
        StorageException => (Status503ServiceUnavailable, error.Message),
        BudgetException { What: var what, Detail: var detail } =>
            (Status422UnprocessableEntity,
                detail ?? $"The {(what == Exhausted.Memory ? "memory" : "time")} limit was reached first."),
        OutOfMemoryException => (Status503ServiceUnavailable, "The server is out of memory."),
        _ => (Status500InternalServerError, "The server failed. Its log has the cause."),
    };

    private static string Explain(HttpContext context)
    {
        string path = NearestNames.Quote(context.Request.Path.Value ?? "/");
        return context.Response.StatusCode switch
        {
            Status404NotFound => $"There is nothing at {path}. /swagger lists the routes.",
            Status405MethodNotAllowed => $"{path} takes {context.Response.Headers.Allow}, not {context.Request.Method}.",
            _ => $"The request for {path} was refused.",
        };
    }

    /// <summary>An outage refuses every request, and the log may be on the disk that is full.</summary>
    private bool IsTimeToLog()
    {
        long now = Environment.TickCount64, until = Volatile.Read(ref quietUntil);
        return now >= until && Interlocked.CompareExchange(ref quietUntil, now + 10_000, until) == until;
    }

    [LoggerMessage(LogLevel.Error, "{Route} failed")]
    private partial void LogFault(Exception error, string? route);

    [LoggerMessage(LogLevel.Warning, "A request was refused. {Cause}")]
    private partial void LogTooLarge(string cause);

    [LoggerMessage(LogLevel.Warning, "Requests are being refused because of the database: {Cause}")]
    private partial void LogUnavailable(string cause);
}
