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
    [InlineData("fleet --robots 3 --missions 4 --floors 2 --lifts 2 --deliveries 0.5", null)]
    public async Task What_is_generated_is_valid(string family, string? costs)
    {
        Save("problem", (await Cognere($"generate {family}")).Output);

        var run = await Cognere("validate problem --json");

        Assert.Equal((0, costs), (run.ExitCode, (string)run.Json["costs"]));
        Assert.Empty(run.Json["warnings"].AsArray());
    }

    [Fact]
    public async Task A_map_is_listed_graph_by_graph_and_solved_on_the_chosen_one()
    {
        Save("hall.building.yaml", """
            coordinate_system: cartesian_meters
            levels:
              ground:
                vertices: [[0, 0, 0, dock], [8, 0, 0, ward], [0, 3, 0, store], [4, 1, 0, ""], [4, -1, 0, ""]]
                doors: [[3, 4, {name: [1, gate]}]]
                lanes: [[0, 1, {graph_idx: [2, 0]}], [0, 2, {graph_idx: [2, 3]}]]
            """);

        var table = await Cognere("validate hall.building.yaml");
        var maps = (await Cognere("validate hall.building.yaml --json")).Json["maps"].AsArray();
        var undecided = await Cognere("solve hall.building.yaml --start dock --goal store");
        var solved = await Cognere("solve hall.building.yaml --graph 3 --start dock --goal store --json");

        Assert.Matches(@"graphs +0, 3\s+graph +0\s+levels +ground\s+doors +gate\s+named nodes +dock, ward", table.Output);
        Assert.Equal(["dock", "store"], maps[1]["namedNodes"].AsArray().Select(name => (string)name));
        Assert.Contains("'0', '3'", undecided.Errors);
        Assert.Equal(3, (double)solved.Json["best"]["mcmpCost"]);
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
