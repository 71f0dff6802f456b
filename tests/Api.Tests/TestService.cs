using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Hosting.Server.Features;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Mvc.Testing;
using Microsoft.Extensions.DependencyInjection;

namespace CoGNeRe.Api.Tests;

/// <summary>The service inside the test process, on Kestrel at a free loopback port, with a data directory of its own.</summary>
public sealed class TestService : IAsyncDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly Factory factory;

    private TestService(string[] settings)
    {
        factory = new([
            $"Cognere:DataDirectory={folder.Path}", "Cognere:Workers=2", "Cognere:WarmUpSeconds=0",
            "Logging:LogLevel:Default=Error", "urls=http://127.0.0.1:0", .. settings]);
        factory.UseKestrel();
        factory.StartServer();
        Address = new(
            Services.GetRequiredService<IServer>().Features.GetRequiredFeature<IServerAddressesFeature>().Addresses.Single());
        Client = ServiceClient.For(Address);
    }

    public Uri Address { get; }

    public HttpClient Client { get; }

    public IServiceProvider Services => factory.Services;

    /// <param name="settings">Each as <c>Cognere:Workers=1</c>.</param>
    public static Task<TestService> StartAsync(params string[] settings) =>
        Task.Factory.StartNew(() => new TestService(settings), default, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public async ValueTask DisposeAsync()
    {
        Client.Dispose();
        await factory.DisposeAsync();
        folder.Dispose();
    }

    private sealed class Factory(string[] settings) : WebApplicationFactory<Program>
    {
        protected override void ConfigureWebHost(IWebHostBuilder builder)
        {
            builder.UseEnvironment("Production");
            foreach (string[] setting in settings.Select(setting => setting.Split('=', 2)))
                builder.UseSetting(setting[0], setting[1]);
        }
    }
}
