using System.CommandLine;
using System.Diagnostics;
using System.Text.Json;
using CoGNeRe.Planning.Input;
using CoGNeRe.Solvers.Core;

namespace CoGNeRe.Cli;

/// <summary><c>cognere solve</c>: one request, solved in this process.</summary>
internal static class SolveCommand
{
    public static Command Create()
    {
        var json = new Option<bool>("--json") { Description = "Print the result as JSON." };
        var policy = new Option<string>("--policy")
        {
            Description = "Save the best policy: as JSON, or for Graphviz if the name ends in .dot.",
            HelpName = "file",
        };
        var progress = new Option<ProgressStyle?>("--progress")
        {
            Description = "How to show snapshots on standard error. The default is live on a terminal, and otherwise none.",
            HelpName = "live|lines|none",
        };
        var command = new Command("solve", "Solve a problem. Ctrl-C stops it and keeps the best policy so far.")
        {
            json, policy, progress,
        };
        var arguments = new RequestArguments(command);
        command.SetAction(parsed =>
        {
            var request = arguments.Read(parsed);
            using var interrupt = new Interrupt();
            string? path = parsed.GetValue(policy);
            if (path is not null && arguments.Paths(parsed).Any(input => Files.AreSame(input, path)))
                throw new InputException($"--policy: '{path}' is one of the input files, and would be overwritten.");
            using var policyFile = path is null ? null : new OutputFile(path);
            Words.Warn(request.Warnings);
            var style = parsed.GetValue(progress) ?? (Console.IsErrorRedirected ? ProgressStyle.None : ProgressStyle.Live);
            var clock = Stopwatch.StartNew();
            var result = Solve(request, style, interrupt.Token);
            Words.Warn(result.Warnings);
            Print(request, result, clock.Elapsed.TotalSeconds, parsed.GetValue(json));
            if (result.Best is { } best)
                policyFile?.Write(stream => Save(stream, Path.GetExtension(path), request.Problem, best));
            return (int)ExitCodeOf(result);
        });
        return command;
    }

    private static SolveResult Solve(PlanningRequest request, ProgressStyle style, CancellationToken cancellation)
    {
        using var progress = new Progress(style);
        var result = Planner.Solve(request, progress.Report, cancellation: cancellation);
        // Grounding is part of the solve, and may find the problem past a limit.
        return result.Error is InputException refusal ? throw refusal : result;
    }

    private static void Save(Stream stream, string? extension, Problem problem, Solution solution)
    {
        if (".dot".Equals(extension, StringComparison.OrdinalIgnoreCase))
        {
            using var text = new StreamWriter(stream, leaveOpen: true);
            PolicyDot.Write(text, problem, solution.Policy);
            return;
        }
        using var json = new Utf8JsonWriter(stream, CognereJson.WriterOptions);
        SolutionJson.Write(json, solution);
    }

    private static void Print(PlanningRequest request, SolveResult result, double seconds, bool asJson)
    {
        if (result.Error is { } fault)
            Words.Tell($"The solver failed: {fault.Message}");
        var best = result.Best?.Snapshot;
        if (asJson)
        {
            Output.Json(new
            {
                request.Name,
                result.StopReason,
                Seconds = seconds,
                request.Objective,
                request.Problem.Costs,
                Warnings = request.Warnings.Concat(result.Warnings),
                Error = result.Error?.Message,
                Best = best,
            });
            return;
        }
        Output.Table(
        [
            ("Stop reason", JsonEnum.Name(result.StopReason)),
            ("Seconds", $"{seconds:F3}"),
            ("Action costs", request.Problem.Costs is { } costs ? JsonEnum.Name(costs) : null),
            .. best is null ? [("Policy", "none yet")] : Figures(best),
            .. (result.Best?.Policy.Joint?.Summary ?? []).Select(line => (line.Label, (object?)line.Text)),
        ]);
    }

    private static (string, object?)[] Figures(Snapshot best) =>
    [
        ("Goal probability", best.GoalProbability),
        ("Dead-end probability", best.DeadEndProbability),
        ("Replan probability", best.ReplanProbability),
        ("MCMP cost", best.McmpCost),
        ("FP cost", best.FpCost),
        .. best.Resources.Select(use => ($"Use of {use.Key}", (object?)use.Value)),
        ("Meets constraints", best.MeetsConstraints is { } meets ? (meets ? "yes" : "no") : null),
        ("Cost bound", best.CostBound),
        ("Probability bound", best.ProbabilityBound),
        ("Gap", best.Gap),
        ("Policy states", best.PolicyStates),
        ("States seen", best.Stats.States),
    ];

    private static ExitCode ExitCodeOf(SolveResult result) => result.StopReason switch
    {
        StopReason.Optimal or StopReason.GapReached or StopReason.Converged => ExitCode.Success,
        StopReason.Unsolvable or StopReason.Infeasible => ExitCode.NoSolution,
        StopReason.TimeLimit or StopReason.MemoryLimit =>
            result.Best is null ? ExitCode.LimitWithoutResult : ExitCode.LimitWithPolicy,
        StopReason.Cancelled => ExitCode.Interrupted,
        _ => ExitCode.Fault,
    };
}
