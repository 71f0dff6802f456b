using System.Diagnostics;

namespace CoGNeRe.Api.Tests;

/// <summary>The service under a path prefix.</summary>
public sealed class ProxyTests
{
    [SkippableFact]
    public async Task Behind_nginx_addresses_keep_the_prefix_and_events_arrive_as_they_happen()
    {
        string? nginx = Machine.Find("nginx", "/usr/sbin");
        Skip.If(nginx is null, "nginx is not installed.");
        // With no worker and no heartbeat, nothing follows the first few bytes that could push them through a buffer.
        await using var service = await TestService.StartAsync("Cognere:Workers=0", "Cognere:HeartbeatSeconds=3600");
        using var folder = new ScratchFolder();
        int port = Machine.FreePort();
        string site = (await File.ReadAllTextAsync(Path.Combine(Folders.Repository, "docker", "nginx.conf")))
            .Replace("listen 8080", $"listen 127.0.0.1:{port}").Replace("http://api:5080/", service.Address.ToString());
        string temporaries = string.Concat(
            "client_body proxy fastcgi uwsgi scgi".Split().Select(kind => $"{kind}_temp_path {folder[kind]};"));
        await File.WriteAllTextAsync(folder["nginx.conf"], $$"""
            daemon off; master_process off; pid {{folder["pid"]}};
            events {}
            http { access_log off; {{temporaries}}
            {{site}}
            }
            """);
        using var proxy = Process.Start(nginx, ["-c", folder["nginx.conf"], "-e", folder["log"]]);
        try
        {
            await Machine.UntilAsync(() => Task.FromResult(File.Exists(folder["pid"])), "nginx listens");
            using var client = ServiceClient.For(new($"http://127.0.0.1:{port}/planner/"));
            string id = await AssertKeepsPrefixAsync(client);

            await using var events = (await client.OpenEventsAsync(id).WaitAsync(Machine.Patience)).EventsAsync()
                .GetAsyncEnumerator();
            Assert.True(await events.MoveNextAsync());
            Assert.Equal(("status", "queued"), (events.Current.Name, events.Current.Data.Text("status")));
            await client.CancelAsync(id);
            Assert.True(await events.MoveNextAsync());
            Assert.Equal("done", events.Current.Name);
        }
        finally
        {
            proxy.Kill();
            await proxy.WaitForExitAsync();
        }
    }

    [Fact]
    public async Task A_proxy_that_passes_the_prefix_on_is_served_by_PathBase()
    {
        await using var service = await TestService.StartAsync("Cognere:PathBase=planner/");
        using var client = ServiceClient.For(new(service.Address, "planner/"));
        await AssertKeepsPrefixAsync(client);
    }

    private static async Task<string> AssertKeepsPrefixAsync(HttpClient client)
    {
        var answer = client.PostJsonAsync("v1/jobs", Retry().PadRight(2 << 20));
        var location = (await answer).Headers.Location!;
        string id = (await answer.JsonAsync()).Text("id");
        Assert.Equal($"/planner/v1/jobs/{id}", location.ToString());
        await client.GetJsonAsync(location.ToString());

        using var swagger = (await client.GetAsync("swagger")).EnsureSuccessStatusCode();
        Assert.Equal("/planner/swagger/index.html", swagger.RequestMessage!.RequestUri!.AbsolutePath);
        var document = new Uri(client.BaseAddress!, "openapi/v1.json");
        string server = (await client.GetJsonAsync(document.ToString()))["servers"]![0]!.Text("url");
        Assert.Equal("/planner", new Uri(document, server).AbsolutePath.TrimEnd('/'));
        return id;
    }
}
