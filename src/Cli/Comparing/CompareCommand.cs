using System.CommandLine;
using System.Text;
using CoGNeRe.Planning.Input;

namespace CoGNeRe.Cli.Comparing;

/// <summary><c>cognere compare</c>: planners against each other over problems and seeds, as in chapter 6 of the thesis.</summary>
internal static class CompareCommand
{
    public static Command Create()
    {
        var problems = new Argument<string[]>("problems")
        {
            Description = "Each is a file, or files joined by commas: domain.pddl,p01.pddl.",
            Arity = ArgumentArity.OneOrMore,
        };
        var planners = new Option<string[]>("--planner")
        {
            Description = "An algorithm or master, then any settings: leakage,depth-probe=1,label=Probed. May be repeated. " +
                "The default is the thesis's planners and the default algorithm.",
            HelpName = "spec",
            Arity = ArgumentArity.OneOrMore,
        };
        var seeds = new Option<int>("--seeds")
        {
            Description = "Runs of each planner on each problem.",
            DefaultValueFactory = _ => 10,
        };
        var output = new Option<string>("--output", "-o")
        {
            Description = "The folder for the tables and plots.",
            HelpName = "folder",
            DefaultValueFactory = _ => "comparison",
        };
        var command = new Command("compare", "Run planners over problems and seeds, and write tables and plots.")
        {
            problems, planners, seeds, output,
        };
        var settings = new SettingFlags(command, [.. SettingFlags.OfTask, .. SettingFlags.OfLimits]);
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(seeds) < 1)
                throw new InputException($"--seeds: must be at least 1, but is {parsed.GetValue(seeds)}.");
            var contenders = ReadContenders(parsed.GetValue(planners) is [_, ..] specs ? specs : Contender.DefaultSpecs);
            var comparison =
                new Comparison(ReadProblems(parsed.GetRequiredValue(problems)), contenders, [.. settings.Given(parsed)]);
            comparison.Check();
            return (int)Run(comparison, parsed.GetValue(seeds), parsed.GetRequiredValue(output));
        });
        return command;
    }

    private static ExitCode Run(Comparison comparison, int seeds, string folder)
    {
        Files.CreateFolder(folder);
        using var interrupt = new Interrupt();
        using var summary = new OutputFile(Path.Combine(folder, "summary.md"));
        var results = comparison.Run(seeds, interrupt.Token);
        if (results.Count > 0)
        {
            Console.Write(MarkdownReport.Write(results, withPlots: false));
            summary.Write(stream => stream.Write(Encoding.UTF8.GetBytes(MarkdownReport.Write(results, withPlots: true))));
            File.WriteAllText(Path.Combine(folder, "summary.csv"), CsvReport.Summary(results));
            File.WriteAllText(Path.Combine(folder, "runs.csv"), CsvReport.Runs(results));
            File.WriteAllText(Path.Combine(folder, "snapshots.csv"), CsvReport.Snapshots(results));
            foreach (var problem in results)
                File.WriteAllText(Path.Combine(folder, problem.PlotFile), SvgPlot.Draw(problem));
            Words.Tell($"The tables and plots are in '{folder}'.");
        }
        return interrupt.Token.IsCancellationRequested ? ExitCode.Interrupted
            : results.Any(problem => problem.Runs.Any(run => run.StopReason == StopReason.Error)) ? ExitCode.Fault
            : ExitCode.Success;
    }

    private static List<Contender> ReadContenders(IEnumerable<string> specs)
    {
        var contenders = specs.Select(Contender.Parse).ToList();
        return contenders.GroupBy(contender => contender.Label).FirstOrDefault(same => same.Count() > 1) is { } repeated
            ? throw new InputException(
                $"--planner: {NearestNames.Quote(repeated.Key)} is given twice. Give one of them another label.")
            : contenders;
    }

    /// <summary>A problem is named after its last file, and numbered if that name is taken.</summary>
    private static List<ProblemFiles> ReadProblems(string[] arguments)
    {
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        List<ProblemFiles> problems = [];
        foreach (string argument in arguments)
        {
            string[] paths = File.Exists(argument) ? [argument] : argument.Split(',');
            string stem = Path.GetFileNameWithoutExtension(paths[^1]), name = stem;
            for (int number = 2; !taken.Add(name); number++)
                name = $"{stem}-{number}";
            problems.Add(new(name, [.. paths.Select(Files.Read)]));
        }
        return problems;
    }
}
