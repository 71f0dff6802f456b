using System.Net;
using System.Text.RegularExpressions;

namespace CoGNeRe.Benchmarks.Scenarios;

/// <summary>The whole public corpus, with ten seconds for each problem.</summary>
internal static partial class Corpus
{
    private const int Seconds = 10;

    /// <summary>Every problem with known optimal values, under each objective.</summary>
    public static async Task CheckReferencesAsync(Bench bench)
    {
        if (!Bench.HasCorpus())
            return;
        Bench.Header("Objective", "Problems", "Proved with the listed values", "Total s", "Slowest", "Its s");
        foreach (string objective in (string[])["finitePenalty", "mcmp", "maxProbability"])
        {
            var runs = new List<(string Name, double Seconds, bool IsRight)>();
            foreach (var row in PpddlCorpus.References())
            {
                var input = Input.FromFiles(row.Problem, (Folders.Ppddl(row.Domain), Folders.Ppddl(row.Problem)));
                string costs = row.Costs == CostMode.Unit ? "unit" : "declared";
                var run = await bench.SolveAsync(
                    input, new() { ["objective"] = objective, ["costs"] = costs, ["timeLimitSeconds"] = Seconds });
                bool isRight = run is { StopReason: "optimal", Best: { } best } && objective switch
                {
                    "finitePenalty" => Agrees(row.FpCost, best.FpCost),
                    "mcmp" => Agrees(row.MaxProbability, best.GoalProbability) && Agrees(row.McmpCost, best.McmpCost),
                    _ => Agrees(row.MaxProbability, best.GoalProbability),
                };
                bench.Expect(isRight, $"{row} under {objective}: {run.StopReason}, {run.Best}");
                runs.Add((row.Problem, run.Seconds, isRight));
            }
            var slowest = runs.MaxBy(run => run.Seconds);
            Bench.Row(
                objective, $"{runs.Count}", $"{runs.Count(run => run.IsRight)}", $"{runs.Sum(run => run.Seconds):0.0}",
                slowest.Name, $"{slowest.Seconds:0.00}");
        }

        static bool Agrees(double listed, double found) => Math.Abs(listed - found) <= (1e-6 * listed) + 1e-10;
    }

    /// <summary>
    /// Every problem file, with default options. None may fail, overrun its limit or leave the service unready.
    /// </summary>
    /// <param name="bench">The run.</param>
    /// <param name="only">
    /// A regular expression that picks files by their path, so that a slice can be run, or null for all.
    /// </param>
    public static async Task CountProofsAsync(Bench bench, string? only = null)
    {
        if (!Bench.HasCorpus())
            return;
        var all = new List<string>();
        Bench.Header("Folder", "Problems", "Proved", "Stopped with a policy", "Stopped without", "Refused");
        foreach (string folder in Directory.GetDirectories(Folders.Ppddl(""), "*", SearchOption.AllDirectories).Order())
        {
            var endings = new List<string>();
            foreach (var paths in ProblemsIn(folder).Where(paths => Regex.IsMatch(paths.Problem, only ?? "")))
                endings.Add(await EndingAsync(bench, Input.FromFiles(paths.Problem, paths)));
            if (endings.Count > 0)
                Tabulate(Path.GetRelativePath(Folders.Ppddl(""), folder), endings);
            all.AddRange(endings);
        }
        Tabulate("All", all);

        static void Tabulate(string name, List<string> endings) => Bench.Row(
            [name, $"{endings.Count}",
                .. ((string[])["proved", "policy", "none", "refused"]).Select(kind => $"{endings.Count(kind.Equals)}")]);
    }

    private static async Task<string> EndingAsync(Bench bench, Input input)
    {
        try
        {
            var run = await bench.SolveAsync(input, new() { ["timeLimitSeconds"] = Seconds });
            bool isProved = run.StopReason is "optimal" or "unsolvable";
            bench.Expect(isProved || run.StopReason is "timeLimit" or "memoryLimit",
                $"{input.Name} ended with {run.StopReason}: {run.Job["error"]}");
            bench.Expect(run.Seconds < 2 * Seconds, $"{input.Name} ran for {run.Seconds:0} s.");
            using var ready = await (await bench.ServiceAsync()).Client.GetAsync("health/ready");
            bench.Expect(ready.IsSuccessStatusCode, $"The service is not ready after {input.Name}.");
            if (!isProved || run.Seconds > Seconds / 2)
            {
                Console.Error.WriteLine(
                    $"{input.Name}: {run.StopReason}, {run.Seconds:0.0} s, {run.Best?.FpCost}, {run.Best?.CostBound}");
            }

            return isProved ? "proved" : run.Best is null ? "none" : "policy";
        }
        catch (HttpRequestException refusal) when (refusal.StatusCode == HttpStatusCode.BadRequest)
        {
            return "refused";
        }
    }

    /// <summary>
    /// Each file that defines a problem, with itself or else the folder's last file that defines only a domain.
    /// </summary>
    private static IEnumerable<(string Domain, string Problem)> ProblemsIn(string folder)
    {
        var files = Directory.GetFiles(folder, "*.pddl").Order(StringComparer.Ordinal)
            .Select(path => (Path: path,
                Defines: Definition().Matches(File.ReadAllText(path)).Select(match => match.Groups[1].Value).ToList()))
            .ToList();
        string? shared = files.LastOrDefault(file => file.Defines is ["domain"]).Path;
        return files.Where(file => file.Defines.Contains("problem"))
            .Select(file => (file.Defines.Contains("domain") ? file.Path : shared ?? file.Path, file.Path));
    }

    [GeneratedRegex(@"\(\s*define\s*\(\s*(domain|problem)")]
    private static partial Regex Definition();
}
