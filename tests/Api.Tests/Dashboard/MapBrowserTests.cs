namespace CoGNeRe.Api.Tests;

[Collection(nameof(Chromium))]
public class MapBrowserTests(Chromium chromium)
{
    private const string Markup = "<img src=x onerror=window.hacked=1>";

    /// <summary>A rectangle of 40 by 20 m. From sw to se it is 40 m along the bottom, which is one-way, or 80 m round.</summary>
    private const string Hall = $$"""
        coordinate_system: cartesian_meters
        levels:
          ground:
            vertices: [[0, 0, 0, sw], [40, 0, 0, se], [40, 20, 0, "{{Markup}}"], [0, 20, 0, nw]]
            lanes:
            - [0, 1, {}]
            - [1, 2, {bidirectional: [4, true]}]
            - [2, 3, {bidirectional: [4, true]}]
            - [3, 0, {bidirectional: [4, true]}]
            - [0, 2, {graph_idx: [2, 1]}]
        """;

    [SkippableFact]
    public async Task A_dropped_map_is_planned_on_by_clicking_and_becomes_a_site_that_learns()
    {
        await using var service = await TestService.StartAsync();
        await using var tab = await chromium.OpenAsync(service.Address);
        await tab.SeeAsync("#jobs-note", "No jobs yet");
        await tab.DropAsync("hall.building.yaml", Hall);
        await tab.SeeAsync("#map .legend", "One-way");
        await tab.SeeAsync("#map .scale", " m");

        await ClickAtAsync(tab, 0, 0);
        await ClickAtAsync(tab, 40, 0);
        await tab.SeeAsync("#map .route", "sw → se");
        await tab.SeeAsync("#map-result", "40.0 s");
        await ClickAtAsync(tab, 20, 0);
        await tab.SeeAsync("#map-result", "80.0 s");
        await tab.SeeAsync("#map .route", $"nw → {Markup}");
        Assert.DoesNotContain("sw → se", await tab.TextAsync("#map .route"));
        await tab.SeeAsync("#map .labels", Markup[..15]);
        Assert.Single((await service.Client.GetJsonAsync("v1/jobs"))["items"]!.AsArray());

        await tab.Page.TypeAsync("#map-site-name", "hall\n");
        await tab.SeeAsync("#map-closures", "sw → se");
        await tab.SeeAsync("#sites [aria-current=true]", "hall");
        await tab.SeeAsync("#map[aria-busy=false] .route", "sw → nw");
        await ClickAtAsync(tab, 20, 0);
        await tab.SeeAsync("#map-hint", "for every robot");
        Assert.Single((await service.Client.GetJsonAsync("v1/sites/hall"))["closures"]!["edges"]!.AsArray());

        await tab.Page.ClickAsync("#map-tools label:has([value=lane])");
        await ClickAtAsync(tab, 20, 0);
        await tab.SeeAsync("#map .route", "sw → se");
        Assert.Empty((await service.Client.GetJsonAsync("v1/sites/hall"))["closures"]!["edges"]!.AsArray());

        // Ten crossings of 360 s against a prior of ten at 40 s make 200 s, so the way round is quicker.
        var crawls = Enumerable.Repeat("""{"from": "sw", "to": "se", "outcome": "arrived", "seconds": 360}""", 10);
        await service.Client.ObserveAsync("hall", $$"""{"moves": [{{string.Join(',', crawls)}}]}""");
        await tab.SeeAsync("#map .levels .grade-3");
        await tab.SeeAsync("#map[aria-busy=false] .route", "sw → nw");
        await PointAtAsync(tab, 20, 0);
        await tab.SeeAsync("#map .tip", "learned from 10 attempts: 200 s");
        await tab.PhotographAsync("site");
        Assert.False(await tab.Page.EvaluateExpressionAsync<bool>("'hacked' in window"));
    }

    [SkippableFact]
    public async Task A_map_zooms_offers_its_graphs_and_says_what_is_wrong()
    {
        await using var service = await TestService.StartAsync();
        await using var tab = await chromium.OpenAsync(service.Address);
        await tab.SeeAsync("#jobs-note", "No jobs yet");
        await tab.DropAsync("floor.yaml", "image: floor.pgm\nresolution: 0.05\n");
        await tab.SeeAsync("#submit-error", "occupancy grid");

        await tab.DropAsync("hall.building.yaml", Hall);
        await tab.SeeAsync("#map-facts", "4 nodes");
        await tab.SeeAsync("#map .labels", "sw");
        await tab.Page.FocusAsync("#map .levels svg");
        await tab.Page.Keyboard.TypeAsync("+++");
        await tab.SeeAsync("#map .levels svg.zoomed");
        Assert.DoesNotContain("sw", await tab.TextAsync("#map .labels"));
        await tab.Page.SelectAsync("#map-graph", "1");
        await tab.SeeAsync("#map-facts", "2 nodes");
        await tab.FillAsync("#map-start", Markup);
        await tab.FillAsync("#map-goal", "sx");
        await tab.SeeAsync("#map-error", "Unknown node 'sx'");
        await tab.FillAsync("#map-goal", "sw");
        await tab.SeeAsync("#map-warnings", "one-way");
        await tab.SeeAsync("#map-result", "No route");
    }

    [SkippableTheory]
    [InlineData("hotel", "0", "L2_room15", "L3_room15", "L1|L2|L3")]
    [InlineData("airport_terminal", "2", "n01", "n32", "L1")]
    public async Task A_public_building_shows_every_level_whole_and_no_label_over_another(
        string name, string graph, string start, string goal, string levels)
    {
        Skip.IfNot(Folders.HasCorpus, Folders.NoCorpus);
        await using var service = await TestService.StartAsync();
        string text = File.ReadAllText(Path.Combine(Folders.Corpus, "maps", $"{name}.building.yaml"));
        var map = new { content = text, graph, start, goals = new[] { goal } };
        var job = await service.Client.SolveAsync(System.Text.Json.JsonSerializer.Serialize(new { problem = new { map } }));
        await using var tab = await chromium.OpenAsync(new(service.Address, $"#job={job["id"]}"));
        await tab.SeeAsync("#picture .route", $"→ {goal}");
        await tab.PhotographAsync(name);

        Assert.Equal(levels, await tab.TextAsync("#picture figcaption"));
        Assert.Contains(goal, await tab.TextAsync("#picture .labels text"));
        Assert.Empty(await tab.Page.EvaluateFunctionAsync<string[]>("""
            () => {
              const frame = document.getElementById('picture');
              const labels = [...frame.querySelectorAll('.labels text')].map(label => [label, label.getBoundingClientRect()]);
              const meet = (a, b) => a.left < b.right && b.left < a.right && a.top + 1 < b.bottom && b.top + 1 < a.bottom;
              const covered = labels.filter(([one, a]) => labels.some(([other, b]) => one !== other && meet(a, b)));
              return [...covered.map(([label]) => label.textContent),
                ...(frame.scrollHeight > frame.clientHeight ? ['clipped'] : [])];
            }
            """));
    }

    [SkippableFact]
    public async Task A_round_shows_its_stops_and_charging_and_plays_a_run()
    {
        await using var service = await TestService.StartAsync();
        await using var tab = await SolveExampleAsync(service, "Stops and a battery");
        await tab.SeeAsync("#picture .stop-name", "deliver");
        await tab.SeeAsync("#picture .legend", "Charges here");
        var arrival = (await service.Client.GetJsonAsync($"v1/jobs/{tab.Page.Url.Split('=')[1]}"))["best"]!["arrival"]!;
        await tab.SeeAsync("#arrival .bars", $"90% within{(double)arrival["p90"]!:0} s");
        await tab.PhotographAsync("dashboard");

        await tab.PressAsync("#picture .play");
        await tab.SeeAsync("#picture .runner");
        await tab.Page.FocusAsync("#picture .player input");
        await tab.Page.Keyboard.PressAsync("End");
        await tab.SeeAsync("#picture .caption", "Arrived");
        await tab.Page.Keyboard.PressAsync("Home");
        await tab.SeeAsync("#picture .caption", "battery 40");
    }

    [SkippableFact]
    public async Task A_wave_shows_each_route_and_the_loads_that_the_policy_has()
    {
        await using var service = await TestService.StartAsync();
        await using var tab = await SolveExampleAsync(service, "Several robots");
        var policy = await service.Client.GetJsonAsync($"v1/jobs/{tab.Page.Url.Split('=')[1]}/policy");
        var assignments = policy["assignments"]!.AsArray();
        Assert.True(assignments.Count > 1);
        foreach (var assignment in assignments)
        {
            await tab.SeeAsync("#robots tr", $"{assignment!["robot"]}{assignment["mission"]}");
            await tab.SeeAsync("#picture .robot:has(.robot-route[d^=M])", $"{assignment["robot"]}");
        }
        var limited = policy["shared"]!.AsArray().First(entry => entry!["capacity"] is not null)!;
        await tab.SeeAsync(
            "#picture .labels text", $"{limited["name"]}: {(double)limited["load"]!:0.##} / {limited["capacity"]}");
        await tab.PhotographAsync("wave");

        await tab.Page.EvaluateExpressionAsync("document.querySelector('#robots button').click()");
        await tab.SeeAsync("#picture .robot.faint");
        string first = (await tab.TextAsync("#robots button")).Split('|')[0];
        Assert.Equal([first], (await tab.TextAsync("#picture .robot:not(.faint) title")).Split('|').Distinct());
    }

    private async Task<Tab> SolveExampleAsync(TestService service, string title)
    {
        var tab = await chromium.OpenAsync(service.Address);
        await tab.SeeAsync("#jobs-note", "No jobs yet");
        int example = Array.FindIndex((await tab.TextAsync("#example option")).Split('|'), option => option.Contains(title));
        await tab.Page.SelectAsync("#example", $"{example}");
        await tab.PressAsync("#solve");
        await tab.SeeAsync("#job-status", "Proved optimal");
        return tab;
    }

    /// <summary>Moves the mouse to a position of <see cref="Hall"/>, in metres. The lanes span the whole rectangle.</summary>
    private static async Task PointAtAsync(Tab tab, decimal x, decimal y)
    {
        decimal[] box = await tab.Page.EvaluateFunctionAsync<decimal[]>("""
            () => {
              const lanes = document.querySelector('#map .levels .lanes');
              const [{ left, top }, { x, y, width, height }] = [lanes.ownerSVGElement.getBoundingClientRect(), lanes.getBBox()];
              return [left + x, top + y + height, width, height];
            }
            """);
        await tab.Page.Mouse.MoveAsync(box[0] + (box[2] * x / 40), box[1] - (box[3] * y / 20));
    }

    private static async Task ClickAtAsync(Tab tab, decimal x, decimal y)
    {
        await PointAtAsync(tab, x, y);
        await tab.Page.Mouse.DownAsync();
        await tab.Page.Mouse.UpAsync();
    }
}
