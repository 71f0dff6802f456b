using System.Net.Http.Json;
using System.Net.ServerSentEvents;
using System.Text.Json.Nodes;

namespace CoGNeRe.Controller;

/// <summary>What the controller needs of a robot.</summary>
internal interface IRobot
{
    /// <summary>Where the robot is, or null once it is stranded.</summary>
    string? Node { get; }

    /// <summary>Makes one attempt to drive to a neighbouring node.</summary>
    Task MoveAsync(string node);

    /// <summary>Looks whether a passage is open.</summary>
    Task<bool> CheckAsync(string passage);
}

/// <summary>
/// Drives robots by one job. It asks before each step, so a robot gains from every better policy while under way.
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

    /// <summary>Returns whether the robot reached a goal.</summary>
    public async Task<bool> DriveAsync(IRobot robot, Action<string>? log = null)
    {
        List<string> open = [], blocked = [];
        while (robot.Node is { } node)
        {
            var answer = await ReadAsync(
                await http.PostAsJsonAsync($"v1/jobs/{jobId}/action", new { state = new { node, open, blocked } }));
            if ((string?)answer["action"] is not { } action)
                return (string?)answer["source"] == "goal";
            log?.Invoke($"At {node}: {action} ({answer["source"]})");
            string[] words = action.Split(':', 2);
            if (words[0] == "move")
                await robot.MoveAsync(words[1]);
            else
                (await robot.CheckAsync(words[1]) ? open : blocked).Add(words[1]);
        }
        return false;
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
