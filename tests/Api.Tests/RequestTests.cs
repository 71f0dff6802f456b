using System.IO.Compression;
using System.Text;
using CoGNeRe.Planning.Generators;

namespace CoGNeRe.Api.Tests;

/// <summary>The ways in which a request can be sent, and can be wrong.</summary>
public sealed class RequestTests(SharedService shared) : IClassFixture<SharedService>
{
    [Theory]
    [InlineData(null)]
    [InlineData("application/x-www-form-urlencoded")]
    [InlineData("text/plain; charset=utf-16")]
    [InlineData("nonsense")]
    public async Task A_body_is_json_whatever_its_content_type_says(string? type)
    {
        var body = new ByteArrayContent([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Retry())]);
        var job = await (await shared.ClientAsync())
            .PostAsync("v1/jobs?wait=90", type is null ? body : body.With("Content-Type", type)).JsonAsync();
        Assert.Equal(4, job.FpCost(), 1e-9);
    }

    [Fact]
    public async Task A_form_takes_files_and_fields_and_the_job_says_which_costs_it_used()
    {
        var job = await (await shared.ClientAsync()).PostAsync("v1/jobs?wait=90", new MultipartFormDataContent
        {
            { new StringContent(""), "domain" },
            { new StringContent(TriangleTireworld.Generate(1)), "problem", "pneus à plat.pddl" },
            { new StringContent("""{ "objective": "maxProbability" }"""), "options" },
            { new StringContent("tyres"), "name" },
        }).JsonAsync();
        Assert.Equal(("tyres", "maxProbability", "unit"), (job.Text("name"), job.Text("objective"), job.Text("costs")));
        Assert.Equal(1, (double)job["best"]!["goalProbability"]!, 1e-9);
    }

    [Fact]
    public async Task A_fault_in_a_file_is_placed_by_the_files_name()
    {
        var form = new MultipartFormDataContent { { new StringContent("\n(define (domain d)"), "domain", "mon domaine é.pddl" } };
        Assert.Contains("mon domaine é.pddl", await (await shared.ClientAsync()).PostAsync("v1/jobs", form)
            .RefusedAsync(HttpStatusCode.BadRequest));
    }

    [Theory]
    [InlineData("", "", "empty")]
    [InlineData("", "{ \"problem\": ", "line 1")]
    [InlineData("", "{ \"optoins\": {} }", "options")]
    [InlineData("multipart/form-data", "x", "boundary")]
    [InlineData("multipart/form-data; boundary=b", "--b\r\nContent-Disposition: form-data; name=problem\r\n\r\ncut", "multipart")]
    [InlineData("multipart/form-data; boundary=b", "--b\r\n\r\nx\r\n--b--\r\n", "Content-Disposition")]
    public async Task Submit_and_validate_refuse_a_bad_body_in_the_same_words(string type, string body, string cause)
    {
        var client = await shared.ClientAsync();
        Task<string> SendAsync(string route) =>
            client.PostAsync(route, new StringContent(body).With("Content-Type", type)).RefusedAsync(HttpStatusCode.BadRequest);
        Assert.Contains(cause, await SendAsync("v1/jobs"));
        Assert.Equal(await SendAsync("v1/jobs"), await SendAsync("v1/validate"));
    }

    [Theory]
    [InlineData("v1/jobs?limt=3", 400, "Did you mean 'limit'?")]
    [InlineData("v1/jobs?limit=0", 400, "from 1 to 1000")]
    [InlineData("v1/jobs?cursor=abc", 400, "?cursor")]
    [InlineData("v1/jobs?status=done", 400, "queued, running, completed, cancelled, failed")]
    [InlineData("v1/jobs?status=1", 400, "unknown value")]
    [InlineData("v1/jobs/0123456789abcdef0123456789abcdef?wait=NaN", 400, "number of seconds")]
    [InlineData("v1/jobs/0123456789abcdef0123456789abcdef?wait=-1", 400, "number of seconds")]
    [InlineData("v1/jobs/0123456789abcdef0123456789abcdef?wait=1e300", 404, "no job")]
    [InlineData("v1/jobs/0123456789abcdef0123456789abcdef/policy?format=svg", 400, "json, dot")]
    [InlineData("v1/validate", 405, "POST")]
    [InlineData("v2/jobs", 404, "/swagger")]
    public async Task A_bad_address_gets_problem_details_whatever_the_client_accepts(string route, int status, string cause) =>
        Assert.Contains(cause, await (await shared.ClientAsync()).GetWithAsync(route, "Accept: text/html")
            .RefusedAsync((HttpStatusCode)status));

    [Fact]
    public async Task Validate_gives_sizes_and_makes_no_job()
    {
        await using var service = await TestService.StartAsync();
        var verdict = await service.Client.PostJsonAsync("v1/validate", Retry()).JsonAsync();
        Assert.Empty(verdict["warnings"]!.AsArray());
        Assert.Equal((2, 1), ((int)verdict["states"]!, (int)verdict["actions"]!));
        Assert.Empty((await service.Client.GetJsonAsync("v1/jobs"))["items"]!.AsArray());
    }

    /// <summary>The larger excess is more than sockets buffer, so the client is still writing when it is refused.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(20 << 20)]
    public async Task A_body_past_the_size_limit_gets_413_however_it_is_sent(int excess)
    {
        await using var service = await TestService.StartAsync("Cognere:Limits:MaxRequestMegabytes=0.02");
        string fits = Retry().PadRight((int)(0.02 * (1 << 20))), large = fits.PadRight(fits.Length + excess);
        Assert.Equal(4, (await service.Client.SolveAsync(fits)).FpCost(), 1e-9);
        Assert.Equal(4, (await service.Client.PostAsync("v1/jobs?wait=90", Gzip(fits)).JsonAsync()).FpCost(), 1e-9);

        var chunked = new HttpRequestMessage(HttpMethod.Post, "v1/jobs") { Content = new StringContent(large) };
        chunked.Headers.TransferEncodingChunked = true;
        foreach (var answer in new[]
        {
            service.Client.PostJsonAsync("v1/validate", large),
            service.Client.SendAsync(chunked),
            service.Client.PostAsync("v1/jobs", Gzip(large)),
            service.Client.PostAsync(
                "v1/jobs", new MultipartFormDataContent { { new StringContent(large), "problem", "p.json" } }),
        })
        {
            Assert.Contains("MaxRequestMegabytes", await answer.RefusedAsync(HttpStatusCode.RequestEntityTooLarge));
        }
    }

    [Fact]
    public async Task The_servers_limits_refuse_what_asks_for_more_and_bound_what_does_not_ask()
    {
        await using var service = await TestService.StartAsync(
            "Cognere:Limits:MaxTimeLimitSeconds=0.3", "Cognere:Limits:MaxMemoryMegabytes=2000");
        var client = service.Client;
        Task<string> RefusalAsync(string options) =>
            client.PostJsonAsync("v1/jobs", Retry(options: options)).RefusedAsync(HttpStatusCode.BadRequest);
        Assert.Contains("MaxTimeLimitSeconds", await RefusalAsync("""{ "timeLimitSeconds": 3 }"""));
        Assert.Contains("MaxMemoryMegabytes", await RefusalAsync("""{ "memoryLimitMegabytes": 2001 }"""));
        var job = await client.PostJsonAsync("v1/jobs?wait=50", Endless("\"seed\": 1")).JsonAsync();
        Assert.Equal("timeLimit", job.Text("stopReason"));
    }

    [Fact]
    public async Task Streams_past_the_cap_get_429_until_one_closes()
    {
        await using var service = await TestService.StartAsync("Cognere:Workers=0", "Cognere:Limits:MaxOpenStreams=1");
        string id = await service.Client.SubmitAsync(Retry());
        var first = await service.Client.OpenEventsAsync(id);
        Assert.Contains("MaxOpenStreams", await service.Client.OpenEventsAsync(id).RefusedAsync(HttpStatusCode.TooManyRequests));
        first.Dispose();
        await Machine.UntilAsync(
            async () => (await service.Client.OpenEventsAsync(id)).IsSuccessStatusCode, "a stream opens again");
    }

    [Fact]
    public async Task A_problem_past_a_size_limit_is_refused_at_submit_or_fails_its_job_if_the_check_had_no_time()
    {
        await using (var checking = await TestService.StartAsync(
            "Cognere:Limits:MaxGroundActions=10", "Cognere:Limits:CheckSeconds=60"))
        {
            Assert.Contains("ground actions", await checking.Client.PostJsonAsync("v1/jobs", Endless())
                .RefusedAsync(HttpStatusCode.BadRequest));
        }

        await using var hasty = await TestService.StartAsync(
            "Cognere:Limits:MaxGroundActions=10", "Cognere:Limits:CheckSeconds=1e-9");
        Assert.Contains("sizes are unknown",
            (await hasty.Client.PostJsonAsync("v1/validate", Endless()).JsonAsync())["warnings"]!.ToString());
        var job = await hasty.Client.SolveAsync(Endless());
        Assert.Equal(("failed", "error"), (job.Text("status"), job.Text("stopReason")));
        Assert.Contains("ground actions", job.Text("error"));
        Assert.Equal(4, (await hasty.Client.SolveAsync(Retry())).FpCost(), 1e-9);
    }

    [Fact]
    public async Task The_solves_warnings_reach_the_job()
    {
        var job = await (await shared.ClientAsync()).SolveAsync(Retry(options: """{ "deadEndPenalty": 2 }"""));
        Assert.Contains("deadEndPenalty", (string)Assert.Single(job["warnings"]!.AsArray())!);
    }

    private static HttpContent Gzip(string text)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
            gzip.Write(Encoding.UTF8.GetBytes(text));
        return new ByteArrayContent(packed.ToArray()).With("Content-Encoding", "gzip");
    }
}
