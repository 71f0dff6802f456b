using CoGNeRe.Api.Monitoring;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;

namespace CoGNeRe.Api.Hosting;

/// <summary>Where the metrics go.</summary>
internal static class MetricExporters
{
    /// <summary>Exports to /metrics, and by OTLP if the standard OTEL_ settings name an endpoint.</summary>
    public static void AddMetricExporters(this WebApplicationBuilder builder) => builder.Services.AddOpenTelemetry()
        .ConfigureResource(resource => resource.AddService(builder.Configuration["OTEL_SERVICE_NAME"] ?? "cognere"))
        .WithMetrics(metrics =>
        {
            metrics.AddMeter(JobMetrics.MeterName, "Microsoft.AspNetCore.Hosting", "System.Runtime")
                .AddPrometheusExporter(exporter => exporter.ScrapeResponseCacheDurationMilliseconds = 0);
            if (!string.IsNullOrEmpty(
                builder.Configuration["OTEL_EXPORTER_OTLP_METRICS_ENDPOINT"]
                    ?? builder.Configuration["OTEL_EXPORTER_OTLP_ENDPOINT"]))
            {
                metrics.AddOtlpExporter();
            }
        });
}
