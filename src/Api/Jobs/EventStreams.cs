using System.Buffers;
using System.Diagnostics;
using System.Globalization;
using System.IO.Pipelines;
using System.Text;
using System.Text.Json;
using CoGNeRe.Api.Http;
using CoGNeRe.Api.Monitoring;
using CoGNeRe.Api.Settings;
using CoGNeRe.Api.Storage;
using CoGNeRe.Planning.Input;
using Microsoft.AspNetCore.Http.Features;

namespace CoGNeRe.Api.Jobs;

/// <summary>
/// A job as Server-Sent Events. A stream only follows the store, so a late, slow or reconnecting reader is served like any other.
/// The id of <c>done</c> is one more than the last snapshot's, which tells a reader who has seen it from one who was cut off just
/// before it.
/// </summary>
internal sealed class EventStreams(
    JobStore store, JobSignals signals, ServiceSettings settings, JobMetrics metrics, IHostApplicationLifetime lifetime)
{
    private static readonly TimeSpan RetryPause = TimeSpan.FromSeconds(1);

    private int open;

    public async Task ServeAsync(HttpContext context, string id)
    {
        int lastSeen = LastEventId(context.Request);
        try
        {
            metrics.StreamsChanged(1);
            if (Interlocked.Increment(ref open) > settings.Limits.MaxOpenStreams)
                throw Refusal.Busy($"{settings.Limits.MaxOpenStreams} event streams are open already (Limits:MaxOpenStreams).");
            using var watch = signals.Subscribe(id, endOnly: false);
            if (await IsOverAsync(watch, id, lastSeen))
            {
                context.Response.StatusCode = StatusCodes.Status204NoContent;
                return;
            }

            context.Response.ContentType = "text/event-stream";
            context.Response.Headers.CacheControl = "no-cache";
            context.Response.Headers["X-Accel-Buffering"] = "no";
            context.Features.Get<IHttpResponseBodyFeature>()?.DisableBuffering();
            using var stop = CancellationTokenSource.CreateLinkedTokenSource(
                context.RequestAborted, lifetime.ApplicationStopping);
            await FollowAsync(watch, context.Response.BodyWriter, lastSeen, stop.Token);
        }
        catch (OperationCanceledException)
        {
            // The reader left, or the service is stopping. A stream that ends without `done` makes a reader reconnect.
        }
        finally
        {
            Interlocked.Decrement(ref open);
            metrics.StreamsChanged(-1);
        }
    }

    private static int LastEventId(HttpRequest request)
    {
        string text = request.Headers["Last-Event-ID"].ToString();
        return text.Length == 0 ? 0
            : int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int id) ? id
            : throw new InputException(
                $"Last-Event-ID: {NearestNames.Quote(text)} is not the id of an event. Ids are whole numbers.");
    }

    private static void Send<T>(PipeWriter output, string name, int? id, T data)
    {
        Encoding.UTF8.GetBytes(id is null ? $"event: {name}\ndata: " : $"event: {name}\nid: {id}\ndata: ", output);
        output.Write(JsonSerializer.SerializeToUtf8Bytes(data, CognereJson.Options));
        output.Write("\n\n"u8);
    }

    private async Task<bool> IsOverAsync(JobSignals.Watch watch, string id, int lastSeen)
    {
        try
        {
            var job = await watch.Look(store).Job ?? throw Refusal.NoJob(id);
            return job.HasEnded && lastSeen > job.LastSequence;
        }
        catch (StorageException)
        {
            // EventSource gives up for good on a 503, so the stream opens and waits for the database.
            return false;
        }
    }

    private async Task FollowAsync(JobSignals.Watch watch, PipeWriter output, int lastSeen, CancellationToken stop)
    {
        var heartbeat = TimeSpan.FromSeconds(settings.HeartbeatSeconds);
        var silence = Stopwatch.StartNew();
        JobStatus? told = null;
        output.Write("retry: 1000\n\n"u8);
        while (true)
        {
            var (read, changed) = watch.Look(store);
            try
            {
                if (await read is not { } job)
                    return;
                if (job.LastSequence > lastSeen)
                {
                    var news = job.LastSequence == lastSeen + 1 ? [job.Best!] : await store.SnapshotsAsync(job, lastSeen);
                    foreach (var snapshot in news)
                        Send(output, "snapshot", snapshot.Sequence, snapshot);
                    lastSeen = job.LastSequence;
                }
                if (job.HasEnded)
                {
                    Send(output, "done", job.LastSequence + 1, job);
                    return;
                }
                if (job.Status != told)
                    Send(output, "status", null, job);
                told = job.Status;
            }
            catch (StorageException)
            {
                changed = Task.Delay(RetryPause, stop);
            }

            do
            {
                if (output.UnflushedBytes == 0 && silence.Elapsed >= heartbeat)
                    output.Write(": still here\n\n"u8);
                if (output.UnflushedBytes > 0)
                {
                    await output.FlushAsync(stop);
                    silence.Restart();
                }
                var untilDue = TimeSpan.FromMilliseconds(Math.Max(1, (heartbeat - silence.Elapsed).TotalMilliseconds));
                await changed.WaitAsync(untilDue, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                stop.ThrowIfCancellationRequested();
            }
            while (!changed.IsCompleted);
        }
    }
}
