using System.Text;
using CoGNeRe.Planning.Generators;
using CoGNeRe.Planning.Model;
using CoGNeRe.Solvers.Requests;
using static CoGNeRe.Solvers.Tests.Parts;

namespace CoGNeRe.Solvers.Tests;

public class RequestReaderTests
{
    private const string Go = "{'state': 's', 'name': 'go', 'outcomes': [{'state': 'g', 'probability': 1}]}";
    private const string Explicit = "{'initial': 's', 'goals': ['g'], 'actions': [" + Go + "]}";
    private const string Domain =
        "(define (domain d) (:predicates (a) (b)) (:action one :effect (a)) (:action two :precondition (a) :effect (b)))";
    private const string Near = "(define (problem near) (:domain d) (:init) (:goal (a)))";
    private const string Far = "(define (problem far) (:domain d) (:init) (:goal (b)))";

    private const string Accented = """
        {"problem": {"explicit": {"initial": "café", "goals": ["g"], "actions": [
          {"state": "café", "name": "go", "cost": 1.5, "outcomes": [{"state": "g", "probability": 0.25}, {"state": "café", "probability": 0.75}]}
        ]}}}
        """;

    public static TheoryData<string, byte[]> SavedForms => new()
    {
        { "byte-order mark", [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(Accented)] },
        { "UTF-16", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Accented)] },
        { "UTF-16 big-endian", [.. Encoding.BigEndianUnicode.Preamble, .. Encoding.BigEndianUnicode.GetBytes(Accented)] },
        { "Latin-1", Encoding.Latin1.GetBytes(Accented) },
        { "old Mac line ends and a comment", Encoding.UTF8.GetBytes("// it's \"mine\r" + Accented.Replace('\n', '\r')) },
        { "block comments", Encoding.UTF8.GetBytes(Accented.Replace(",", " /* , */ ,") + "/* end */") },
        { "trailing commas", Encoding.UTF8.GetBytes(Accented.Replace("]", ",]").Replace("}", ",}")) },
        { "numbers in quotes", Encoding.UTF8.GetBytes(Accented.Replace("1.5", "\" 1.5\"").Replace("0.25", "\"2.5e-1\"")) },
        { "no-break spaces", Encoding.UTF8.GetBytes(Accented.Replace(' ', '\u00a0')) },
        { "capitals", Encoding.UTF8.GetBytes(Accented.Replace("\"state", "\"State").Replace("\"problem", "\"PROBLEM")) },
        { "escapes", Encoding.UTF8.GetBytes(Accented.Replace("\"initial\": \"café", "\"\\u0069nitial\": \"caf\\u00e9")) },
        { "nulls",
            Encoding.UTF8.GetBytes(Accented.Replace("{\"problem\": {", "{\"options\": null, \"problem\": {\"map\": null, ")) },
    };

    [Theory]
    [MemberData(nameof(SavedForms))]
    public void Json_as_people_save_it_gives_the_clean_result(string form, byte[] bytes)
    {
        foreach (string field in new[] { "request", "problem" })
        {
            var best = Solve(RequestReader.Read([new(field, form, bytes)]));
            AssertClose(6, best.Snapshot.FpCost);
            Assert.Equal("café", best.Policy.Rules[0].State.ToString());
        }
    }

    [Fact]
    public void An_integer_is_the_same_name_as_its_digits()
    {
        var best = Solve(Read("{'initial': 0, 'goals': [2], 'actions': [" +
            "{'state': '0', 'name': 7, 'outcomes': [{'state': 1.0, 'probability': 1}]}," +
            "{'state': 1, 'name': 7, 'outcomes': [{'state': '2', 'probability': 1}]}]}"));
        Assert.Equal(["0", "1"], best.Policy.Rules.Select(rule => rule.State.ToString()));
        Assert.Equal(2, best.Snapshot.FpCost);
    }

    [Theory]
    [InlineData("'options': {'timeLimit': 5}", "options.timeLimit (line 1", "Did you mean 'timeLimitSeconds'", "deadEndPenalty")]
    [InlineData("'options': {'algorithm': 'lrdtp'}", "options.algorithm", "Did you mean 'lrtdp'", "valueIteration")]
    [InlineData("'options': {'objective': 2}", "options.objective", "finitePenalty, maxProbability, mcmp")]
    [InlineData("'options': {'cognere': {'master': 'farkas', 'pricing': ['aStarAdd', 'x']}}", "options.cognere.pricing[1]",
        "bellmanFord")]
    [InlineData("'options': {'cognere': {'master': 'farkas', 'pricing': []}}", "options.cognere.pricing", "at least one")]
    [InlineData("'options': {'seed': 1, 'Seed': 2}", "'seed' is given twice")]
    [InlineData("'options': {'seed': 1.5}", "options.seed", "an integer")]
    [InlineData("'options': {'timeLimitSeconds': 0}", "options.timeLimitSeconds", "more than 0")]
    [InlineData("'options': {'timeLimitSeconds': '1,5'}", "decimal point", "'1,5'")]
    [InlineData("'options': {'timeLimitSeconds': 'NaN'}", "finite")]
    [InlineData("'options': {'deadEndPenalty': 1e999}", "options.deadEndPenalty", "finite")]
    [InlineData("'options': {'deadEndPenalty': -1}", "options.deadEndPenalty", "-1")]
    [InlineData("'options': {'replanPenalty': 499}", "options.replanPenalty", "deadEndPenalty (500)")]
    [InlineData("'options': {'relativeGap': 5}", "options.relativeGap", "from 0 to 1")]
    [InlineData("'options': {'threads': 0}", "options.threads")]
    [InlineData("'options': {'costs': 'unit'}", "options.costs", "only to PPDDL")]
    [InlineData("'options': []", "options (line 1", "found a list")]
    [InlineData("'option': {}", "Did you mean 'options'")]
    [InlineData("'constraints': {'minGoalProbability': 99}", "constraints.minGoalProbability", "from 0 to 1")]
    [InlineData("'constraints': {'budgets': {'fuel': 1}}", "Unknown resource 'fuel'")]
    [InlineData("'name': '\\ud800'", "name (line 1", "Unicode")]
    public void A_bad_option_is_refused_with_its_place(string rest, params string[] mentions) =>
        AssertRefused(() => Read(Explicit, rest), mentions);

    [Theory]
    [InlineData("{'state': 's', 'name': 'x', 'outcomes': [{'state': 'g', 'probability': 0.9}]}", "actions[1] (line 2, column 1)",
        "'x'", "0.9")]
    [InlineData("{'state': 's', 'name': 'x', 'outcomes': [{'state': 'g', 'probability': 1.000002}]}", "'x'", "1.000002")]
    [InlineData(
        "{'state': 's', 'name': 'x', 'outcomes': [{'state': 'g', 'probability': -1}, {'state': 's', 'probability': 2}]}", "-1")]
    [InlineData(
        "{'state': 's', 'name': 'x', 'cost': -2, 'outcomes': [{'state': 'g', 'probability': 1}]}", "'x'", "cost", "negative")]
    [InlineData(
        "{'state': 's', 'name': 'x', 'resources': {'e': -2}, 'outcomes': [{'state': 'g', 'probability': 1}]}", "'e'", "negative")]
    [InlineData("{'state': 's', 'name': 'x', 'resources': {'e': 1, 'e': 1}}", "actions[1].resources.e", "twice")]
    [InlineData("{'state': 's', 'name': 'x', 'outcomes': []}", "no outcomes")]
    [InlineData(
        "{'state': 's', 'name': 'x', 'outcomes': [{'state': 'g', 'prob': 1}]}", "actions[1].outcomes[0].prob", "'probability'?")]
    [InlineData("{'state': 's', 'name': 'x', 'outcomes': [{'state': 'g'}]}", "actions[1].outcomes[0] (line 2, column 42)",
        "'probability' is missing")]
    [InlineData("{'state': 1.5}", "actions[1].state", "found 1.5")]
    [InlineData("null", "actions[1]", "found null")]
    [InlineData("{'state': “s”}", "line 2, column 11", "plain double quotes")]
    [InlineData("{'state': 's' 'name': 'x'}", "line 2, column 15", "Not valid JSON")]
    [InlineData(Go, "two actions named 'go'", "actions[0] and actions[1]")]
    public void A_bad_action_is_refused_with_its_place(string action, params string[] mentions) =>
        AssertRefused(() => Read($"{{'initial': 's', 'goals': ['g'], 'actions': [{Go},\n{action}]}}"), mentions);

    [Theory]
    [InlineData("", "empty")]
    [InlineData("{}", "'problem' is missing")]
    [InlineData("{'problem': {}}", "exactly one")]
    [InlineData("{'problem': {'explicit': " + Explicit + ", 'ppddl': {}}}", "both 'explicit' and 'ppddl'")]
    [InlineData(
        "{'problem': {'explicit': {'initial': 's', 'goals': [], 'actions': []}}}", "problem.explicit.goals", "At least one")]
    [InlineData("{'problem': {'explicit': " + Explicit + "}} {}", "Not valid JSON")]
    [InlineData("{'problem': {'explicit': " + Explicit, "ends too early")]
    [InlineData("{'problem': {'ppddl': {'domain': ' '}}}", "problem.ppddl", "needs the text")]
    public void A_body_that_is_no_request_is_refused(string body, params string[] mentions) =>
        AssertRefused(() => RequestReader.Read(Json(body)), mentions);

    [Fact]
    public void Deep_nesting_is_refused_by_name_wherever_it_is()
    {
        string deep = new('[', 1_000_000);
        AssertRefused(
            () => RequestReader.Read(Json("{'problem': {'map': {'content': {'layouts': ") + deep), "nested deeper than 200");
        AssertRefused(() => Map(deep, "'start': 'a', 'goals': 'a'"), "nested deeper than 200");
        AssertRefused(() => Map("levels: " + deep, "'start': 'a', 'goals': 'a'"), "nested deeper than 200");
        AssertRefused(() => RequestReader.Read(deep), "nested deeper than 200");
        AssertRefused(() => RequestReader.Read(Json("{'name': ") + deep), "nested deeper than 200");
    }

    [Fact]
    public void Every_option_is_read()
    {
        var request = Read(Explicit, """
            'name': 'label', 'options': {'objective': 'finitePenalty', 'deadEndPenalty': 7, 'replanPenalty': 8, 'timeLimitSeconds': 9,
              'memoryLimitMegabytes': 10, 'relativeGap': 0.5, 'snapshotIntervalSeconds': 0, 'seed': -3, 'threads': 1, 'mergeStates': false,
              'cognere': {'master': 'leakage', 'regrouping': 'oneAgainstAll', 'pricing': ['aStarAdd', 'bellmanFord'], 'depthProbe': 2}}
            """);
        var cognere = request.Options.Cognere!;
        Assert.Equal("label", request.Name);
        Assert.Equal((Master.Leakage, Regrouping.OneAgainstAll, 2), (cognere.Master, cognere.Regrouping, cognere.DepthProbe));
        Assert.Equal([PricingSolver.AStarAdd, PricingSolver.BellmanFord], cognere.Pricing);
        var expected = new SolveOptions
        {
            Objective = Objective.FinitePenalty,
            DeadEndPenalty = 7,
            ReplanPenalty = 8,
            TimeLimitSeconds = 9,
            MemoryLimitMegabytes = 10,
            RelativeGap = 0.5,
            SnapshotIntervalSeconds = 0,
            Seed = -3,
            Threads = 1,
            MergeStates = false,
            Cognere = cognere,
        };
        Assert.Equal(expected, request.Options);
    }

    [Fact]
    public void Options_built_in_code_are_checked_too()
    {
        var request = Read(Explicit);
        AssertRefused(
            () => RequestChecks.Check(request with { Options = new() { DeadEndPenalty = double.NaN } }), "deadEndPenalty");
        AssertRefused(
            () => RequestChecks.Check(request with { Options = new() { Algorithm = (Algorithm)99 } }), "options.algorithm");
    }

    [Fact]
    public void A_likely_typo_in_a_state_is_warned_of()
    {
        var warnings = Read("{'initial': 's0', 'goals': ['g0'], 'actions': [" + Go + "]}").Problem.Warnings;
        Assert.Collection(
            warnings, first => Assert.Contains("Did you mean 's'", first), second => Assert.Contains("Did you mean 'g'", second));
    }

    [Theory]
    [InlineData("Hall")]
    [InlineData(" hall ")]
    [InlineData("hall.")]
    [InlineData("ｈａｌｌ")]
    public void A_dead_end_that_looks_like_another_state_is_warned_of(string spelling)
    {
        var builder = new ExplicitProblemBuilder().AddGoal("g").AddAction("hall", "go", 1, [("g", 0.5), (spelling, 0.5)]);
        Assert.Contains($"'{spelling}' and 'hall' look alike", Assert.Single(builder.Build("hall").Warnings));
    }

    [Theory]
    [InlineData(Explicit)]
    [InlineData("{'explicit': " + Explicit + "}")]
    [InlineData("{'options': {'seed': 1}, 'problem': {'explicit': " + Explicit + "}}")]
    public void A_json_file_may_hold_a_problem_or_a_request(string file) =>
        Assert.Equal(1, Solve(RequestReader.Read([Field("problem", Json(file), "p.json")])).Snapshot.FpCost);

    [Fact]
    public void Form_fields_override_a_file_one_by_one_and_blank_ones_are_skipped()
    {
        var request = RequestReader.Read(
        [
            Field("options", Json("{'seed': 2}")),
            Field("constraints", ""),
            Field("map", "", ""),
            Field("problem",
                Json("{'name': 'kept', 'options': {'seed': 1, 'threads': 1}, 'problem': {'explicit': " + Explicit + "}}")),
        ]);
        Assert.Equal(("kept", 2, 1), (request.Name, request.Options.Seed, request.Options.Threads));
    }

    [Fact]
    public void Ppddl_files_may_be_swapped_or_joined_and_a_problem_picked_by_name()
    {
        Assert.Equal(2, Cost(Field("domain", Far), Field("problem", Domain)));
        Assert.Equal(1, Cost(Field("problem", Domain + Near + Far), Field("problemName", "near")));
        Assert.Equal(2, Cost(Field("domain", Domain + Near + Far), Field("name", "far")));
        Assert.Equal(1, Cost(Field("domain", Domain + Near), Field("name", "only a label")));

        static double Cost(params RequestPart[] parts) => Solve(RequestReader.Read(parts)).Snapshot.FpCost;
    }

    [Fact]
    public void A_map_file_takes_its_mission_from_any_of_the_forms()
    {
        const string Mission = "{'start': 'dock', 'goals': ['pharmacy']}";
        var file = Example("map", "clinic.yaml");
        RequestPart[][] forms =
        [
            [file, Field("start", "dock"), Field("goals", "x_ray"), Field("goals", "pharmacy")],
            [file, Field("start", "dock"), Field("goals", Json("['x_ray', 'pharmacy']"))],
            [file, Field("problem", Json(Mission))],
            [file, Field("map", Json(Mission))],
            [file with { Field = "problem" }, Field("problem", Json("{'map': " + Mission + "}"))],
        ];
        Assert.All(forms, form => Assert.Equal(17, Solve(RequestReader.Read(form)).Snapshot.McmpCost));
        Assert.Equal(Objective.Mcmp, RequestReader.Read(forms[0]).Objective);
    }

    [Fact]
    public void A_form_that_is_no_request_is_refused()
    {
        var problem = Field("problem", Json(Explicit), "p.json");
        AssertRefused(() => RequestReader.Read([problem, Field("option", "{}")]), "Unknown form field 'option'", "'options'?");
        AssertRefused(() => RequestReader.Read([problem, Field("options", "{}"), Field("options", "{}")]), "twice");
        AssertRefused(() => RequestReader.Read([problem, Field("options", Json("{'sed': 1}"))]), "options.sed");
        AssertRefused(() => RequestReader.Read([problem, Field("domain", Domain, "d.pddl")]), "exactly one", "d.pddl");
        AssertRefused(() => RequestReader.Read([problem, Field("start", "s")]), "belong to a map");
        AssertRefused(() => RequestReader.Read([Field("problem", "", "p.json")]), "'p.json'", "empty");
        AssertRefused(() => RequestReader.Read([Example("map", "clinic.yaml")]), "'start' is missing");
        AssertRefused(() => RequestReader.Read([Example("problem", "clinic-mission.json")]), "'content' is missing");
    }

    [Fact]
    public void A_large_problem_is_read_without_an_object_per_action()
    {
        var text = new MemoryStream();
        new SlipperyGrid(100, 100).Write(text);
        RequestPart[] parts = [new("problem", null, text.ToArray())];
        long before = GC.GetAllocatedBytesForCurrentThread();
        var request = RequestReader.Read(parts);
        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        // The lists take 12 bytes per outcome and 24 per action, and up to four times that while they double.
        Assert.InRange(allocated / request.Problem.Prepare(Budget.Unlimited)["outcomes"], 12, 90);
    }

    private static PlanningRequest Read(string problem, string rest = "") =>
        RequestReader.Read(Json($"{{'problem': {{'explicit': {problem}}}, {rest}}}"));
}
