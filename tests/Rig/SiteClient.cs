using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace CoGNeRe.Rig;

/// <summary>The routes of sites, and of missions on them, as a client sees them.</summary>
public static class SiteClient
{
    /// <param name="client">The client.</param>
    /// <param name="route">Where to.</param>
    /// <param name="json">The body.</param>
    /// <param name="headers">Each as <c>If-Match: "2"</c>.</param>
    public static Task<HttpResponseMessage> PutJsonAsync(
        this HttpClient client, string route, string json, params string[] headers)
    {
        var request = new HttpRequestMessage(HttpMethod.Put, route);
        request.Content = new StringContent(json, Encoding.UTF8, "application/json");
        foreach (string[] header in headers.Select(header => header.Split(": ", 2)))
            request.Headers.TryAddWithoutValidation(header[0], header[1]);
        return client.SendAsync(request);
    }

    public static Task<JsonNode> StoreSiteAsync(this HttpClient client, string site, string json) =>
        client.PutJsonAsync($"v1/sites/{site}", json).JsonAsync();

    public static Task<JsonNode> CloseAsync(this HttpClient client, string site, string json) =>
        client.PutJsonAsync($"v1/sites/{site}/closures", json).JsonAsync();

    public static Task<JsonNode> ObserveAsync(this HttpClient client, string site, string json, string? key = null) =>
        client.PostJsonAsync($"v1/sites/{site}/observations", json, key).JsonAsync();

    /// <summary>The body of a job from one node of a site to another.</summary>
    public static string Mission(string site, string start, string goal) =>
        JsonSerializer.Serialize(new { problem = new { map = new { site, start, goals = new[] { goal } } } });

    /// <summary>The nodes that the policy of a mission without passages leads through, from a start on.</summary>
    public static async Task<List<string>> RouteAsync(this HttpClient client, JsonNode job, string start)
    {
        var rules = (await client.GetJsonAsync($"v1/jobs/{job["id"]}/policy"))["rules"]!.AsArray();
        var next = rules.Where(rule => rule!["action"] is not null)
            .ToDictionary(rule => (string)rule!["state"]!["node"]!, rule => ((string)rule!["action"]!)["move:".Length..]);
        List<string> route = [start];
        while (next.TryGetValue(route[^1], out string? node))
            route.Add(node);
        return route;
    }

    /// <summary>What a job says to do at a node, to a robot that knows nothing of passages.</summary>
    public static Task<JsonNode> ActAsync(this HttpClient client, string job, string node) =>
        client.PostJsonAsync($"v1/jobs/{job}/action", $$$"""{"state": {"node": "{{{node}}}"}}""").JsonAsync();
}
