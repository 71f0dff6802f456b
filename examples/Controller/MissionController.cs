using System.Net.Http.Json;
using System.Net.ServerSentEvents;
using System.Text.Json.Nodes;

namespace CoGNeRe.Controller;

/// <summary>What the controller needs of a robot.</summary>
internal interface IRobot
{
    /// <summary>Where the robot is, or null once it is stranded.</summary>
    string? Node { get; }

    /// <summary>The battery's level as the robot measures it, or null if the mission has no battery.</summary>
    double? Battery { get; }

    /// <summary>Makes one attempt to drive to a neighbouring node.</summary>
    Task MoveAsync(string node);

    /// <summary>Looks whether a passage is open.</summary>
    Task<bool> CheckAsync(string passage);

    /// <summary>Waits until a blocked passage is open.</summary>
    Task WaitAsync(string passage);

    /// <summary>Does the work of a stop.</summary>
    Task ServeAsync(string stop);

    /// <summary>Fills the battery.</summary>
    Task ChargeAsync();
}

/// <summary>
/// Drives robots by one job. It asks once for each decision, and drives the route of the answer in between.
/// </summary>
internal sealed class MissionController(HttpClient http, string jobId)
{
    public string JobId => jobId;

    /// <summary>Submits a mission, and returns as soon as there is a first policy. The service goes on improving it.</summary>
    public static async Task<MissionController> StartAsync(HttpClient http, string map, string mission)
    {
        using var form = new MultipartFormDataContent();
        form.Add(new StringContent(map), "map");
        form.Add(new StringContent(mission), "problem");
        string id = (string)(await ReadAsync(await http.PostAsync("v1/jobs", form)))["id"]!;
        await using var events = await http.GetStreamAsync($"v1/jobs/{id}/events");
        await foreach (var item in SseParser.Create(events).EnumerateAsync())
        {
            if (item.EventType == "snapshot")
                return new(http, id);
        }
        throw new HttpRequestException($"Job {id} ended without a policy.");
    }

    /// <summary>Returns whether the robot finished its mission.</summary>
    public async Task<bool> DriveAsync(IRobot robot, Action<string>? log = null)
    {
        List<string> open = [], blocked = [], done = [];
        string? from = null;
        while (robot.Node is { } node)
        {
            var state = new { node, open, blocked, done, battery = robot.Battery, from };
            var answer = await ReadAsync(await http.PostAsJsonAsync($"v1/jobs/{jobId}/action", new { state }));
            if ((string?)answer["action"] is not { } action)
                return (string?)answer["source"] == "goal";
            string[] route = [.. answer["route"]!.AsArray().Select(step => (string)step!["node"]!)];
            log?.Invoke($"At {node}: {(route is [] ? action : $"drive to {string.Join(", ", route)}")} ({answer["source"]})");
            switch (action.Split(':', 2))
            {
                case ["move", _]:
                    from = await FollowAsync(robot, route) ?? from;
                    break;
                case ["check", var passage]:
                    (await robot.CheckAsync(passage) ? open : blocked).Add(passage);
                    break;
                case ["wait", var passage]:
                    await robot.WaitAsync(passage);
                    blocked.Remove(passage);
                    open.Add(passage);
                    break;
                case ["serve", var stop]:
                    await robot.ServeAsync(stop);
                    done.Add(stop);
                    break;
                default:
                    await robot.ChargeAsync();
                    break;
            }
        }
        return false;
    }

    /// <summary>
    /// Drives a route until it ends or an attempt does not arrive, since the route's energy allows for no second attempt. Returns
    /// the node that the robot last left, if it left any.
    /// </summary>
    private static async Task<string?> FollowAsync(IRobot robot, string[] route)
    {
        string? left = null;
        foreach (string next in route)
        {
            string? before = robot.Node;
            await robot.MoveAsync(next);
            if (robot.Node != next)
                break;
            left = before;
        }
        return left;
    }

    private static async Task<JsonNode> ReadAsync(HttpResponseMessage response)
    {
        using (response)
        {
            var body = (await response.Content.ReadFromJsonAsync<JsonNode>())!;
            return response.IsSuccessStatusCode ? body : throw new HttpRequestException((string?)body["detail"]);
        }
    }
}
