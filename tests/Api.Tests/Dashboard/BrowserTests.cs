using System.Text;
using CoGNeRe.Planning.Generators;

namespace CoGNeRe.Api.Tests;

[Collection(nameof(Chromium))]
public class BrowserTests(Chromium chromium)
{
    private const string Markup = "<img src=x onerror=window.hacked=1>";

    [SkippableFact]
    public async Task Every_example_can_be_solved_by_keyboard_and_is_drawn()
    {
        await using var service = await TestService.StartAsync();
        await using var tab = await chromium.OpenAsync(service.Address);
        await tab.SeeAsync("#jobs-note", "No jobs yet");
        await tab.SeeAsync("#welcome");
        await tab.PhotographAsync("empty");

        for (int presses = 0; presses < 8
            && await tab.Page.EvaluateExpressionAsync<string>("document.activeElement.id") != "solve"; presses++)
        {
            await tab.Page.Keyboard.PressAsync("Tab");
        }

        await tab.Page.Keyboard.PressAsync("Enter");
        await tab.SeeAsync("#job-status", "Proved optimal");
        await tab.SeeAsync("#picture .route", "ramp → yard: 0.12 times");
        Assert.Equal("ground|first", await tab.TextAsync("#picture figcaption"));
        Assert.StartsWith("99.49%|", await tab.TextAsync("#figures .value"));

        int examples = await tab.Page.EvaluateExpressionAsync<int>("document.querySelectorAll('#example option').length") - 1;
        for (int example = 1; example < examples; example++)
        {
            await tab.Page.SelectAsync("#example", $"{example}");
            await tab.Page.ClickAsync("#solve");
            await tab.SeeAsync($"#jobs li:first-child:nth-last-child({example + 1}) [aria-current=true]");
            await tab.SeeAsync("#job-name", await tab.TextAsync("#jobs li:first-child .name"));
            await tab.SeeAsync("#cost-chart .point");
            await tab.SeeAsync("#picture .state, #picture .route, #picture .robot, #picture p:not(.notice)");
            await tab.PhotographAsync($"example-{example}");
        }

        await tab.Page.FocusAsync("#jobs li:last-child a");
        await tab.Page.Keyboard.PressAsync("Enter");
        await tab.SeeAsync("#picture figcaption", "ground");
        await tab.SeeAsync("#cost-chart .point");
    }

    [SkippableFact]
    public async Task Dropped_files_are_followed_live_cancelled_and_deleted()
    {
        await using var service = await TestService.StartAsync();
        await using var tab = await chromium.OpenAsync(service.Address);
        await tab.SeeAsync("#jobs-note", "No jobs yet");
        await tab.DropAsync("blocks.pddl", Blocksworld.Exploding(16, 1));
        // It must still run when it is cancelled, however slow the machine.
        await tab.Page.EvaluateExpressionAsync("document.getElementById('seconds').value = 600");
        await tab.Page.ClickAsync("#solve");
        await tab.SeeAsync("#job-status", "Running");
        await tab.SeeAsync("#probability-chart .js-line");
        await tab.PressAsync("#history summary");
        await tab.SeeAsync("#snapshots tr:nth-child(3)");
        await tab.PhotographAsync("running");

        await tab.PressAsync("#cancel");
        await tab.SeeAsync("#jobs .badge", "Cancelled");
        var job = (await service.Client.GetJsonAsync("v1/jobs"))["items"]![0]!;
        await tab.SeeAsync("#job-facts", $"snapshot {job["best"]!["sequence"]} ");

        tab.Page.Dialog += async (_, question) => await question.Dialog.Accept();
        await tab.PressAsync("#erase");
        await tab.SeeAsync("#jobs-note", "No jobs yet");
        // The list can be empty before the page has left the job's address, and going back then would go too far.
        await tab.SeeAsync("#welcome");
        await tab.Page.GoBackAsync();
        await tab.SeeAsync("#job-note.error", "job");
    }

    [SkippableFact]
    public async Task Names_stay_text_and_a_narrow_screen_needs_no_sideways_scrolling()
    {
        await using var service = await TestService.StartAsync();
        string graph = File.ReadAllText(Folders.Example("battery.json")).Replace("energy", Markup).Replace("depot", Markup)
            .Replace("over the hill", Markup).Replace("Within", Markup + new string('W', 200));
        string id = (string)(await service.Client.SolveAsync(graph))["id"]!;
        await using var tab = await chromium.OpenAsync(new(service.Address, $"#job={id}"), width: 375);
        foreach (string place in new[] { "#job-name", "#jobs .name", "#figures dt", "#picture .state" })
            await tab.SeeAsync(place, Markup);
        Assert.True(await FitsAsync(tab));

        await tab.DropAsync(Markup + ".json", $$"""{"{{Markup}}": 1}""");
        await tab.Page.ClickAsync("#solve");
        await tab.SeeAsync("#submit-error", $"Unknown field '{Markup}'");
        await tab.PhotographAsync("narrow");

        var text = new MemoryStream();
        new Warehouse(30, 16) { Passages = 4 }.Write(text);
        await tab.DropAsync(
            "warehouse.json", Encoding.UTF8.GetString(text.ToArray()).Replace("dock", Markup).Replace("door_1", Markup));
        await tab.Page.ClickAsync("#solve");
        await tab.SeeAsync("#picture .route", Markup);
        await tab.PhotographAsync("narrow-map");
        Assert.True(await FitsAsync(tab));
        Assert.False(
            await tab.Page.EvaluateExpressionAsync<bool>("'hacked' in window || document.querySelector('img[src=x]') !== null"));
    }

    [SkippableFact]
    public async Task It_asks_for_a_key_and_works_under_a_path_prefix()
    {
        const string Key = "a-key-for-the-dashboard-test";
        await using var service = await TestService.StartAsync($"Cognere:ApiKeys:0={Key}", "Cognere:PathBase=/planner");
        await using var tab = await chromium.OpenAsync(new(service.Address, "planner"));
        await tab.SeeAsync("#key-note", "needs a key");
        await tab.Page.TypeAsync("#key", "wrong\n");
        await tab.SeeAsync("#key-note", "did not accept");
        await tab.Page.TypeAsync("#key", Key + "\n");
        await tab.SeeAsync("#jobs-note", "No jobs yet");
        await tab.Page.ClickAsync("#solve");
        await tab.SeeAsync("#picture .route");
        await tab.SeeAsync("#cost-chart .point");
        string[] fetched = await tab.Page.EvaluateExpressionAsync<string[]>(
            "performance.getEntriesByType('resource').map(entry => entry.name)");
        Assert.All(fetched, address => Assert.StartsWith($"{service.Address}planner/", address));
    }

    [SkippableFact]
    public async Task It_says_when_a_job_is_waiting_and_when_the_service_is_gone()
    {
        var service = await TestService.StartAsync("Cognere:Workers=0");
        Tab tab;
        await using (service)
        {
            string id = await service.Client.SubmitAsync(File.ReadAllText(Folders.Example("shortcut.json")));
            tab = await chromium.OpenAsync(new(service.Address, $"#job={id}"));
            await tab.SeeAsync("#job-status", "Queued");
            await tab.SeeAsync("#picture", "Waiting for the first policy");
        }
        await using (tab)
        {
            await tab.SeeAsync("#job-note", "connection was lost");
            await tab.SeeAsync("#jobs-note.error", "cannot be reached");
            await tab.PhotographAsync("offline");
        }
    }

    [SkippableFact]
    public async Task Swagger_ui_submits_its_example()
    {
        await using var service = await TestService.StartAsync();
        await using var tab = await chromium.OpenAsync(new(service.Address, "swagger"));
        const string Submit = "#operations-Jobs-submitJob";
        await tab.SeeAsync(Submit);
        await tab.SeeAsync(".opblock-summary-path", "/v1/evaluate");
        await tab.Page.ClickAsync($"{Submit} .opblock-summary-control");
        await tab.SeeAsync($"{Submit} .try-out__btn");
        if (await tab.TextAsync($"{Submit} .execute") == "")
            await tab.Page.ClickAsync($"{Submit} .try-out__btn");
        await tab.SeeAsync($"{Submit} textarea", "explicit");
        await tab.Page.ClickAsync($"{Submit} .execute");
        await tab.SeeAsync($"{Submit} .live-responses-table .response-col_status", "202");
        await tab.PhotographAsync("swagger");
        Assert.Single((await service.Client.GetJsonAsync("v1/jobs"))["items"]!.AsArray());
    }

    private static Task<bool> FitsAsync(Tab tab) =>
        tab.Page.EvaluateExpressionAsync<bool>("document.documentElement.scrollWidth <= document.documentElement.clientWidth");
}
