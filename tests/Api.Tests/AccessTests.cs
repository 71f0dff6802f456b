using CoGNeRe.Api.Access;
using CoGNeRe.Api.Settings;
using Microsoft.Extensions.Configuration;
using static CoGNeRe.Api.Tests.Requests;

namespace CoGNeRe.Api.Tests;

/// <summary>Who is let in, and the settings that decide it.</summary>
public sealed class AccessTests(SharedService shared) : IClassFixture<SharedService>
{
    [Fact]
    public async Task With_keys_the_api_needs_one_while_probes_and_documents_stay_open_and_no_key_is_logged()
    {
        await using var store = await TestStore.CreateAsync(Store.Sqlite);
        await using var service = store.Process("Logging:LogLevel:Default=Trace", "Logging:LogLevel:Microsoft.AspNetCore=Trace");
        service.Environment["Cognere__ApiKeys"] = "first-secret, second-secret";
        var client = (await service.StartAsync()).Client;

        foreach (string route in new[] { "v1/jobs", "metrics", "v1/jobs/0123456789abcdef0123456789abcdef/events" })
        {
            var answer = client.GetAsync(route);
            Assert.Equal("Bearer", (await answer).Headers.WwwAuthenticate.Single().Scheme);
            await answer.RefusedAsync(HttpStatusCode.Unauthorized);
        }
        await client.PostJsonAsync("v1/jobs", Retry()).RefusedAsync(HttpStatusCode.Unauthorized);
        foreach (string wrong in
            new[] { "Bearer first-secre", "Bearer first-secret2", "Bearer", "Basic first-secret", "first-secret" })
        {
            await client.GetWithAsync("v1/jobs", $"Authorization: {wrong}").RefusedAsync(HttpStatusCode.Unauthorized);
        }

        await client.GetWithAsync("v1/jobs", "Authorization: Bearer first-secret").JsonAsync();
        await client.GetWithAsync("v1/jobs", "Authorization: bearer second-secret", "Host: planner.example").JsonAsync();
        foreach (string open in new[] { "health/live", "health/ready", "openapi/v1.json", "swagger" })
            Assert.Equal(HttpStatusCode.OK, (await client.GetAsync(open)).StatusCode);

        await Machine.UntilAsync(
            () => Task.FromResult(service.Log.Any(line => line.Contains("/swagger"))), "the log has caught up");
        Assert.DoesNotContain(service.Log, line => line.Contains("-secre"));
    }

    [Theory]
    [InlineData(200, "Host: localhost:8080")]
    [InlineData(200, "Host: [::1]:8080")]
    [InlineData(200, "Host: localhost:8080", "Origin: http://localhost:8080")]
    [InlineData(200, "Origin: https://proxy.example", "Sec-Fetch-Site: same-origin")]
    [InlineData(200, "Sec-Fetch-Site: cross-site", "Sec-Fetch-Dest: document")]
    [InlineData(403, "Host: rebound.example")]
    [InlineData(403, "Host: localhost.rebound.example")]
    [InlineData(403, "Host: rebound.example", "X-Forwarded-Host: localhost", "Sec-Fetch-Site: same-origin")]
    [InlineData(403, "Origin: https://other.example")]
    [InlineData(403, "Origin: null")]
    [InlineData(403, "Host: localhost:8080", "Origin: http://localhost:3000")]
    [InlineData(403, "Sec-Fetch-Site: cross-site", "Sec-Fetch-Dest: image")]
    public async Task Without_keys_other_sites_and_foreign_names_are_turned_away(int status, params string[] headers) =>
        Assert.Equal((HttpStatusCode)status, (await (await shared.ClientAsync()).GetWithAsync("v1/jobs", headers)).StatusCode);

    [Fact]
    public async Task The_operator_can_allow_a_name_and_an_origin()
    {
        await using var service = await TestService.StartAsync(
            "Cognere:AllowedHosts:0=planner.example", "Cognere:AllowedOrigins=https://fleet.example");
        var answer = await service.Client.GetWithAsync("v1/jobs", "Host: Planner.example:81", "Origin: https://fleet.example");
        Assert.Equal(HttpStatusCode.OK, answer.StatusCode);
        Assert.Equal(["https://fleet.example"], answer.Headers.GetValues("Access-Control-Allow-Origin"));
        await service.Client.GetWithAsync("v1/jobs", "Origin: https://other.example").RefusedAsync(HttpStatusCode.Forbidden);
        await service.Client.GetWithAsync("health/live", "Host: node-7.example").JsonAsync();
    }

    [Fact]
    public async Task Without_keys_the_service_refuses_to_start_on_anything_but_loopback()
    {
        await using var store = await TestStore.CreateAsync(Store.Sqlite);
        await using var service = new ServiceProcess("--urls", "http://*:0", $"--Cognere:DataDirectory={store.Directory}");
        service.Launch();
        Assert.Equal(1, await service.ExitAsync());
        Assert.Contains(service.Log, line => line.StartsWith("cognere: Without Cognere:ApiKeys", StringComparison.Ordinal));
        Assert.DoesNotContain(service.Log, line => line.Contains("Now listening") || line.Contains("   at "));

        var everywhere = new IPEndPoint(IPAddress.Any, 0);
        Assert.Null(Record.Exception(() => new KeylessGuard(new() { ApiKeys = ["key"] }).CheckListener(everywhere)));
        Assert.Null(Record.Exception(() => new KeylessGuard(new() { AllowAnonymousRemote = true }).CheckListener(everywhere)));
    }

    [Fact]
    public async Task A_client_past_its_rate_gets_429_for_submits_alone_and_other_clients_do_not()
    {
        await using var service = await TestService.StartAsync("Cognere:ApiKeys=a,b", "Cognere:Limits:SubmitsPerSecond=1");
        service.Client.DefaultRequestHeaders.Authorization = new("Bearer", "a");
        HttpResponseMessage answer = null!;
        await Machine.UntilAsync(
            async () => !(answer = await service.Client.PostJsonAsync("v1/validate", Retry())).IsSuccessStatusCode, "refused");
        Assert.Contains("SubmitsPerSecond", await Task.FromResult(answer).RefusedAsync(HttpStatusCode.TooManyRequests));
        await service.Client.GetJsonAsync("v1/jobs");
        service.Client.DefaultRequestHeaders.Authorization = new("Bearer", "b");
        await service.Client.PostJsonAsync("v1/validate", Retry()).JsonAsync();
    }

    [Theory]
    [InlineData("ApiKey=secret", "Did you mean 'ApiKeys'?")]
    [InlineData("Limits:MaxQueue=5", "MaxQueuedJobs")]
    [InlineData("Workers=many", "a whole number")]
    [InlineData("Workers=-1", "from 0 to")]
    [InlineData("Limits:MaxTimeLimitSeconds=NaN", "more than 0")]
    [InlineData("ApiKeys=a secret", "without spaces")]
    [InlineData("TrustedProxies=nginx", "CIDR")]
    public void A_bad_setting_is_refused_by_name(string setting, string cause)
    {
        var configuration = new ConfigurationBuilder().AddCommandLine([$"--Cognere:{setting}"]).Build();
        string message = Assert.Throws<SettingsException>(() => ServiceSettings.Read(configuration)).Message;
        Assert.Contains(cause, message);
        Assert.DoesNotContain("secret", message);
    }

    [Theory]
    [InlineData("ConnectionStrings:Postgres=Hots=db", "Did you mean 'Host'?")]
    [InlineData("Logging:LogLevel:Default=Verbose", "Logging:LogLevel:Default")]
    [InlineData("OTEL_EXPORTER_OTLP_ENDPOINT=collector", "OTEL_EXPORTER_OTLP_ENDPOINT")]
    [InlineData("Kestrel:Endpoints:Web:Url=ftp://127.0.0.1:0", "ftp://")]
    public async Task A_bad_standard_setting_stops_the_start_with_one_line(string setting, string cause) =>
        Assert.Contains(cause, await RefusedStartAsync(setting));

    [Fact]
    public void The_operations_page_has_every_setting()
    {
        string page = string.Concat(
            from name in new[] { "operations.md", "sites.md" }
            select File.ReadAllText(Path.Combine(Folders.Repository, "docs", name)));
        var names = typeof(ServiceSettings).GetProperties().Concat(typeof(LimitSettings).GetProperties())
            .Where(setting => setting.CanWrite).Select(setting => setting.Name);
        Assert.All(names, name => Assert.Contains($"| `{name}` |", page));
    }
}
