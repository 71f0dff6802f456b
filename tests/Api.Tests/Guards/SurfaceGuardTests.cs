using PublicApiGenerator;

namespace CoGNeRe.Api.Tests;

/// <summary>What has been promised to users is checked in, so that no change to it goes unseen.</summary>
public sealed class SurfaceGuardTests
{
    [Fact]
    public async Task The_OpenAPI_document_is_the_one_checked_in()
    {
        await using var service = await TestService.StartAsync();
        AssertUnchanged("openapi.json", await service.Client.GetStringAsync("openapi/v1.json"));
    }

    [Theory]
    [InlineData(typeof(CoGNeRe.Planning.Problem))]
    [InlineData(typeof(CoGNeRe.Solvers.Planner))]
    [InlineData(typeof(ServiceHost))]
    public void The_public_API_is_the_one_checked_in(Type member) => AssertUnchanged(
        $"{member.Assembly.GetName().Name}.txt", member.Assembly.GeneratePublicApi(new() { IncludeAssemblyAttributes = false }));

    private static void AssertUnchanged(string file, string text)
    {
        string path = Path.Combine(Guards.Folder, file);
        text = text.ReplaceLineEndings("\n").Replace("\\r\\n", "\\n").TrimEnd() + "\n";
        if (Guards.Updating)
            File.WriteAllText(path, text);
        var (promised, actual) = (File.ReadAllLines(path), text.Split('\n')[..^1]);
        int same = promised.AsSpan().CommonPrefixLength(actual);
        Assert.True(promised.SequenceEqual(actual), $"""
            {file} differs from line {same + 1} on.
            Checked in: {promised.ElementAtOrDefault(same)}
            Now:        {actual.ElementAtOrDefault(same)}
            If that is intended, run: COGNERE_UPDATE_GUARDS=1 dotnet test tests/Api.Tests --filter Guard
            """);
    }
}
