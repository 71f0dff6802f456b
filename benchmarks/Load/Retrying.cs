using System.Net;

namespace CoGNeRe.Load;

/// <summary>How a fleet controller should treat a service that comes and goes: it tries again, at any node.</summary>
internal static class Retrying
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(15);

    /// <summary>
    /// Tries until there is a result. Any error but an outage, such as a 404 for an accepted job, ends the run.
    /// </summary>
    public static async Task<T> RetryAsync<T>(this ServiceProcess[] nodes, Func<HttpClient, Task<T?>> attempt)
        where T : class
    {
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < Patience; await Task.Delay(Random.Shared.Next(100, 500)))
        {
            try
            {
                if (await attempt(nodes[Random.Shared.Next(nodes.Length)].Client) is { } result)
                    return result;
            }
            catch (Exception error) when (error is IOException or System.Net.Sockets.SocketException or OperationCanceledException
                or HttpRequestException { StatusCode: null or HttpStatusCode.ServiceUnavailable })
            {
            }
        }
        throw new TimeoutException("A client got no answer, so something may be lost.");
    }
}
