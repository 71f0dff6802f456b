using static CoGNeRe.Api.Tests.Requests;

namespace CoGNeRe.Api.Tests;

/// <summary>Problems with known answers, from the bytes of a request to the figures in the answer.</summary>
public sealed class KnownAnswerTests(SharedService shared) : IClassFixture<SharedService>
{
    private static readonly Dictionary<string, JsonNode> Cases = Directory
        .GetFiles(Path.Combine(Folders.Repository, "tests", "Cases"), "*.jsonl")
        .SelectMany(File.ReadLines).Select(line => JsonNode.Parse(line)!).ToDictionary(known => known.Text("name"));

    public static TheoryData<string> CaseNames => [.. Cases.Keys];

    [SkippableTheory]
    [MemberData(nameof(CaseNames))]
    public async Task A_small_case_gives_its_expected_answer(string name)
    {
        var (request, expected) = (Cases[name]["request"]!.DeepClone(), Cases[name]["expect"]!.AsObject());
        if ((string?)Cases[name]["mapFile"] is { } file)
        {
            Skip.IfNot(Folders.HasCorpus, Folders.NoCorpus);
            request["problem"]!["map"]!["content"] = await File.ReadAllTextAsync(
                Path.Combine(Folders.Corpus, "maps", Path.GetFileName(file)));
        }
        var job = await (await shared.ClientAsync()).SolveAsync(request.ToJsonString());
        foreach (var (field, value) in expected)
            AssertMatches(value!, job[field] ?? job["best"]?[field], $"{field} of {job}");
    }

    [SkippableTheory]
    [InlineData("blocksworld/bw_5", 15.9444, 1)]
    [InlineData("blocksworld/bw_6-standin", 14.5833, 1)]
    [InlineData("triangle-tireworld/tire_2", 11.8594, 1)]
    [InlineData("triangle-tireworld/tire_3", 19.2178, 1)]
    [InlineData("triangle-tireworld/tire_5", 35.0137, 1)]
    [InlineData("ex-blocksworld/exbw_p02-n3-N5-s2", 380, 0.25)]
    [InlineData("ex-blocksworld/exbw_p03-n3-N6-s3", 258, 0.5)]
    public async Task A_problem_of_the_thesis_is_proved_at_the_thesis_value(string problem, double cost, double probability)
    {
        Skip.IfNot(Folders.HasCorpus, Folders.NoCorpus);
        static StreamContent Upload(string name) => new(File.OpenRead(Folders.Ppddl($"thesis/{name}.pddl")));
        var client = await shared.ClientAsync();
        var job = await client.PostAsync("v1/jobs?wait=90", new MultipartFormDataContent
        {
            { Upload($"{problem.Split('/')[0]}/domain"), "domain", "domain.pddl" },
            { Upload(problem), "problem", "problem.pddl" },
        }).JsonAsync();
        Assert.Equal("optimal", job.Text("stopReason"));
        Assert.Equal(cost, job.FpCost(), 5e-5);
        Assert.Equal(probability, (double)job["best"]!["goalProbability"]!, 1e-6);
        AssertImproving(await client.SnapshotsAsync(job.Text("id")));
    }

    private static void AssertMatches(JsonNode expected, JsonNode? actual, string what)
    {
        Assert.True(actual is not null, $"There is no {what}");
        if (expected is JsonObject fields)
            Assert.All(fields, field => AssertMatches(field.Value!, actual[field.Key], what));
        else if (expected.AsValue().TryGetValue(out double number))
            Assert.True(Math.Abs((double)actual - number) <= (1e-6 * Math.Abs(number)) + 1e-9, $"Expected {number} as {what}");
        else
            Assert.True(JsonNode.DeepEquals(expected, actual), $"Expected {expected} as {what}");
    }
}
