using CoGNeRe.Api.Monitoring;
using CoGNeRe.Api.Settings;
using CoGNeRe.Planning.Model;

namespace CoGNeRe.Api.Execution;

/// <summary>A request that has been read and found acceptable.</summary>
/// <param name="Request">The request, as the client gave it.</param>
/// <param name="Sizes">The problem's sizes, or null if grounding it takes longer than a check may.</param>
/// <param name="Bytes">Roughly the memory that keeping it takes.</param>
internal sealed record CheckedRequest(PlanningRequest Request, IReadOnlyDictionary<string, long>? Sizes, long Bytes);

/// <summary>The one verdict on a request, for submitting and validating alike.</summary>
internal sealed class RequestChecker(ServiceLimits limits, ServiceSettings settings, MemoryReturn memory) : IDisposable
{
    /// <summary>More turns than cores, so that a few slow problems do not hold up the many quick ones.</summary>
    private readonly WorkGate gate = new(2 * Math.Max(2, Environment.ProcessorCount), "requests are waiting to be read", memory);

    public Task<CheckedRequest> CheckAsync(IReadOnlyList<RequestPart> parts, CancellationToken aborted) => gate.RunAsync(() =>
    {
        var request = RequestReader.Read(parts, limits.Input);
        var options = limits.Apply(request.Options);
        var budget = limits.BudgetFor(
            options with { TimeLimitSeconds = Math.Min(options.TimeLimitSeconds, settings.Limits.CheckSeconds) }, aborted);
        IReadOnlyDictionary<string, long>? sizes = null;
        try
        {
            budget.Check();
            sizes = request.Problem.Prepare(budget);
        }
        catch (BudgetException)
        {
            // Being large is no fault. The job grounds the problem under its own limits.
            aborted.ThrowIfCancellationRequested();
        }
        return new CheckedRequest(request, sizes, budget.ChargedBytes + (4 * parts.Sum(part => (long)part.Content.Length)));
    }, aborted);

    /// <summary>Reads again a request that was accepted earlier.</summary>
    public Task<PlanningRequest> ReadAsync(IReadOnlyList<RequestPart> parts) =>
        gate.RunAsync(() => RequestReader.Read(parts, limits.Input), CancellationToken.None);

    public void Dispose() => gate.Dispose();
}
