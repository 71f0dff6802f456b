namespace CoGNeRe.Controller;

internal static class Program
{
    private static async Task<int> Main(string[] args)
    {
        if (args is not [var mapFile, var missionFile, ..])
        {
            await Console.Error.WriteLineAsync(
                "Usage: dotnet run --project examples/Controller -- NAV_GRAPH MISSION [SERVICE_URL]");
            return 2;
        }
        string address = args is [_, _, var url, ..] ? url : "http://127.0.0.1:5080";
        using var http = new HttpClient { BaseAddress = new(address.TrimEnd('/') + "/") };
        if (Environment.GetEnvironmentVariable("COGNERE_API_KEY") is { } key)
            http.DefaultRequestHeaders.Authorization = new("Bearer", key);
        try
        {
            var (map, mission) = (await File.ReadAllTextAsync(mapFile), await File.ReadAllTextAsync(missionFile));
            var controller = await MissionController.StartAsync(http, map, mission);
            var robot = new SimulatedRobot(new(map, mission), Random.Shared);
            bool arrived = await controller.DriveAsync(robot, Console.WriteLine);
            Console.WriteLine($"{(arrived ? "Arrived" : "Gave up")} after {robot.Seconds:0.#} s.");
            return 0;
        }
        catch (Exception error) when (error is HttpRequestException or IOException)
        {
            await Console.Error.WriteLineAsync(error.Message);
            return 1;
        }
    }
}
