using System.Text;
using System.Text.RegularExpressions;
using static CoGNeRe.Solvers.Tests.Parts;

namespace CoGNeRe.Solvers.Tests;

public partial class MutatedInputTests
{
    private static readonly string[] Splinters =
    [
        "{", "}", "[", "]", ",", ":", "\"", "'", "null", "true", "-1", "0", "1", "1e308", "1e-320", "0.5", "\n", "\t", "- ",
        "&a ", "*a", "<<: ",
        "? ", "!!x ", "---\n", "|", "%", "#", "\\", "\\ud800", "/*", "//", "\0", "é", "\u00a0", "{}", "[]", "~", ".nan",
        "99999999999",
    ];

    [Theory]
    [InlineData("shortcut.json")]
    [InlineData("battery.json")]
    [InlineData("clinic-mission.json")]
    [InlineData("clinic.yaml")]
    [InlineData("lif")]
    [InlineData("tmap2")]
    public void A_damaged_file_gives_a_result_or_a_refusal(string sample)
    {
        var (text, companions) = sample switch
        {
            "lif" => (MapSamples.Lif, [Field("problem", Json("{'start': 'a', 'goals': ['bay'], 'vehicleType': 'tug'}"))]),
            "tmap2" => (MapSamples.Tmap2, [Field("start", "gate"), Field("goals", "row")]),
            "clinic.yaml" => (File.ReadAllText(Folders.Example(sample)), [Example("problem", "clinic-mission.json")]),
            "clinic-mission.json" => (File.ReadAllText(Folders.Example(sample)), [Example("map", "clinic.yaml")]),
            _ => (File.ReadAllText(Folders.Example(sample)), Array.Empty<RequestPart>()),
        };
        var (solved, refused) = (0, 0);
        for (int seed = 0; seed < 600; seed++)
        {
            string damaged = Mutate(text, new(seed));
            var fault = Record.Exception(() =>
            {
                var request = RequestReader.Read(
                    [Field(sample.EndsWith(".json", StringComparison.Ordinal) ? "problem" : "map", damaged), .. companions]);
                Assert.Null(Planner.Solve(request with { Options = request.Options with { TimeLimitSeconds = 1 } }).Error);
            });
            Assert.True(fault is null or InputException, $"Seed {seed}: {fault}\n{damaged}");
            _ = fault is null ? solved++ : refused++;
        }
        Assert.True(solved > 5 && refused > 100, $"{solved} were solved and {refused} refused.");
    }

    [Fact]
    public void A_damaged_policy_gives_figures_or_a_refusal()
    {
        var request = Clinic();
        string text = PolicyText.Of(Solve(request));
        int evaluated = 0;
        for (int seed = 0; seed < 600; seed++)
        {
            var fault = Record.Exception(
                () => PolicyEvaluation.Of(request, PolicyJson.Read(Encoding.UTF8.GetBytes(Mutate(text, new(seed))))));
            Assert.True(fault is null or InputException, $"Seed {seed}: {fault}");
            evaluated += fault is null ? 1 : 0;
        }
        Assert.InRange(evaluated, 5, 595);
    }

    [GeneratedRegex(@"""[^""]*""|[\w.]+|\s+|.")]
    private static partial Regex Token();

    private static string Mutate(string text, Random random)
    {
        var tokens = Token().Matches(text).Select(match => match.Value).ToList();
        for (int edits = random.Next(1, 3); edits > 0; edits--)
        {
            int at = random.Next(tokens.Count);
            switch (random.Next(12))
            {
                case 0: tokens.RemoveRange(at + 1, tokens.Count - at - 1); break;
                case < 3: tokens[at] = ""; break;
                case < 5: tokens[at] = tokens[random.Next(tokens.Count)]; break;
                case < 7: tokens.Insert(at, Splinters[random.Next(Splinters.Length)]); break;
                default: tokens[at] = Splinters[random.Next(Splinters.Length)]; break;
            }
        }
        return string.Concat(tokens);
    }
}
