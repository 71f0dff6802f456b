using System.Globalization;
using System.Xml.Linq;
using CoGNeRe.Cli.Comparing;
using CoGNeRe.Planning.Generators;
using Microsoft.VisualBasic.FileIO;

namespace CoGNeRe.Cli.Tests;

public class CompareTests : Shell
{
    [Fact]
    public async Task The_tables_tell_converging_from_terminating_and_agree_with_the_runs()
    {
        Save("tires.pddl", TriangleTireworld.Generate(2));

        var run = await Cognere("compare tires.pddl errand.json --seeds 3 --planner farkas --planner ffReplan -o out");

        Assert.Equal(0, run.ExitCode);
        Assert.Contains("FP cost 11.8594", run.Output);
        Assert.Contains("(tires.svg)", Load("out/summary.md"));
        var summary = Table("out/summary.csv");
        string[] counts = ["problem", "planner", "firstPolicyCount", "convergenceCount", "terminationCount"];
        Assert.Equal(
            ["tires farkas 3 3 3", "tires ffReplan 3 0 3", "errand farkas 3 3 3", "errand ffReplan 3 3 3"],
            summary.Select(row => string.Join(' ', counts.Select(column => row[column]))));
        double[] times = [.. Table("out/runs.csv").Where(row => (row["problem"], row["planner"]) == ("tires", "ffReplan"))
            .Select(row => Number(row["terminationSeconds"]))];
        Close.To(times.Average(), Number(summary[1]["terminationMeanSeconds"]), "mean", 1e-12);
        Assert.Equal(times.Max(), Number(summary[1]["terminationMaxSeconds"]));
        Assert.Contains(Table("out/snapshots.csv"), row => row["fpCost"] == "251");
        Assert.Superset(new HashSet<string> { "Goal probability", "MCMP cost", "FP cost", "ffReplan" }, Labels("out/tires.svg"));
    }

    [Fact]
    public async Task Names_stay_text_in_every_file()
    {
        const string Label = "=1+\"<b>|&";
        Save("@errand.json", Errand);

        var run = await Cognere("compare @errand.json @errand.json --seeds 1 --planner", $"leakage,depth-probe=1,label={Label}");

        Assert.Equal(0, run.ExitCode);
        foreach (string file in new[] { "summary", "runs", "snapshots" })
        {
            var rows = Table($"comparison/{file}.csv");
            Assert.Equal(["'@errand", "'@errand-2"], rows.Select(row => row["problem"]).Distinct());
            Assert.All(rows, row => Assert.Equal($"'{Label}", row["planner"]));
        }
        Assert.Contains(@"| =1+""\<b\>\|\& |", Load("comparison/summary.md"));
        Assert.Contains(Label, Labels("comparison/@errand-2.svg"));
    }

    [SkippableFact]
    public async Task Ctrl_C_keeps_the_finished_runs()
    {
        var run = await Interrupted("INT", "compare errand.json --planner lrtdp --seeds 1000000");

        Assert.Equal(130, run.ExitCode);
        Assert.All(Table("comparison/runs.csv"), row => Assert.Equal("optimal", row["stopReason"]));
        Assert.NotEmpty(Table("comparison/runs.csv"));
    }

    [Theory]
    [InlineData("--planner leakge", "Did you mean 'leakage'?")]
    [InlineData("--planner ilao --planner lrtdp,depth-probe=1", "lrtdp,depth-probe=1 on errand: ")]
    public async Task A_bad_planner_is_refused_before_any_run(string flags, string message)
    {
        var run = await Cognere($"compare errand.json {flags}");

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(message, run.Errors);
        Assert.False(Directory.Exists(PathOf("comparison")));
    }

    [Theory]
    [InlineData(2, 12.706)]
    [InlineData(10, 2.262)]
    [InlineData(11, 2.228)]
    [InlineData(31, 2.042)]
    public void Intervals_are_Students(int count, double tabulated)
    {
        // The numbers from 1 to n have the sample variance n(n + 1) / 12.
        var sample = Sample.Of([null, .. Enumerable.Range(1, count).Select(time => (double?)time)]);

        Assert.Equal((count, (count + 1) / 2.0), (sample.Count, sample.Mean.Value));
        Assert.Equal(tabulated, sample.HalfWidth.Value / Math.Sqrt((count + 1) / 12.0), 0.001);
    }

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    private HashSet<string> Labels(string svg) =>
        [.. XDocument.Parse(Load(svg)).Descendants()
            .Where(element => element.Name.LocalName == "text").Select(text => text.Value)];

    private List<Dictionary<string, string>> Table(string csv)
    {
        using var parser = new TextFieldParser(PathOf(csv)) { Delimiters = [","] };
        string[] header = parser.ReadFields();
        List<Dictionary<string, string>> rows = [];
        while (parser.ReadFields() is { } cells)
        {
            Assert.Equal(header.Length, cells.Length);
            rows.Add(header.Zip(cells).ToDictionary());
        }
        return rows;
    }
}
