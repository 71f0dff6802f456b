namespace CoGNeRe.Api.Tests;

public sealed class LearningTests
{
    [Fact]
    public async Task A_site_that_starts_knowing_nothing_comes_within_3_percent_of_planning_on_the_true_figures()
    {
        await using var service = await TestService.StartAsync();
        var simulation = new LearningSimulation(service.Client, side: 7, stations: 5, leastRisk: 0.1, seed: 1);
        await simulation.StoreAsync();
        double best = simulation.BestCost;
        Assert.True(await simulation.PlannedCostAsync() > 1.2 * best, "There is nothing to learn on this map.");

        await simulation.DriveAsync(500);
        Assert.InRange(await simulation.PlannedCostAsync(), best * (1 - 1e-9), 1.03 * best);
    }
}
