using System.Net.ServerSentEvents;
using System.Text;
using System.Text.Json.Nodes;

namespace CoGNeRe.Rig;

/// <summary>One Server-Sent Event.</summary>
public sealed record JobEvent(string Name, string? Id, JsonNode Data);

/// <summary>The service's routes as a client sees them: plain JSON, with none of the service's own types.</summary>
public static class ServiceClient
{
    public static HttpClient For(Uri address) =>
        new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = address, Timeout = 2 * Machine.Patience };

    public static Task<HttpResponseMessage> PostJsonAsync(this HttpClient client, string route, string json, string? key = null)
    {
        var request = new HttpRequestMessage(HttpMethod.Post, route);
        request.Content = new StringContent(json, Encoding.UTF8, "application/json");
        if (key is not null)
            request.Headers.TryAddWithoutValidation("Idempotency-Key", key);
        return client.SendAsync(request);
    }

    /// <summary>The JSON of an answer that must be a success.</summary>
    public static async Task<JsonNode> JsonAsync(this Task<HttpResponseMessage> answer)
    {
        using var response = await answer;
        string text = await response.Content.ReadAsStringAsync();
        return response.IsSuccessStatusCode
            ? JsonNode.Parse(text)!
            : throw new HttpRequestException($"{(int)response.StatusCode}: {text}", null, response.StatusCode);
    }

    public static Task<JsonNode> GetJsonAsync(this HttpClient client, string route) => client.GetAsync(route).JsonAsync();

    /// <summary>Submits a job and returns its id.</summary>
    public static async Task<string> SubmitAsync(this HttpClient client, string json, string? key = null) =>
        (string)(await client.PostJsonAsync("v1/jobs", json, key).JsonAsync())["id"]!;

    /// <summary>Submits a job and returns it once it has ended.</summary>
    public static Task<JsonNode> SolveAsync(this HttpClient client, string json) =>
        client.PostJsonAsync("v1/jobs?wait=90", json).JsonAsync();

    public static Task<JsonNode> EndedAsync(this HttpClient client, string id) => client.GetJsonAsync($"v1/jobs/{id}?wait=90");

    public static Task<JsonNode> CancelAsync(this HttpClient client, string id) =>
        client.PostAsync($"v1/jobs/{id}/cancel", null).JsonAsync();

    public static async Task<JsonNode> JobWhenAsync(this HttpClient client, string id, Func<JsonNode, bool> condition)
    {
        JsonNode job = null!;
        await Machine.UntilAsync(
            async () => condition(job = await client.GetJsonAsync($"v1/jobs/{id}")), $"job {id} is as expected");
        return job;
    }

    public static Task<JsonNode> WithPolicyAsync(this HttpClient client, string id) =>
        client.JobWhenAsync(id, job => job["best"] is not null);

    /// <summary>The job once a worker has it, and it has a policy.</summary>
    public static Task<JsonNode> RunningAsync(this HttpClient client, string id) =>
        client.JobWhenAsync(id, job => (string?)job["status"] == "running" && job["best"] is not null);

    /// <summary>Answers as soon as the headers have come.</summary>
    public static Task<HttpResponseMessage> OpenEventsAsync(this HttpClient client, string id, string? lastEventId = null)
    {
        var request = new HttpRequestMessage(HttpMethod.Get, $"v1/jobs/{id}/events");
        request.Headers.Add("Accept", "text/event-stream");
        if (lastEventId is not null)
            request.Headers.Add("Last-Event-ID", lastEventId);
        return client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
    }

    public static async IAsyncEnumerable<JobEvent> EventsAsync(this HttpResponseMessage response)
    {
        using var patience = new CancellationTokenSource(4 * Machine.Patience);
        using (response.EnsureSuccessStatusCode())
        {
            await foreach (var item in SseParser.Create(await response.Content.ReadAsStreamAsync())
                .EnumerateAsync(patience.Token))
            {
                yield return new(item.EventType, item.EventId, JsonNode.Parse(item.Data)!);
            }
        }
    }
}
