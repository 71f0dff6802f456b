namespace CoGNeRe.Api.Tests;

public sealed class SwaggerFormTests(Chromium chromium) : IClassFixture<Chromium>
{
    [SkippableFact]
    public async Task Swagger_UI_takes_a_key_and_submits_a_picked_file_with_the_other_fields_left_alone()
    {
        const string Submit = "#operations-Jobs-submitJob";
        await using var service = await TestService.StartAsync("Cognere:ApiKeys=letmein", "Cognere:PathBase=/planner");
        await using var tab = await chromium.OpenAsync(new(service.Address, "planner/swagger"));
        async Task ClickAsync(string selector)
        {
            await tab.SeeAsync(selector);
            await tab.Page.ClickAsync(selector);
        }

        await ClickAsync(".auth-wrapper .authorize");
        await tab.SeeAsync(".auth-container input");
        await tab.Page.TypeAsync(".auth-container input", "letmein");
        await ClickAsync(".auth-container .authorize");
        await ClickAsync(".auth-container .btn-done");

        await ClickAsync($"{Submit} .opblock-summary-control");
        await tab.SeeAsync($"{Submit} textarea", "explicit");
        await tab.Page.SelectAsync($"{Submit} .body-param-content-type select", "multipart/form-data");
        const string Picker = $"{Submit} [data-property-name=problem] input[type=file]";
        await tab.SeeAsync(Picker);
        await (await tab.Page.QuerySelectorAsync(Picker)).UploadFileAsync(Folders.Example("inspection.pddl"));
        await ClickAsync($"{Submit} .execute");
        await tab.SeeAsync($"{Submit} .live-responses-table .response-col_status", "202");
        await tab.SeeAsync($"{Submit} .request-url", "/planner/v1/jobs");
        Assert.Contains("\"name\": null", await tab.TextAsync($"{Submit} .live-responses-table .highlight-code"));
        await tab.PhotographAsync("swagger-form");
    }
}
