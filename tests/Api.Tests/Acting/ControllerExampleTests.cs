using CoGNeRe.Controller;

namespace CoGNeRe.Api.Tests;

public class ControllerExampleTests
{
    private const int Missions = 600;

    [Theory]
    [InlineData("clinic-mission.json", "ward_3", 0.02)]
    [InlineData("clinic-round.json", "dock", 0.005)]
    public async Task Simulated_missions_succeed_as_often_and_take_as_long_as_the_job_reports(
        string file, string goal, double failureProbability)
    {
        await using var service = await TestService.StartAsync();
        string map = await File.ReadAllTextAsync(Folders.Example("clinic.yaml"));
        var request = JsonNode.Parse(await File.ReadAllTextAsync(Folders.Example(file)))!;
        request["problem"]!["map"]!["defaults"]!["failureProbability"] = failureProbability;
        var building = new Building(map, request.ToJsonString());

        var controller = await MissionController.StartAsync(service.Client, map, request.ToJsonString());
        // One mission on whatever the first snapshot was. The reported figures are those of the last.
        var early = new SimulatedRobot(building, new(1));
        Assert.Equal(await controller.DriveAsync(early), early.Node == goal);
        var job = await service.Client.EndedAsync(controller.JobId);
        Assert.Equal("optimal", (string?)job["stopReason"]);

        var (arrivals, seconds) = (new double[Missions], new double[Missions]);
        await Parallel.ForAsync(0, Missions, new ParallelOptions { MaxDegreeOfParallelism = 4 }, async (mission, _) =>
        {
            var robot = new SimulatedRobot(building, new(HashOf(mission)));
            arrivals[mission] = await controller.DriveAsync(robot) ? 1 : 0;
            seconds[mission] = robot.Seconds;
        });
        AssertMean((double)job["best"]!["goalProbability"]!, arrivals);
        AssertMean((double)job["best"]!["mcmpCost"]!, seconds);
        AssertMean((double)job["best"]!["arrival"]!["meanSeconds"]!, [.. seconds.Where((_, mission) => arrivals[mission] == 1)]);
    }

    /// <summary>Generators with consecutive seeds give related numbers.</summary>
    private static int HashOf(int mission) =>
        BitConverter.ToInt32(System.Security.Cryptography.SHA256.HashData(BitConverter.GetBytes(mission)));

    private static void AssertMean(double expected, double[] samples)
    {
        double mean = samples.Average();
        double standardError = Math.Sqrt(
            samples.Sum(sample => (sample - mean) * (sample - mean)) / (samples.Length - 1) / samples.Length);
        Assert.InRange(standardError, 1e-9, 0.03 * expected);
        Assert.Equal(expected, mean, 3 * standardError);
    }
}
