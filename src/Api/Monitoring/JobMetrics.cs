using System.Diagnostics.Metrics;
using System.Text.Json;

namespace CoGNeRe.Api.Monitoring;

/// <summary>The service's own OpenTelemetry instruments.</summary>
internal sealed class JobMetrics
{
    public const string MeterName = "CoGNeRe";

    private static readonly InstrumentAdvice<double> Seconds = new()
    {
        HistogramBucketBoundaries = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300, 3600],
    };

    private readonly Meter meter;
    private readonly Counter<long> accepted, ended, interrupted, lpFailures;
    private readonly UpDownCounter<long> streams;
    private readonly Histogram<double> waited, firstPolicy, proof;

    public JobMetrics(IMeterFactory meters)
    {
        meter = meters.Create(MeterName);
        accepted = meter.CreateCounter<long>("cognere.jobs.accepted", "{job}", "Jobs stored by this node.");
        ended = meter.CreateCounter<long>("cognere.jobs.ended", "{job}", "Jobs ended by this node, by stop reason.");
        interrupted = meter.CreateCounter<long>("cognere.jobs.interrupted", "{job}", "Jobs found without a living worker.");
        lpFailures = meter.CreateCounter<long>("cognere.lp.failures", "{program}", "Linear programs on which HiGHS failed.");
        streams = meter.CreateUpDownCounter<long>("cognere.streams.open", "{stream}", "Open event streams.");
        waited = meter.CreateHistogram("cognere.job.time_in_queue", "s", "From acceptance to the first start.", advice: Seconds);
        firstPolicy = meter.CreateHistogram(
            "cognere.job.time_to_first_policy", "s", "From the start to a policy.", advice: Seconds);
        proof = meter.CreateHistogram("cognere.job.time_to_proof", "s", "From the start to a stored proof.", advice: Seconds);
    }

    /// <summary>Starts the gauges, and the counters at 0, so that a rate can be taken from the first event on.</summary>
    /// <param name="queued">Counts the jobs that wait, or gives null if it cannot.</param>
    /// <param name="running">The same for the jobs that run.</param>
    public void Observe(Func<long?> queued, Func<long?> running)
    {
        meter.CreateObservableGauge("cognere.queue.depth", () => Measure(queued()), "{job}", "Jobs that wait, on all nodes.");
        meter.CreateObservableGauge("cognere.jobs.running", () => Measure(running()), "{job}", "Jobs that run, on all nodes.");
        accepted.Add(0);
        interrupted.Add(0);
        lpFailures.Add(0);
        streams.Add(0);
        foreach (var reason in Enum.GetValues<StopReason>())
            ended.Add(0, Tag(reason));
    }

    public void Accepted() => accepted.Add(1);

    public void Started(TimeSpan timeInQueue) => waited.Record(timeInQueue.TotalSeconds);

    public void FoundFirstPolicy(double seconds) => firstPolicy.Record(seconds);

    public void Proved(double seconds) => proof.Record(seconds);

    public void Ended(StopReason reason) => ended.Add(1, Tag(reason));

    public void Interrupted() => interrupted.Add(1);

    public void LpFailed(long count) => lpFailures.Add(count);

    public void StreamsChanged(int by) => streams.Add(by);

    private static KeyValuePair<string, object?> Tag(StopReason reason) =>
        new("reason", JsonNamingPolicy.CamelCase.ConvertName(reason.ToString()));

    private static Measurement<long>[] Measure(long? count) => count is { } known ? [new(known)] : [];
}
