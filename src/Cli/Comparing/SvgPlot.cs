using System.Xml.Linq;

namespace CoGNeRe.Cli.Comparing;

/// <summary>
/// The three measures against time, as in chapter 6 of the thesis. It is SVG, so that drawing it takes no fonts and no
/// native graphics library.
/// </summary>
internal static class SvgPlot
{
    private const int PanelWidth = 330, PanelLeft = 48, PanelRight = 18, Top = 58, Bottom = 278;
    private const int LegendTop = Bottom + 60, LegendRow = 20, LegendColumns = 2;
    private const string Ink = "#222";

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    /// <summary>
    /// Okabe and Ito's colours, which colour-blind readers can tell apart. Dashes keep overlapping lines visible.
    /// </summary>
    private static readonly string[] Colours = ["#000000", "#0072b2", "#56b4e9", "#009e73", "#d55e00", "#e69f00", "#cc79a7"];
    private static readonly string[] Dashes = ["none", "8 3", "3 3", "10 3 2 3"];

    public static string Draw(ProblemResults problem)
    {
        var planners = problem.ByPlanner.ToList();
        int width = PanelWidth * Measure.All.Count;
        int height = LegendTop + (LegendRow * ((planners.Count + LegendColumns - 1) / LegendColumns)) + 18;
        var svg = Element(
            "svg",
            ("viewBox", $"0 0 {width} {height}"), ("width", width), ("height", height),
            ("font-family", "sans-serif"), ("font-size", 12), ("fill", Ink), ("role", "img"));
        svg.Add(
            new XElement(Svg + "title", Words.OneLine($"Policy quality against time on {problem.Name}")),
            Element("rect", ("width", width), ("height", height), ("fill", "white")),
            Text(problem.Name, PanelLeft, 22, "start", bold: true),
            Measure.All.Select((measure, i) => Panel(problem, measure, i * PanelWidth)));
        for (int i = 0; i < planners.Count; i++)
        {
            int x = PanelLeft + (i % LegendColumns * width / LegendColumns), y = LegendTop + (i / LegendColumns * LegendRow);
            svg.Add(Line($"M{x} {y - 4}h36", i), Text(planners[i].Key, x + 44, y, "start"));
        }
        svg.Add(Text(
            "Lines are means over the seeds. A cross marks the latest termination, and the grey band a proved optimum.",
            PanelLeft, height - 10, "start"));
        return $"{svg}\n";
    }

    private static XElement Panel(ProblemResults problem, Measure measure, int offset)
    {
        int left = offset + PanelLeft, right = offset + PanelWidth - PanelRight;
        var snapshots = problem.Runs.SelectMany(run => run.Snapshots).ToList();
        double earliest = problem.ByPlanner.Min(runs => runs.Max(run => run.FirstPolicySeconds)) ?? 1e-3;
        var time = Axis.Logarithmic(Math.Max(earliest, 1e-5), problem.Runs.Max(run => run.Seconds), left, right);
        double[] values = [.. snapshots.Select(measure.Of).DefaultIfEmpty(0)];
        bool spansDecades = measure == Measure.FpCost && values.Min() > 0 && values.Max() > 10 * values.Min();
        var axis = spansDecades
            ? Axis.Logarithmic(values.Min(), values.Max(), Bottom, Top)
            : Axis.Linear(values.Min(), values.Max(), Bottom, Top);

        var panel = new XElement(
            Svg + "g",
            Text(measure.Title, left, Top - 12, "start"),
            Text("Seconds", (left + right) / 2.0, Bottom + 34, "middle"),
            time.Ticks.Select(tick => Stroke($"M{time.Pixel(tick)} {Top}V{Bottom}", "#e6e6e6", 1)),
            time.Ticks.Select(tick => Text($"{tick:0.#####}", time.Pixel(tick), Bottom + 17, "middle")),
            axis.Ticks.Select(tick => Stroke($"M{left} {axis.Pixel(tick)}H{right}", "#e6e6e6", 1)),
            axis.Ticks.Select(tick => Text($"{tick:G5}", left - 6, axis.Pixel(tick) + 4, "end")));
        if (problem.Optimum is { } optimum)
            panel.Add(Stroke($"M{left} {axis.Pixel(measure.Of(optimum))}H{right}", "#d0d0d0", 7));
        panel.Add(problem.ByPlanner.Select((runs, i) => Curve([.. runs], measure, time, axis, i)).Reverse());
        return panel;
    }

    /// <summary>A step line from when every run that finds a policy has one, to when the last run ends.</summary>
    private static XElement? Curve(List<Run> all, Measure measure, Axis time, Axis axis, int style)
    {
        var runs = all.FindAll(run => run.Snapshots.Count > 0);
        if (runs.Count == 0)
            return null;
        double start = runs.Max(run => run.Snapshots[0].ElapsedSeconds);
        double Height(double seconds) =>
            axis.Pixel(runs.Average(run => measure.Of(run.Snapshots.Last(snapshot => snapshot.ElapsedSeconds <= seconds))));

        var changes = runs.SelectMany(run => run.Snapshots, (_, snapshot) => snapshot.ElapsedSeconds)
            .Where(seconds => seconds > start)
            .GroupBy(time.Pixel, (x, moments) => (X: x, Y: Height(moments.Max())))
            .OrderBy(point => point.X);
        double y = Height(start), end = time.Pixel(runs.Max(run => run.Seconds));
        List<string> path = [$"M{time.Pixel(start)} {y}"];
        foreach (var point in changes)
        {
            if (point.Y != y)
                path.Add($"H{point.X}V{y = point.Y}");
        }
        var curve = new XElement(Svg + "g", Line($"{string.Concat(path)}H{end}", style));
        if (all.TrueForAll(run => run.TerminationSeconds is not null))
            curve.Add(Stroke($"M{end} {y}m-4 -4l8 8m0 -8l-8 8", Colours[style % Colours.Length], 2));
        return curve;
    }

    private static XElement Line(string path, int style)
    {
        var line = Stroke(path, Colours[style % Colours.Length], 1.8);
        line.SetAttributeValue("stroke-dasharray", Dashes[style % Dashes.Length]);
        return line;
    }

    private static XElement Stroke(string path, string colour, double width) =>
        Element("path", ("d", path), ("fill", "none"), ("stroke", colour), ("stroke-width", width));

    private static XElement Text(string text, double x, double y, string anchor, bool bold = false)
    {
        var element = Element("text", ("x", x), ("y", y), ("text-anchor", anchor));
        element.SetAttributeValue("font-weight", bold ? "bold" : null);
        element.Value = Words.OneLine(text);
        return element;
    }

    private static XElement Element(string name, params (string Name, object Value)[] attributes) =>
        new(Svg + name, attributes.Select(attribute => new XAttribute(attribute.Name, attribute.Value)));
}
