using System.Buffers;
using System.Globalization;
using CoGNeRe.Planning.Input;

namespace CoGNeRe.Cli.Comparing;

/// <summary>A comparison as RFC 4180 tables. An unknown figure is an empty cell.</summary>
internal static class CsvReport
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create("\",;\t\r\n");
    private static readonly string[] Events = ["firstPolicy", "convergence", "termination"];
    private static readonly string[] Statistics = ["Count", "MeanSeconds", "Ci95Seconds", "MaxSeconds"];

    private static IEnumerable<string> MeasureColumns => Measure.All.Select(measure => measure.Column);

    /// <summary>A row for each problem and planner.</summary>
    public static string Summary(IEnumerable<ProblemResults> problems) => Table(
        [
            "problem", "planner", "runs",
            .. from name in Events from statistic in Statistics select name + statistic,
            .. MeasureColumns,
        ],
        from problem in problems
        from runs in problem.ByPlanner
        select (object?[])
        [
            problem.Name, runs.Key, runs.Count(),
            .. problem.Times(runs).SelectMany(time => new object?[] { time.Count, time.Mean, time.HalfWidth, time.Max }),
            .. Measure.All.Select(measure => measure.FinalMean(runs)),
        ]);

    /// <summary>A row for each run.</summary>
    public static string Runs(IEnumerable<ProblemResults> problems) => Table(
        ["problem", "planner", "seed", "stopReason", .. Events.Select(name => $"{name}Seconds"), .. MeasureColumns, "states"],
        from problem in problems
        from run in problem.Runs
        select (object?[])
        [
            problem.Name, run.Planner, run.Seed, JsonEnum.Name(run.StopReason),
            run.FirstPolicySeconds, problem.ConvergenceSeconds(run), run.TerminationSeconds,
            .. Measure.All.Select(measure => measure.FinalMean([run])), run.Last?.Stats.States,
        ]);

    /// <summary>A row for each snapshot: the data behind the plots.</summary>
    public static string Snapshots(IEnumerable<ProblemResults> problems) => Table(
        ["problem", "planner", "seed", "seconds", .. MeasureColumns, "costBound"],
        from problem in problems
        from run in problem.Runs
        from snapshot in run.Snapshots
        select (object?[])
        [
            problem.Name, run.Planner, run.Seed, snapshot.ElapsedSeconds,
            .. Measure.All.Select(measure => measure.Of(snapshot)), snapshot.CostBound,
        ]);

    private static string Table(string[] header, IEnumerable<object?[]> rows) =>
        string.Concat(rows.Prepend(header).Select(row => string.Join(',', row.Select(Cell)) + "\r\n"));

    private static string Cell(object? value)
    {
        if (value is not string text)
            return Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";
        // A spreadsheet runs a cell that starts like a formula, even in quotes. An apostrophe makes it text.
        if (text.TrimStart() is ['=' or '+' or '-' or '@', ..] || text is ['\t' or '\r' or '\n', ..])
            text = $"'{text}";
        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }
}
