using System.Collections.Concurrent;
using System.Diagnostics;

namespace CoGNeRe.Cli;

/// <summary>How a solve shows its snapshots.</summary>
internal enum ProgressStyle
{
    /// <summary>One line that is redrawn.</summary>
    Live,

    /// <summary>A line for each snapshot.</summary>
    Lines,

    None,
}

/// <summary>
/// Shows snapshots on standard error. A thread of its own does the writing, so a slow terminal never slows the solver.
/// </summary>
internal sealed class Progress : IDisposable
{
    private static readonly TimeSpan Redraw = TimeSpan.FromMilliseconds(100);

    private readonly BlockingCollection<Snapshot> snapshots = [];
    private readonly Task writer;

    public Progress(ProgressStyle style) => writer = Task.Factory.StartNew(
        style == ProgressStyle.Live ? ShowLive : () => ShowLines(style == ProgressStyle.Lines ? Console.Error : TextWriter.Null),
        CancellationToken.None,
        TaskCreationOptions.LongRunning,
        TaskScheduler.Default);

    public void Report(Solution solution) => snapshots.Add(solution.Snapshot);

    public void Dispose()
    {
        snapshots.CompleteAdding();
        writer.GetAwaiter().GetResult();
        snapshots.Dispose();
    }

    private static string Line(double seconds, Snapshot? best) => best is null
        ? $"{seconds,8:F3} s  looking for a first plan"
        : $"{seconds,8:F3} s  goal {best.GoalProbability,-9:G6} FP cost {best.FpCost,-9:G6} " +
          $"gap {(best.Gap is { } gap ? $"{gap:G3}" : "-"),-9} states {best.Stats.States}";

    private void ShowLines(TextWriter output)
    {
        foreach (var snapshot in snapshots.GetConsumingEnumerable())
            output.WriteLine(Line(snapshot.ElapsedSeconds, snapshot));
    }

    private void ShowLive()
    {
        var clock = Stopwatch.StartNew();
        Snapshot? latest = null;
        int width = 0;
        while (!snapshots.IsCompleted)
        {
            latest = snapshots.TryTake(out var next, Redraw) ? next : latest;
            if (snapshots.Count > 0)
                continue;
            string line = Line(clock.Elapsed.TotalSeconds, latest).PadRight(width);
            Console.Error.Write($"\r{line}");
            width = line.Length;
        }
        Console.Error.Write($"\r{new string(' ', width)}\r");
    }
}
