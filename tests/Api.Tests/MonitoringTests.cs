using System.Text;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace CoGNeRe.Api.Tests;

/// <summary>Metrics and readiness. Each service is a process of its own, since meters are shared within one.</summary>
public sealed class MonitoringTests
{
    [Fact]
    public async Task After_the_warm_up_metrics_count_real_jobs_only_and_reach_an_OTLP_collector()
    {
        var exported = new TaskCompletionSource();
        await using var collector = WebApplication.CreateSlimBuilder(
            ["--urls=http://127.0.0.1:0", "--Logging:LogLevel:Default=None"]).Build();
        collector.MapPost("/v1/metrics", async (HttpRequest request) =>
        {
            if ((await new StreamReader(request.Body, Encoding.Latin1).ReadToEndAsync()).Contains("cognere.job.time_to_proof"))
                exported.TrySetResult();
        });
        await collector.StartAsync();

        await using var store = await TestStore.CreateAsync(Store.Sqlite);
        await using var service = store.Process("Cognere:Workers=1", "Cognere:WarmUpSeconds=0.1");
        service.Environment["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.Urls.Single();
        service.Environment["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf";
        service.Environment["OTEL_METRIC_EXPORT_INTERVAL"] = "300";
        service.Environment["OTEL_SERVICE_NAME"] = "planner-7";
        var client = (await service.StartAsync()).Client;
        await client.SolveAsync(Retry());
        await client.RunningAsync(await client.SubmitAsync(Endless()));
        await client.WithPolicyAsync(await client.SubmitAsync(Endless()));
        await client.CancelAsync((await client.WithPolicyAsync(await client.SubmitAsync(Endless()))).Text("id"));

        string text = await client.GetStringAsync("metrics");
        string Value(string name, string label = "") =>
            Regex.Match(text, $"(?m)^cognere_{name}{{[^}}]*{label}[^}}]*}} (\\d+)").Groups[1].Value;
        Assert.Equal(("4", "1", "1"), (Value("jobs_accepted_total"), Value("queue_depth"), Value("jobs_running")));
        Assert.Equal(("1", "1", "0"),
            (Value("jobs_ended_total", "optimal"), Value("jobs_ended_total", "cancelled"), Value("jobs_ended_total", "error")));
        Assert.Equal(("4", "1"), (Value("job_time_to_first_policy_seconds_count"), Value("job_time_to_proof_seconds_count")));
        Assert.Contains("service_name=\"planner-7\"", text);
        await exported.Task.WaitAsync(Machine.Patience);
        Assert.Contains(service.Log, line => line.Contains("Warmed up"));
    }
}
