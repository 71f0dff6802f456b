using System.Text.RegularExpressions;

namespace CoGNeRe.Api.Tests;

/// <summary>The commands that open docs/fleet.md, run as they stand.</summary>
public sealed class WalkThroughTests
{
    private const string Expectation = "# has ";

    [SkippableFact]
    public async Task Each_command_answers_what_the_page_says()
    {
        Skip.If(OperatingSystem.IsWindows() || !File.Exists("/usr/bin/curl"), "The walk-through needs sh and curl.");
        await using var service = await TestService.StartAsync();
        string page = await File.ReadAllTextAsync(Path.Combine(Folders.Repository, "docs", "fleet.md"));
        string[] lines =
        [
            .. Regex.Matches(page.Split("\n## ")[1], "```sh\n(.*?)\n```", RegexOptions.Singleline)
                .SelectMany(block => block.Groups[1].Value.Split('\n')),
        ];
        // Each expectation ends a stretch of output, and must be found in it.
        string script = string.Join('\n', lines.Select(line => IsExpectation(line) ? "printf '\\f'" : line))
            .Replace("http://127.0.0.1:5080/", $"{service.Address}");
        var shell = new System.Diagnostics.ProcessStartInfo("sh", ["-e", "-c", script]) { WorkingDirectory = Folders.Repository };
        shell.Environment["no_proxy"] = "*";

        string[] answers = (await Machine.RunAsync(shell)).Split('\f');
        var expectations = lines.Where(IsExpectation).ToList();
        Assert.InRange(expectations.Count, 6, answers.Length);
        foreach (var (expected, answer) in expectations.Zip(answers))
            Assert.All(expected[Expectation.Length..].Split(" and "), piece => Assert.Contains(piece, answer));
    }

    private static bool IsExpectation(string line) => line.StartsWith(Expectation, StringComparison.Ordinal);
}
