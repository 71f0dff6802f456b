using System.Diagnostics.Metrics;
using System.Text.Json.Nodes;
using CoGNeRe.Api.Execution;
using CoGNeRe.Api.Monitoring;
using CoGNeRe.Api.Storage;
using Microsoft.AspNetCore.Http.Json;
using Microsoft.Extensions.Options;

namespace CoGNeRe.Api.Hosting;

/// <summary>
/// The service's own routes, called within the process on a job store that is thrown away. It has no socket, no log and no
/// metrics, so nothing of it can be seen from outside.
/// </summary>
internal sealed class Rehearsal : IAsyncDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("cognere-warm-up-");
    private readonly IReadOnlyList<Endpoint> endpoints;
    private readonly ServiceProvider services;
    private readonly CancellationToken stopping;

    public Rehearsal(IServiceProvider real, CancellationToken stopping)
    {
        (endpoints, this.stopping) = (real.GetRequiredService<EndpointDataSource>().Endpoints, stopping);
        services = new ServiceCollection()
            .AddJobs(new() { DataDirectory = folder.FullName, Workers = 1 }, postgres: null)
            .AddLogging()
            .AddSingleton<IMeterFactory, UnexportedMeters>()
            .AddSingleton(real.GetRequiredService<MemoryReturn>())
            .AddSingleton(real.GetRequiredService<IHostApplicationLifetime>())
            .AddSingleton(real.GetRequiredService<IOptions<JsonOptions>>())
            .BuildServiceProvider();
    }

    public async Task StartAsync()
    {
        await services.GetRequiredService<Database>().OpenAsync(stopping);
        services.GetRequiredService<IDispatcher>().StartWorkers();
    }

    /// <summary>
    /// Calls the route with this name, for a job or a site, and returns its answer if that is JSON. A refusal is thrown.
    /// </summary>
    public async Task<JsonNode?> CallAsync(string route, string? id = null, HttpContent? body = null, string? query = null)
    {
        using var answer = new MemoryStream();
        var context = new DefaultHttpContext { RequestServices = services, RequestAborted = stopping };
        var endpoint = endpoints.First(known => known.Metadata.GetMetadata<IEndpointNameMetadata>()?.EndpointName == route);
        context.SetEndpoint(endpoint);
        (context.Request.QueryString, context.Response.Body) = (new(query), answer);
        if (id is not null)
            context.Request.RouteValues[((RouteEndpoint)endpoint).RoutePattern.Parameters[0].Name] = id;
        if (body is not null)
            (context.Request.ContentType, context.Request.Body) = ($"{body.Headers.ContentType}", await body.ReadAsStreamAsync());
        await endpoint.RequestDelegate!(context);
        await context.Response.CompleteAsync();
        return context.Response.ContentType?.Contains("json") == true ? JsonNode.Parse(answer.ToArray()) : null;
    }

    public async ValueTask DisposeAsync()
    {
        await services.GetRequiredService<IDispatcher>().StopWorkersAsync(CancellationToken.None);
        await services.DisposeAsync();
        folder.Delete(recursive: true);
    }

    /// <summary>The exporters pick meters by name.</summary>
    private sealed class UnexportedMeters : IMeterFactory
    {
        private readonly Meter meter = new("Rehearsal");

        public Meter Create(MeterOptions options) => meter;

        public void Dispose() => meter.Dispose();
    }
}
