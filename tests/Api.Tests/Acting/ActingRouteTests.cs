using System.Text;
using CoGNeRe.Planning.Generators;

namespace CoGNeRe.Api.Tests;

public class ActingRouteTests
{
    private static readonly string Shortcut = File.ReadAllText(Folders.Example("shortcut.json"));
    private static readonly string Battery = File.ReadAllText(Folders.Example("battery.json"));

    [Fact]
    public async Task A_state_is_answered_from_the_policy_by_replanning_or_as_a_goal()
    {
        await using var service = await TestService.StartAsync();
        var request = JsonNode.Parse(Shortcut)!;
        request["problem"]!["explicit"]!["initial"] = "gate";
        var job = await service.Client.SolveAsync(request.ToJsonString());

        var covered = await AskAsync(service.Client, job, "\"gate\"");
        Assert.Equal(
            ("gate", "badge in", "policy"), ((string?)covered["state"], (string?)covered["action"], (string?)covered["source"]));
        Assert.Equal((int)job["best"]!["sequence"]!, (int)covered["sequence"]!);
        Assert.True((bool)(await AskAsync(service.Client, job, "\"sent away\""))["giveUp"]!);

        var replanned = await AskAsync(service.Client, job, "\"crowd\"");
        Assert.Equal(("wait", "replanned", false),
            ((string?)replanned["action"], (string?)replanned["source"], (bool)replanned["outsideGuarantees"]!));
        Assert.Equal(6 + (double)job["best"]!["fpCost"]!, (double)replanned["replanned"]!["fpCost"]!, 1e-6);

        var goal = await AskAsync(service.Client, job, "\"shelf\"");
        Assert.Equal(("goal", null, null), ((string?)goal["source"], goal["action"], goal["giveUp"]));
    }

    [Fact]
    public async Task A_mixed_rule_comes_with_one_choice_drawn_and_replanning_leaves_the_guarantees()
    {
        await using var service = await TestService.StartAsync();
        var job = await service.Client.SolveAsync(Battery);
        var drawn = new HashSet<string>();
        for (int i = 0; i < 100; i++)
            drawn.Add((string)(await AskAsync(service.Client, job, "\"depot\""))["action"]!);
        var choices = (await AskAsync(service.Client, job, "\"depot\""))["choices"]!.AsArray();
        Assert.Equal(choices.Select(choice => (string)choice!["action"]!).Order(), drawn.Order());

        var later = await service.Client.SolveAsync(Battery.Replace("\"initial\": \"depot\"", "\"initial\": \"bridge\""));
        var replanned = await AskAsync(service.Client, later, "\"depot\"");
        Assert.True((bool)replanned["outsideGuarantees"]!);
        Assert.Contains("constraints", (string)replanned["warnings"]![0]!);
    }

    [Fact]
    public async Task A_job_that_has_not_started_is_answered_by_replanning()
    {
        await using var service = await TestService.StartAsync("Cognere:Workers=0");
        var job = await service.Client.PostJsonAsync("v1/jobs", Shortcut).JsonAsync();
        var answer = await AskAsync(service.Client, job, "\"dock\"");
        Assert.Equal(("take the corridor", "replanned"), ((string?)answer["action"], (string?)answer["source"]));
    }

    [Fact]
    public async Task A_running_job_is_answered_from_its_best_policy_so_far()
    {
        await using var service = await TestService.StartAsync();
        string id = await service.Client.SubmitAsync(Ppddl(Blocksworld.Exploding(16, 1)));
        var job = await service.Client.WithPolicyAsync(id);
        var initial = (await service.Client.GetJsonAsync($"v1/jobs/{id}/policy"))["rules"]![0]!["state"]!;
        Assert.Equal("policy", (string?)(await AskAsync(service.Client, job, initial.ToJsonString()))["source"]);
        Assert.Equal("cancelled", (string?)(await service.Client.CancelAsync(id))["stopReason"]);
    }

    [Fact]
    public async Task After_a_restart_a_full_state_finds_its_merged_rule_and_the_policy_evaluates_to_its_snapshot()
    {
        using var data = new ScratchFolder();
        string text = TriangleTireworld.Generate(3);
        JsonNode job;
        await using (var first = await TestService.StartAsync($"Cognere:DataDirectory={data.Path}"))
            job = await first.Client.SolveAsync(Ppddl(text));
        await using var service = await TestService.StartAsync($"Cognere:DataDirectory={data.Path}");
        var policy = await service.Client.GetJsonAsync($"v1/jobs/{job["id"]}/policy");
        Assert.True((bool)policy["merged"]!);

        // Near the goal, with a spare still lying in a town that was passed.
        var rules = policy["rules"]!.AsArray();
        var rule = rules[^1]!;
        string[] full = [.. rule["state"]!.AsArray().Select(atom => (string)atom!).Union(["(stocks-spare t1-0)"]).Reverse()];
        Assert.True(full.Length > rule["state"]!.AsArray().Count);
        var answer = await AskAsync(service.Client, job, System.Text.Json.JsonSerializer.Serialize(full));
        Assert.Equal(("policy", (string?)rule["action"]), ((string?)answer["source"], (string?)answer["action"]));

        var evaluation = JsonNode.Parse(Ppddl(text))!;
        evaluation["policy"] = policy;
        var figures = await service.Client.PostJsonAsync("v1/evaluate", evaluation.ToJsonString()).JsonAsync();
        Assert.Equal((double)job["best"]!["fpCost"]!, (double)figures["fpCost"]!, 1e-9);
        Assert.Empty(figures["openStates"]!.AsArray());
    }

    [Fact]
    public async Task A_policy_sent_as_a_file_is_evaluated_with_its_open_states()
    {
        await using var service = await TestService.StartAsync();
        using var form = new MultipartFormDataContent
        {
            { new StringContent(Shortcut, Encoding.Unicode), "problem", "shortcut.json" },
            { new StringContent("""[{"state": "dock", "action": "take the ramp"}]"""), "policy", "policy.json" },
            { new StringContent("""{"replanPenalty": 1000}"""), "options" },
        };
        var figures = await service.Client.PostAsync("v1/evaluate", form).JsonAsync();
        Assert.Equal(4 + (0.1 * 500) + (0.9 * 1000), (double)figures["fpCost"]!, 1e-9);
        Assert.Equal("""[{"state":"gate","probability":0.9}]""", figures["openStates"]!.ToJsonString());
    }

    [Fact]
    public async Task Bad_questions_are_refused_with_their_cause()
    {
        await using var service = await TestService.StartAsync("Cognere:Limits:MaxTimeLimitSeconds=100");
        string action = $"v1/jobs/{(await service.Client.SolveAsync(Shortcut))["id"]}/action";
        string problem = JsonNode.Parse(Shortcut)!["problem"]!.ToJsonString();
        (string Route, string Body, int Status, string Mention)[] questions =
        [
            (action, """{"state": "gat"}""", 400, "Did you mean 'gate'"),
            (action, """{"state": {"node": "gate"}}""", 400, "its name"),
            (action, "{}", 400, "'state' is missing"),
            (action, """{"state": "gate", "timeLimit": 1}""", 400, "timeLimitSeconds"),
            (action, """{"state": "gate", "timeLimitSeconds": 101}""", 400, "more than this server allows"),
            ($"v1/jobs/{new string('0', 32)}/action", """{"state": "gate"}""", 404, "job"),
            ("v1/evaluate", $$"""{"problem": {{problem}}}""", 400, "'policy' is missing"),
            ("v1/evaluate", $$"""{"problem": {{problem}}, "policy": [{"state": "dock", "action": "wait"}]}""", 400,
                "policy.rules[0]"),
            ("v1/evaluate", $$"""{"options": {"memoryLimitMegabytes": 1e-6}, "problem": {{problem}}, "policy": []}""", 422,
                "emory"),
        ];
        foreach (var (route, body, status, mention) in questions)
        {
            using var response = await service.Client.PostJsonAsync(route, body);
            Assert.Contains(mention, (string?)JsonNode.Parse(await response.Content.ReadAsStringAsync())!["detail"]);
            Assert.Equal(status, (int)response.StatusCode);
        }
    }

    private static string Ppddl(string text) =>
        new JsonObject { ["problem"] = new JsonObject { ["ppddl"] = new JsonObject { ["domain"] = text } } }.ToJsonString();

    private static Task<JsonNode> AskAsync(HttpClient client, JsonNode job, string state) =>
        client.PostJsonAsync($"v1/jobs/{job["id"]}/action", $$"""{"state": {{state}}, "timeLimitSeconds": 60}""").JsonAsync();
}
