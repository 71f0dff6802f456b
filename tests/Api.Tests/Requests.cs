namespace CoGNeRe.Api.Tests;

/// <summary>Ways to send requests, and what is asserted of the answers, for all the service's tests.</summary>
public static class Requests
{
    public static HttpContent With(this HttpContent content, string header, string value)
    {
        content.Headers.Remove(header);
        content.Headers.TryAddWithoutValidation(header, value);
        return content;
    }

    public static Task<HttpResponseMessage> GetWithAsync(this HttpClient client, string route, params string[] headers)
    {
        var request = new HttpRequestMessage(HttpMethod.Get, route);
        foreach (string[] header in headers.Select(header => header.Split(": ", 2)))
            request.Headers.TryAddWithoutValidation(header[0], header[1]);
        return client.SendAsync(request);
    }

    public static string Text(this JsonNode node, string field) => (string)node[field]!;

    public static int Sequence(this JsonNode job) => (int?)job["best"]?["sequence"] ?? 0;

    public static double FpCost(this JsonNode job) => (double)job["best"]!["fpCost"]!;

    /// <summary>Asserts that the answer is RFC 9457 problem details with this status, and returns the detail.</summary>
    public static async Task<string> RefusedAsync(this Task<HttpResponseMessage> answer, HttpStatusCode status)
    {
        using var response = await answer;
        string text = await response.Content.ReadAsStringAsync();
        Assert.True(status == response.StatusCode, $"Expected {status}, got {response.StatusCode}: {text}");
        Assert.Equal("application/problem+json", response.Content.Headers.ContentType?.MediaType);
        var problem = JsonNode.Parse(text)!;
        Assert.Equal((int)status, (int)problem["status"]!);
        Assert.NotEmpty(problem.Text("title"));
        if (status is HttpStatusCode.TooManyRequests or HttpStatusCode.ServiceUnavailable)
            Assert.NotNull(response.Headers.RetryAfter?.Delta);
        return problem.Text("detail");
    }

    /// <summary>Asserts that the service stops at its start with one line and no stack trace, and returns the line.</summary>
    public static async Task<string> RefusedStartAsync(params string[] settings)
    {
        await using var store = await TestStore.CreateAsync(Store.Sqlite);
        await using var service = store.Process(settings);
        service.Launch();
        Assert.Equal(1, await service.ExitAsync());
        Assert.DoesNotContain(service.Log, line => line.Contains("   at "));
        return Assert.Single(service.Log, line => line.StartsWith("cognere: ", StringComparison.Ordinal));
    }

    /// <summary>
    /// Asserts that snapshots are numbered from 1 without gaps, and that neither policy nor bound ever gets worse.
    /// </summary>
    public static void AssertImproving(IEnumerable<JsonNode?> history)
    {
        var snapshots = history.Select(snapshot => snapshot!).ToList();
        Assert.Equal(Enumerable.Range(1, snapshots.Count), snapshots.Select(snapshot => (int)snapshot["sequence"]!));
        foreach (var (before, after) in snapshots.Zip(snapshots.Skip(1)))
        {
            Assert.True((double)after["fpCost"]! <= (double)before["fpCost"]! * (1 + 1e-9), $"{after} is worse than {before}");
            Assert.True(
                (double)after["costBound"]! >= (double)before["costBound"]! * (1 - 1e-9), $"{after} is weaker than {before}");
            Assert.True((double)after["elapsedSeconds"]! >= (double)before["elapsedSeconds"]!, $"{after} is older than {before}");
        }
    }

    public static async Task<JsonArray> SnapshotsAsync(this HttpClient client, string id) =>
        (await client.GetJsonAsync($"v1/jobs/{id}/snapshots"))["items"]!.AsArray();
}
