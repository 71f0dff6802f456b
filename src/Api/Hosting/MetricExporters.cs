using CoGNeRe.Api.Monitoring;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;

namespace CoGNeRe.Api.Hosting;

/// <summary>Where the metrics go.</summary>
internal static class MetricExporters
{
    public static string[] EndpointSettings { get; } = ["OTEL_EXPORTER_OTLP_METRICS_ENDPOINT", "OTEL_EXPORTER_OTLP_ENDPOINT"];

    /// <summary>Exports to /metrics, and by OTLP if the standard OTEL_ settings name an endpoint.</summary>
    public static void AddMetricExporters(this WebApplicationBuilder builder) => builder.Services.AddOpenTelemetry()
        // The later source wins, so OTEL_SERVICE_NAME and OTEL_RESOURCE_ATTRIBUTES override the service's own name.
        .ConfigureResource(resource => resource.AddService("cognere").AddEnvironmentVariableDetector())
        .WithMetrics(metrics =>
        {
            metrics.AddMeter(JobMetrics.MeterName, "Microsoft.AspNetCore.Hosting", "System.Runtime")
                .AddPrometheusExporter(exporter => exporter.ScrapeResponseCacheDurationMilliseconds = 0);
            if (EndpointSettings.Any(name => !string.IsNullOrEmpty(builder.Configuration[name])))
                metrics.AddOtlpExporter();
        });
}
