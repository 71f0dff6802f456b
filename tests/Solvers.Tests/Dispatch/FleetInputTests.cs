using static CoGNeRe.Support.Annex;

namespace CoGNeRe.Solvers.Tests;

public class FleetInputTests
{
    private const string Robot = "{'name': 'r1', 'start': 'dock'}", Mission = "{'name': 'm1', 'goals': ['ward']}";

    [Theory]
    [InlineData(Robot + "," + Robot, Mission, "", "robots[1].name: The name 'r1' is used twice")]
    [InlineData(Robot, Mission + "," + Mission, "", "missions[1].name: The name 'm1' is used twice")]
    [InlineData(Robot, Mission, "{" + Lift + "}, {" + Lift + "}", "shared[1].name: The name 'lift' is used twice")]
    [InlineData("{'name': 'r1', 'start': 'dok'}", Mission, "", "robots[0].start: Unknown node 'dok'")]
    [InlineData("{'name': 'r1'}", Mission, "", "'start' is missing")]
    [InlineData("{'name': 'r1', 'start': 'dock', 'speed': 0}", Mission, "", "robots[0].speed")]
    [InlineData("{'name': 'r1', 'start': {'node': 'dock', 'done': ['a']}}", Mission, "", "robots[0].start.done")]
    [InlineData("{'name': 'r1', 'start': 'dock', 'battery': {'level': 1, 'capacity': 2}}", Mission, "", "robots[0].battery")]
    [InlineData(Robot, "{'name': 'm1'}", "", "missions[0]: The field 'goals' is missing")]
    [InlineData(Robot, "{'name': 'm1', 'goals': ['wart']}", "", "missions[0].goals[0]: Unknown node 'wart'")]
    [InlineData(Robot, "{'name': 'm1', 'goals': ['ward'], 'robots': ['r2']}", "", "missions[0].robots[0]: Unknown robot 'r2'")]
    [InlineData(Robot, Mission, "{" + Lift + ", 'capacity': -1}", "shared[0].capacity")]
    [InlineData(Robot, Mission, "{" + Lift + ", 'queueSeconds': -1}", "shared[0].queueSeconds")]
    [InlineData(Robot, Mission, "{'name': 'lift'}", "Unknown passage, door or lift 'lift'")]
    [InlineData(Robot, Mission, "{'name': 's', 'edges': [{'from': 'ward', 'to': 'dock'}]}", "edges[0]: The map has no edge")]
    public void A_fault_in_the_fleet_is_named_with_its_place(string robots, string missions, string shared, string expected) =>
        Assert.Contains(expected, Refusal(Wave(robots, missions, shared)));

    [Theory]
    [InlineData("'options': {'objective': 'mcmp'}", "options.objective: A fleet cannot have 'mcmp'")]
    [InlineData("'options': {'algorithm': 'lrtdp'}", "options.algorithm: 'lrtdp' plans for one robot")]
    [InlineData("'options': {'cognere': {'master': 'farkas'}}", "options.cognere")]
    [InlineData("'options': {'costs': 'unit'}", "options.costs")]
    [InlineData("'constraints': {'minGoalProbability': 0.9}", "A fleet cannot have constraints")]
    public void A_setting_that_a_fleet_cannot_have_is_refused(string setting, string expected) =>
        Assert.Contains(expected, Refusal(Wave(Robot, Mission, beside: $", {setting}")));

    [Fact]
    public void Counts_have_stated_limits()
    {
        Assert.Contains("more than 1000 robots", Refusal(Wave(Robots(1001), Mission)));
        Assert.Contains("more than 1000 missions", Refusal(Wave(Robot, Missions(1001))));
    }

    [Fact]
    public void The_penalty_is_an_hour_unless_the_request_says_otherwise()
    {
        Assert.Equal(3600, RequestReader.Read(Wave(Robot, Mission, beside: ", 'options': {'seed': 1}")).Options.DeadEndPenalty);
        Assert.Equal(
            500, RequestReader.Read(Wave(Robot, Mission, beside: ", 'options': {'deadEndPenalty': 500}")).Options.DeadEndPenalty);
    }

    [Fact]
    public void A_form_may_send_the_map_as_a_file_and_name_its_lifts_and_doors()
    {
        RequestPart[] parts = [Parts.Example("problem", "clinic-wave.json"), Parts.Example("map", "clinic.yaml")];
        var result = Planner.Solve(RequestReader.Read(parts));
        Assert.Equal(StopReason.Optimal, result.StopReason);
        // Every robot has to change floor once.
        Assert.Equal(4, FleetPolicy.Of(result.Best.Policy).Shared.Take(2).Sum(lift => lift.Load), 0.01);
        var stray = Assert.Throws<InputException>(
            () => RequestReader.Read([.. parts, Parts.Field("start", "dock")]));
        Assert.Contains("but this is a fleet", stray.Message);
    }

    private static string Refusal(string json) => Assert.Throws<InputException>(() => RequestReader.Read(json)).Message;
}
