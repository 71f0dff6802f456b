using System.Runtime.ExceptionServices;
using CoGNeRe.Solvers.Scheduling;

namespace CoGNeRe.Solvers.Algorithms.Dispatch.Pricing;

/// <summary>
/// Shares independent pricing problems among the job's thread and the cores that are idle at that moment. Results come back in
/// the order of the problems, so they do not depend on the number of threads.
/// </summary>
internal sealed class PricingThreads(FleetProblem fleet, int? threads, Budget budget)
{
    private readonly List<RoutePass> passes = [new(fleet, budget)];

    /// <summary>The tables of the job's own thread.</summary>
    public RoutePass Own => passes[0];

    /// <param name="items">The problems.</param>
    /// <param name="solve">Solves one, with the tables of the thread that it runs on.</param>
    public TResult[] Map<T, TResult>(IReadOnlyList<T> items, Func<T, RoutePass, TResult> solve)
    {
        var results = new TResult[items.Count];
        int next = -1;
        ExceptionDispatchInfo? fault = null;
        int helperCount = Math.Min(items.Count - 1, Math.Min(threads - 1 ?? Cores.Idle, Environment.ProcessorCount - 1));
        var helpers = new List<Thread>();
        while (helpers.Count < helperCount)
        {
            if (passes.Count <= helpers.Count + 1)
                passes.Add(new(fleet, budget));
            var pass = passes[helpers.Count + 1];
            helpers.Add(new(() => Help(pass)) { IsBackground = true, Name = "Pricing" });
            helpers[^1].Start();
        }
        Work(Own);
        helpers.ForEach(helper => helper.Join());
        fault?.Throw();
        return results;

        void Help(RoutePass pass)
        {
            using var core = Cores.Take();
            Work(pass);
        }

        void Work(RoutePass pass)
        {
            try
            {
                for (int item; Volatile.Read(ref fault) is null && (item = Interlocked.Increment(ref next)) < items.Count;)
                    results[item] = solve(items[item], pass);
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref fault, ExceptionDispatchInfo.Capture(error), null);
            }
        }
    }
}
