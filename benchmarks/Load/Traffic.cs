using System.Collections.Concurrent;

namespace CoGNeRe.Load;

/// <summary>
/// Clients that submit job after job under idempotency keys, and follow each by its stream. They remember all that they were
/// told, and at the end it is held against what the service has.
/// </summary>
internal sealed class Traffic(ServiceProcess[] nodes)
{
    private const int Clients = 4;

    /// <summary>
    /// Every so many jobs, one runs until its time limit, so that there are policies to lose and jobs to interrupt.
    /// </summary>
    private const int LongEvery = 10;

    private static readonly TimeSpan Pace = TimeSpan.FromMilliseconds(100);

    private readonly ConcurrentBag<Story> stories = [];
    private int submitted;

    public Task RunDuringAsync(Task faults) => Task.WhenAll(Enumerable.Range(0, Clients).Select(async client =>
    {
        // A job that a dead node had is taken over only after a while, and the other clients must not stand still meanwhile.
        for (; !faults.IsCompleted; await Task.Delay(Pace))
            await FollowAsync(Interlocked.Increment(ref submitted), mayBeLong: client < Clients / 2);
    }));

    public async Task AuditAsync()
    {
        var client = nodes[0].Client;
        Dictionary<string, JsonNode> jobs = [];
        for (string? cursor = ""; cursor is not null;)
        {
            var page = await client.GetJsonAsync($"v1/jobs?limit=1000&cursor={cursor}");
            foreach (var job in page["items"]!.AsArray())
                jobs.Add((string)job!["id"]!, job);
            cursor = (string?)page["nextCursor"];
        }
        Report.Check(stories.All(story => jobs.ContainsKey(story.Id)) && jobs.Count == stories.Count,
            $"{stories.Count} jobs were accepted, and the service has {jobs.Count}");

        var endings = nodes.SelectMany(node => node.Log).Where(line => line.Contains(" Ended: ", StringComparison.Ordinal))
            .CountBy(line => line.Split(' ')[2]);
        Report.Check(
            stories.All(story => JsonNode.DeepEquals(story.Ending, jobs.GetValueOrDefault(story.Id)))
                && endings.All(job => job.Value == 1),
            "each ended once, as its client was told");

        int right = stories.Count(story =>
            story.Cost is { } cost ? story.Ending.IsOptimalAt(cost) : (string?)story.Ending["stopReason"] == "timeLimit");
        int isolated = nodes.SelectMany(node => node.Log)
            .Where(line => line.Contains(" Running in process ", StringComparison.Ordinal))
            .DistinctBy(line => line.Split(' ')[2]).Count();
        Report.Check(right == stories.Count,
            $"{right} have the right result; {stories.Count(story => (int)story.Ending["attempts"]! > 1)} were started again, "
            + $"{isolated} of them in a process of their own");

        int kept = 0;
        foreach (var story in stories)
            kept += await IsKeptAsync(client, story) ? 1 : 0;
        Report.Check(kept == stories.Count && stories.All(story => Improves(story.Snapshots)),
            $"{stories.Sum(story => story.Snapshots.Count)} snapshots came in order, never worse, "
            + "and are all still there with their best policy");
    }

    private static bool Improves(List<JsonNode> snapshots) =>
        snapshots.Select(snapshot => (int)snapshot["sequence"]!).SequenceEqual(Enumerable.Range(1, snapshots.Count))
        && snapshots.Zip(snapshots.Skip(1))
            .All(pair => (double)pair.Second["fpCost"]! <= (double)pair.First["fpCost"]! * (1 + 1e-9));

    private static async Task<bool> IsKeptAsync(HttpClient client, Story story)
    {
        var stored = (await client.GetJsonAsync($"v1/jobs/{story.Id}/snapshots"))["items"]!.AsArray();
        if (stored.Count != story.Snapshots.Count
            || !stored.Zip(story.Snapshots).All(pair => JsonNode.DeepEquals(pair.First, pair.Second)))
        {
            return false;
        }

        if (stored.Count == 0)
            return true;
        var policy = await client.GetJsonAsync($"v1/jobs/{story.Id}/policy");
        return JsonNode.DeepEquals(policy["snapshot"], stored[^1])
            && policy["rules"]!.AsArray().Count == (int)stored[^1]!["policyStates"]!;
    }

    private async Task FollowAsync(int number, bool mayBeLong)
    {
        int length = 3 + (number % 17);
        bool isLong = mayBeLong && number % LongEvery == 0;
        string body = isLong ? Problems.Endless("\"timeLimitSeconds\": 0.8") : Problems.Corridor(length);
        string id = await nodes.RetryAsync(async client => await client.SubmitAsync(body, $"job {number}"));

        List<JsonNode> snapshots = [];
        string? lastId = null;
        var ending = await nodes.RetryAsync(async client =>
        {
            await foreach (var next in (await client.OpenEventsAsync(id, lastId)).EventsAsync())
            {
                lastId = next.Id ?? lastId;
                if (next.Name == "snapshot")
                    snapshots.Add(next.Data);
                else if (next.Name == "done")
                    return next.Data;
            }
            return null;
        });
        stories.Add(new(id, isLong ? null : 2 * length, snapshots, ending));
    }

    /// <summary>What one client was told of its job. The cost is null for a job that cannot be proved.</summary>
    private sealed record Story(string Id, double? Cost, List<JsonNode> Snapshots, JsonNode Ending);
}
