using CoGNeRe.Planning.Input;

namespace CoGNeRe.Api.Http;

/// <summary>Ends a request with an error status. The message becomes the <c>detail</c> of the problem details.</summary>
internal sealed class Refusal(int status, string detail) : Exception(detail)
{
    public int Status { get; } = status;

    public static Refusal NoJob(string id) => new(StatusCodes.Status404NotFound, $"There is no job {NearestNames.Quote(id)}.");

    /// <summary>A limit on load was met, and the same request may well succeed a moment later.</summary>
    public static Refusal Busy(string detail) => new(StatusCodes.Status429TooManyRequests, detail);
}
