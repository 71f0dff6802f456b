using System.Diagnostics;
using System.Globalization;
using CoGNeRe.Planning.Input;

namespace CoGNeRe.Cli.Comparing;

/// <summary>The files of one problem, and what to call it.</summary>
internal sealed record ProblemFiles(string Name, IReadOnlyList<RequestPart> Parts);

/// <summary>Runs each contender on each problem with each seed, one run at a time.</summary>
/// <param name="problems">The problems.</param>
/// <param name="contenders">The planners.</param>
/// <param name="shared">The settings of all runs.</param>
internal sealed class Comparison(
    IReadOnlyList<ProblemFiles> problems, IReadOnlyList<Contender> contenders, IReadOnlyList<(Setting, string)> shared)
{
    /// <summary>Each contender first runs unmeasured for this long on each problem, so that no run pays for compiling.</summary>
    private const double WarmUpSeconds = 0.3;

    /// <summary>Finer than a job's default, since many runs here are over within that.</summary>
    private const string SnapshotInterval = "0.001";

    /// <summary>Reads every combination, so that none is refused after hours of others.</summary>
    public void Check()
    {
        foreach (var problem in problems)
        {
            var asGiven = RequestReader.Read([.. problem.Parts, .. SettingFlags.ToParts(shared)]);
            if (asGiven.Options is not { Algorithm: Algorithm.Cognere, Cognere: null })
                throw new InputException($"{problem.Name}: The file chooses a planner. Leave that to --planner.");
            Words.Warn(asGiven.Warnings.Select(warning => $"{problem.Name}: {warning}"));
            foreach (var contender in contenders)
            {
                try
                {
                    Read(problem, contender, seed: 0);
                }
                catch (InputException refusal)
                {
                    throw new InputException($"{contender.Label} on {problem.Name}: {SettingFlags.Reword(refusal.Message)}");
                }
            }
        }
    }

    /// <summary>The finished runs. After a cancel, those are the ones before it.</summary>
    public List<ProblemResults> Run(int seeds, CancellationToken cancellation)
    {
        List<ProblemResults> results = [];
        foreach (var problem in problems.TakeWhile(_ => !cancellation.IsCancellationRequested))
        {
            foreach (var contender in contenders)
                WarmUp(problem, contender, cancellation);

            // Seeds are the outer loop, so that a machine whose speed drifts treats all contenders alike.
            List<Run> runs =
            [
                .. Enumerable.Range(0, seeds)
                    .SelectMany(seed => contenders.Select(contender => Measure(problem, contender, seed, cancellation)))
                    .TakeWhile(run => run.StopReason != StopReason.Cancelled),
            ];
            if (runs.Count > 0)
                results.Add(new(problem.Name, Read(problem, contenders[0], seed: 0).Objective, runs));
        }
        return results;
    }

    private void WarmUp(ProblemFiles problem, Contender contender, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        // Compiling can use up a whole run's time before the run has reached all of its code, so there are at least three.
        for (int run = 0; (run < 3 || clock.Elapsed.TotalSeconds < WarmUpSeconds) && !cancellation.IsCancellationRequested; run++)
        {
            var request = Read(problem, contender, seed: 0);
            var options = request.Options with { TimeLimitSeconds = WarmUpSeconds };
            Planner.Solve(request with { Options = options }, cancellation: cancellation);
        }
    }

    /// <summary>The problem is read afresh, so each run pays for its own grounding.</summary>
    private Run Measure(ProblemFiles problem, Contender contender, int seed, CancellationToken cancellation)
    {
        var request = Read(problem, contender, seed);
        List<Snapshot> snapshots = [];
        GC.Collect();
        var clock = Stopwatch.StartNew();
        var result = Planner.Solve(request, solution => snapshots.Add(solution.Snapshot), cancellation: cancellation);
        var run = new Run(contender.Label, seed, result.StopReason, clock.Elapsed.TotalSeconds, snapshots);
        Console.Error.WriteLine(Words.OneLine(
            $"{problem.Name}, {contender.Label}, seed {seed}: {JsonEnum.Name(run.StopReason)} after {run.Seconds:F3} s" +
            (result.Error is { } fault ? $": {fault.Message}" : "")));
        return run;
    }

    private PlanningRequest Read(ProblemFiles problem, Contender contender, int seed) => RequestReader.Read(
    [
        .. problem.Parts,
        .. SettingFlags.ToParts(
        [
            (SettingFlags.SnapshotInterval, SnapshotInterval),
            .. shared,
            .. contender.Settings,
            (SettingFlags.Seed, seed.ToString(CultureInfo.InvariantCulture)),
        ]),
    ]);
}
