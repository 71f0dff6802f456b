using System.Diagnostics;

namespace CoGNeRe.Cli.Tests;

public class OtherCommandTests : Shell
{
    [Theory]
    [InlineData("blocksworld --blocks 3 --seed 2", "unit")]
    [InlineData("exploding-blocksworld --blocks 3", "unit")]
    [InlineData("tireworld --size 1", "unit")]
    [InlineData("grid --width 5 --height 4", null)]
    [InlineData("warehouse --aisles 6 --rows 6 --passages 2", null)]
    public async Task What_is_generated_is_valid(string family, string? costs)
    {
        Save("problem", (await Cognere($"generate {family}")).Output);

        var run = await Cognere("validate problem --json");

        Assert.Equal((0, costs), (run.ExitCode, (string)run.Json["costs"]));
        Assert.Empty(run.Json["warnings"].AsArray());
    }

    [SkippableFact]
    public async Task The_service_takes_its_settings_gives_the_verdict_of_validate_and_stops_cleanly()
    {
        Skip.If(OperatingSystem.IsWindows(), "Stops the service with SIGTERM.");
        string[] arguments = [Executable, "serve", "--Cognere:DataDirectory", PathOf("data"), "--Cognere:WarmUpSeconds=0"];
        await using var service = await new ServiceProcess(new ProcessStartInfo("dotnet", arguments)).StartAsync();

        var overHttp =
            await service.Client.PostJsonAsync("v1/validate", $$"""{"problem": {"explicit": {{Errand}} } }""").JsonAsync();
        var direct = await Cognere("validate errand.json --json");
        await service.SignalAsync("TERM");

        Assert.True(JsonNode.DeepEquals(overHttp, direct.Json), $"{overHttp} {direct.Output}");
        Assert.Equal(0, await service.ExitAsync());
        Assert.NotEmpty(Directory.GetFiles(PathOf("data")));
    }
}
