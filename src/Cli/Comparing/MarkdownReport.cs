using System.Globalization;
using System.Text;

namespace CoGNeRe.Cli.Comparing;

/// <summary>A comparison as one Markdown page, with a table for each problem.</summary>
internal static class MarkdownReport
{
    private const string Legend = """
        Times are in milliseconds: the mean ± its 95% confidence interval, then the longest, over the runs that got that far.
        A count follows where not all did, and a dash stands where none did. A run has converged once it holds an optimal
        policy, and has terminated once it stops of its own accord. The last three columns are means over the final policies.
        """;

    public static string Write(IEnumerable<ProblemResults> problems, bool withPlots)
    {
        var page = new StringBuilder(Legend).Append('\n');
        void Line(string text) => page.Append(text).Append('\n');
        void Row(IEnumerable<string> cells) => Line($"| {string.Join(" | ", cells)} |");

        foreach (var problem in problems)
        {
            Line($"\n## {Escape(problem.Name)}\n");
            Line(problem.Optimum is { } optimum
                ? $"Proved optimum: goal probability {optimum.GoalProbability:G6}, MCMP cost {optimum.McmpCost:G6}, " +
                  $"FP cost {optimum.FpCost:G6}.\n"
                : "No run proved an optimum, so convergence is unknown.\n");
            Row(["Planner", "First policy", "Convergence", "Termination", .. Measure.All.Select(measure => measure.Title)]);
            Row(["---", .. Enumerable.Repeat("---:", 3 + Measure.All.Count)]);
            foreach (var runs in problem.ByPlanner)
            {
                Row([
                    Escape(runs.Key),
                    .. problem.Times(runs).Select(time => Cell(time, runs.Count())),
                    .. Measure.All.Select(measure => measure.FinalMean(runs) is { } mean ? $"{mean:G6}" : "–"),
                ]);
            }
            if (withPlots)
                Line($"\n![Policy quality against time on {Escape(problem.Name)}]({Uri.EscapeDataString(problem.PlotFile)})");
        }
        return page.ToString();
    }

    private static string Cell(Sample time, int runs)
    {
        if (time.Mean is not { } mean)
            return "–";
        string format = mean < 0.001 ? "F2" : mean < 0.1 ? "F1" : "F0";
        string Milliseconds(double? seconds) => (1000 * seconds)?.ToString(format, CultureInfo.InvariantCulture) ?? "";
        string spread = time.HalfWidth is null ? "" : $" ± {Milliseconds(time.HalfWidth)}, {Milliseconds(time.Max)}";
        return $"{Milliseconds(mean)}{spread}{(time.Count < runs ? $" ({time.Count}/{runs})" : "")}";
    }

    private static string Escape(string text) =>
        string.Concat(
            Words.OneLine(text).Select(c => @"\`*_[]<>|&#!~$".Contains(c, StringComparison.Ordinal) ? $"\\{c}" : $"{c}"));
}
