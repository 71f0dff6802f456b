using CoGNeRe.Api.Execution.Sites;
using CoGNeRe.Api.Monitoring;
using CoGNeRe.Api.Settings;
using CoGNeRe.Api.Storage;
using CoGNeRe.Planning.Model;
using static CoGNeRe.Api.Execution.MeteredReading;

namespace CoGNeRe.Api.Execution;

/// <summary>A request that has been read and found acceptable.</summary>
/// <param name="Request">The request, as the client gave it.</param>
/// <param name="Sizes">The problem's sizes, or null if grounding it takes longer than a check may.</param>
/// <param name="Bytes">Roughly the memory that keeping it takes.</param>
/// <param name="Site">The version of a stored site that it was read on, if it names one.</param>
internal sealed record CheckedRequest(
    PlanningRequest Request, IReadOnlyDictionary<string, long>? Sizes, long Bytes, SitePin? Site = null);

/// <summary>The one verdict on a request, for submitting and validating alike.</summary>
internal sealed class RequestChecker(SiteLibrary sites, ServiceLimits limits, ServiceSettings settings, MemoryReturn memory)
    : IDisposable
{
    /// <summary>Slow checks get half the cores, since jobs are waiting for the others.</summary>
    private readonly WorkGate gate = new(Math.Max(1, Environment.ProcessorCount / 2), "requests are waiting to be read", memory);

    public Task<CheckedRequest> CheckAsync(IReadOnlyList<RequestPart> parts, CancellationToken aborted)
    {
        PlanningRequest? request = null;
        var lookup = SiteLookup.Latest(sites);
        return RunAsync(parts, stop =>
        {
            request ??= limits.Read(parts, input => RequestReader.Read(parts, input, lookup), stop);
            return Check(request, SizeOf(parts), lookup.Used, stop);
        }, aborted);
    }

    /// <summary>Reads again a request that was accepted earlier.</summary>
    public Task<PlanningRequest> ReadAsync(IReadOnlyList<RequestPart> parts, OpenSite? site) =>
        RunAsync(parts, _ => RequestReader.Read(parts, limits.Input, SiteLookup.Pinned(site)), CancellationToken.None);

    /// <summary>Runs work that reads a request, when it is its turn.</summary>
    public Task<T> RunAsync<T>(IReadOnlyList<RequestPart> parts, Func<CancellationToken, T> read, CancellationToken aborted) =>
        gate.RunAsync(read, SizeOf(parts), aborted);

    public void Dispose() => gate.Dispose();

    private CheckedRequest Check(PlanningRequest request, long sentBytes, OpenSite? site, CancellationToken stop)
    {
        var options = limits.Apply(request.Options);
        var budget = limits.BudgetFor(
            options with { TimeLimitSeconds = Math.Min(options.TimeLimitSeconds, settings.Limits.CheckSeconds) }, stop);
        IReadOnlyDictionary<string, long>? sizes = null;
        try
        {
            budget.Check();
            sizes = request.Problem.Prepare(budget);
        }
        catch (BudgetException)
        {
            // Being large is no fault. The job grounds the problem under its own limits.
            stop.ThrowIfCancellationRequested();
        }
        return new(request, sizes, budget.ChargedBytes + (4 * sentBytes) + (site?.State.Bytes ?? 0), site?.Pin);
    }
}
