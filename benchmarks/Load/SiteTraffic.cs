using System.Net;

namespace CoGNeRe.Load;

/// <summary>
/// Two clients that change sites while the service is being killed. One replaces a site's map and closures under <c>If-Match</c>,
/// and the other reports observations to a second site under idempotency keys. Each change must count exactly once.
/// </summary>
internal sealed class SiteTraffic(ServiceProcess[] nodes)
{
    public const string Observed = "observed", Changed = "changed";

    private const int Side = 4;

    private static readonly TimeSpan Pace = TimeSpan.FromMilliseconds(100);

    private int changes, batches, mistaken, unanswered;

    public async Task PrepareAsync()
    {
        foreach (string site in (string[])[Observed, Changed])
            await nodes[0].Client.StoreSiteAsync(site, GridSite.Body(Side));
    }

    public Task RunDuringAsync(Task faults) => Task.WhenAll(RepeatAsync(ChangeAsync, faults), RepeatAsync(ObserveAsync, faults));

    public async Task AuditAsync()
    {
        var changed = await nodes[0].Client.GetJsonAsync($"v1/sites/{Changed}");
        Report.Check(mistaken == 0 && (int)changed["version"]! == 1 + changes,
            $"{changes} site changes each made one version; {unanswered} were stored although their answer was lost");
        var observed = await nodes[0].Client.GetJsonAsync($"v1/sites/{Observed}");
        double counted = (double)observed["learned"]!["edges"]![0]!["attempts"]!;
        Report.Check(counted == batches && (int)observed["version"]! == 1 + batches,
            $"{batches} observations were sent, and the site has counted {counted}");
    }

    private static async Task RepeatAsync(Func<Task> step, Task faults)
    {
        for (; !faults.IsCompleted; await Task.Delay(Pace))
            await step();
    }

    private Task<JsonNode> ObserveAsync()
    {
        string key = $"batch {++batches}";
        return nodes.RetryAsync<JsonNode>(async client => await client.ObserveAsync(Observed, GridSite.Observation(2), key));
    }

    private async Task ChangeAsync()
    {
        int version = 1 + changes++;
        bool isMap = version % 5 == 0;
        double retry = (version % 97) / 1000.0;
        string node = GridSite.Node(version % Side, version / Side % Side);
        var (route, body) = isMap ? ("", GridSite.Body(Side, retry)) : ("/closures", GridSite.Closures([node]));
        await nodes.RetryAsync<object>(async client =>
        {
            try
            {
                return await client.PutJsonAsync($"v1/sites/{Changed}{route}", body, $"If-Match: \"{version}\"").JsonAsync();
            }
            catch (HttpRequestException refusal) when (refusal.StatusCode == HttpStatusCode.PreconditionFailed)
            {
                return ++unanswered;
            }
        });

        var site = await nodes.RetryAsync<JsonNode>(async client => await client.GetJsonAsync($"v1/sites/{Changed}"));
        bool isThere = isMap
            ? (double)site["edges"]![0]!["retryProbability"]! == retry
            : (string?)site["closures"]!["nodes"]![0] == node;
        mistaken += isThere && (int)site["version"]! == version + 1 ? 0 : 1;
    }
}
