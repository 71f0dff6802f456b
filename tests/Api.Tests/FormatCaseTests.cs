namespace CoGNeRe.Api.Tests;

public class FormatCaseTests
{
    [SkippableFact]
    public async Task Every_public_case_of_a_map_format_holds_through_the_service()
    {
        string file = Path.Combine(Folders.Corpus, "cases", "formats.jsonl");
        Skip.IfNot(File.Exists(file), Folders.NoCorpus);
        await using var service = await TestService.StartAsync();
        var solved = new List<(JsonNode Known, JsonNode Job)>();
        foreach (var known in File.ReadLines(file).Select(line => JsonNode.Parse(line)!))
        {
            if ((string?)known["mapFile"] is { } map)
                known["request"]!["problem"]!["map"]!["content"] = File.ReadAllText(Path.Combine(Folders.Corpus, "cases", map));
            solved.Add((known, await service.Client.SolveAsync(known["request"]!.ToJsonString())));
        }

        Assert.NotEmpty(solved);
        Assert.All(solved, pair =>
        {
            var (known, job) = pair;
            foreach (var (field, value) in known["expect"]?.AsObject() ?? [])
            {
                if (field == "stopReason")
                    Assert.Equal((string?)value, (string?)job[field]);
                else
                    Assert.Equal((double)value!, (double)job["best"]![field]!, 1e-6 * (double)value);
            }
            if ((string?)known["warns"] is { } word)
                Assert.Contains(job["warnings"]!.AsArray(), warning => ((string)warning!).Contains(word));
        });
    }
}
