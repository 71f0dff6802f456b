using System.Text;
using CoGNeRe.Planning.Generators;

namespace CoGNeRe.Cli.Tests;

public class SolveTests : Shell
{
    [Fact]
    public async Task The_result_is_printed_and_the_policy_replaces_a_longer_file()
    {
        Save("policy.json", new string('x', 10_000));

        var run = await Cognere("solve errand.json --policy policy.json");

        Assert.Equal((0, ""), (run.ExitCode, run.Errors));
        Assert.Matches(
            @"(?s)Stop reason +optimal\n.*Goal probability +0\.5\n.*FP cost +251\n", run.Output.ReplaceLineEndings("\n"));
        var policy = JsonNode.Parse(Load("policy.json"));
        Assert.Equal(("quick", 251.0), ((string)policy["rules"][0]["action"], (double)policy["snapshot"]["fpCost"]));
    }

    [Fact]
    public async Task Swapped_PPDDL_files_in_UTF_16_are_solved_by_the_master_that_the_flags_choose()
    {
        string[] halves = TriangleTireworld.Generate(2).Split("(define (problem");
        Save("domain.pddl", halves[0].ReplaceLineEndings("\r\n"), Encoding.Unicode);
        Save("problem.pddl", $"(define (problem{halves[1]}", Encoding.UTF8);

        var run = await Cognere(
            "solve problem.pddl domain.pddl --json --master farkas --regrouping chain --pricing aStarAdd+aStarZero " +
            "--depth-probe 1 --merge-states false --policy policy.dot");

        Assert.Equal((0, "optimal", "unit"), (run.ExitCode, (string)run.Json["stopReason"], (string)run.Json["costs"]));
        Close.To(11.859375, (double)run.Json["best"]["fpCost"], "cost");
        Assert.StartsWith("digraph", Load("policy.dot"));
    }

    [Fact]
    public async Task Flags_override_a_request_on_standard_input()
    {
        var process = Start("dotnet", Executable, "solve", "-", "--json", "--dead-end-penalty", "1000", "--budget", "energy=5");
        await process.StandardInput.WriteAsync(
            $$"""{"name": "é", "problem": {"explicit": {{Errand}} }, "options": {"deadEndPenalty": 2} }""");
        process.StandardInput.Close();

        var run = await Finish(process);

        Assert.Equal("é", (string)run.Json["name"]);
        Close.To((501 + 300) / 2.0, (double)run.Json["best"]["fpCost"], "cost of half of each way");
    }

    [SkippableTheory]
    [InlineData("INT")]
    [InlineData("TERM")]
    public async Task A_signal_stops_the_solve_and_keeps_the_best_policy(string signal)
    {
        Save("blocks.pddl", Blocksworld.Slippery(20, seed: 1));

        var run = await Interrupted(signal, "solve blocks.pddl --json --progress lines --policy policy.json --time-limit 600");

        Assert.Equal((130, "cancelled"), (run.ExitCode, (string)run.Json["stopReason"]));
        var policy = JsonNode.Parse(Load("policy.json"));
        Assert.True(JsonNode.DeepEquals(run.Json["best"], policy["snapshot"]));
        Assert.Equal((int)run.Json["best"]["policyStates"], policy["rules"].AsArray().Count);
        Assert.True((double)run.Json["best"]["goalProbability"] > 0);
    }

    [SkippableFact]
    public async Task On_a_terminal_progress_is_one_line_that_is_redrawn()
    {
        Skip.If(!OperatingSystem.IsLinux() || Machine.Find("script") is null, "Needs util-linux's script for a terminal.");
        Save("blocks.pddl", Blocksworld.Slippery(20, seed: 1));

        var run = await Finish(Start("script", "-qec", $"dotnet '{Executable}' solve blocks.pddl --time-limit 1", "/dev/null"));

        Assert.Matches(@"\r +\d+\.\d+ s  [^\n]*\r +\d+\.\d+ s  [^\n]*\r +\r[^\n]*Stop reason +timeLimit", run.Output);
    }

    [Fact]
    public async Task Each_way_of_ending_has_its_exit_code_and_no_policy_leaves_the_file_alone()
    {
        Save("blocks.pddl", Blocksworld.Slippery(9, seed: 1));
        Save("kept.json", "earlier");

        var infeasible = await Cognere("solve errand.json --min-goal-probability 0.9 --budget energy=1");
        var outOfMemory = await Cognere("solve blocks.pddl --algorithm valueIteration --memory-limit 20");
        var outOfTime = await Cognere("solve blocks.pddl --time-limit 1e-9 --policy kept.json");

        Assert.Equal((3, 4, 5), (infeasible.ExitCode, outOfMemory.ExitCode, outOfTime.ExitCode));
        Assert.Equal("earlier", Load("kept.json"));
    }

    [Theory]
    [InlineData("", "Run 'cognere --help'")]
    [InlineData("solve missing.pddl", "Cannot read 'missing.pddl': there is no such file.")]
    [InlineData("solve errand.json --time-limt 3", "Unknown option '--time-limt'. Did you mean '--time-limit'?")]
    [InlineData("solve errand.json --algorithm lrtpd", "--algorithm: ", "Did you mean 'lrtdp'?")]
    [InlineData("solve errand.json --depth-probe 1", "--depth-probe: ", "set --master to 'leakage'")]
    [InlineData("solve errand.json --policy ./errand.json", "would be overwritten")]
    [InlineData("solve errand.json --policy nowhere/policy.json", "there is no such folder")]
    [InlineData("validate broken.pddl", "broken.pddl", "line 2")]
    [InlineData("generate grid --walls 2 -o errand.json", "share of walls")]
    public async Task Bad_input_is_refused_with_its_cause_and_nothing_is_lost(string line, params string[] expected)
    {
        Save("broken.pddl", "(define (domain d)\n (:predicates (p)");

        var run = await Cognere(line);

        Assert.Equal((2, "", Errand), (run.ExitCode, run.Output, Load("errand.json")));
        Assert.All(expected, text => Assert.Contains(text, run.Errors));
    }
}
