using System.Text;
using System.Text.RegularExpressions;
using CoGNeRe.Planning.Generators;
using static CoGNeRe.Support.Annex;

namespace CoGNeRe.Solvers.Tests;

/// <summary>Waves on the <see cref="Annex"/>, worked out by hand, and the solver's behaviour on larger ones.</summary>
public class DispatchTests
{
    private const string Energy = ", 'defaults': {'resourcesPerMeter': {'energy': 1}}";

    [Theory]
    [InlineData("'queueSeconds': 0", 40, 4, 0)]
    [InlineData("'queueSeconds': 15", 10 + 25 + 30 + 30, 2, 20)]
    [InlineData("'queueSeconds': 5", 10 + 15 + 20 + 25, 4, 20)]
    [InlineData("'capacity': 3", 30 + 30, 3, 20)]
    [InlineData("'capacity': 1.5", 10 + 90, 1, 20)]
    [InlineData("'capacity': 0", 120, 0, 3600)]
    public void Robots_take_the_lift_until_the_ramp_is_cheaper_and_the_price_is_what_one_more_would_cost(
        string limit, double cost, double load, double price)
    {
        var (best, policy) = Solve(Wave(Robots(4), Missions(4), $"{{{Lift}, {limit}}}"));
        Close.To(cost, best.FpCost, "the cost");
        Close.To(load, policy.Shared[0].Load, "the load");
        Close.To(price, policy.Shared[0].Price, "the price");
        Assert.Equal(4, policy.Assignments.Select(assignment => assignment.Robot).Distinct().Count());
    }

    [Fact]
    public void A_retry_is_no_crossing_and_a_robot_that_is_stranded_first_makes_none()
    {
        const string Edges = """
            , 'edges': [{'from': 'store', 'to': 'dock', 'failureProbability': 0.1},
                        {'from': 'dock', 'to': 'ward', 'retryProbability': 0.5}]
            """;
        string robots = "{'name': 'a', 'start': 'store'}, {'name': 'b', 'start': 'store'}";
        var (best, policy) = Solve(Wave(robots, Missions(3), $"{{{Lift}, 'queueSeconds': 2, 'capacity': 1.8}}", Map + Edges));
        Close.To(1.8, policy.Shared[0].Load, "the load");
        Close.To(5 + 360 + (0.9 * 20), policy.Assignments[0].FpCost, "a mission's cost");
        Close.To((2 * 383) + (2 * 0.8) + 3600, best.FpCost, "the cost");
        Close.To(1.8 / 3, best.GoalProbability, "the mean goal probability");
        Close.To(1, best.GoalProbability + best.DeadEndProbability, "the probabilities");
    }

    [Fact]
    public void Each_mission_that_is_left_has_its_reason_and_the_rest_are_planned()
    {
        const string Robots = """
            {'name': 'a', 'start': 'dock'}, {'name': 'b', 'start': 'dock'}, {'name': 'slow', 'start': 'dock', 'speed': 0.001},
            {'name': 'flat', 'start': 'dock', 'battery': {'level': 3, 'capacity': 50}}
            """;
        const string Missions = """
            {'name': 'near', 'goals': ['store'], 'robots': ['a']}, {'name': 'busy', 'goals': ['ward'], 'robots': ['a']},
            {'name': 'attic', 'goals': ['attic']}, {'name': 'full', 'goals': ['ramp'], 'robots': ['b']},
            {'name': 'far', 'goals': ['ward'], 'robots': ['slow']}, {'name': 'drained', 'goals': ['ward'], 'robots': ['flat']},
            {'name': 'nobody', 'goals': ['ward'], 'robots': []}
            """;
        var (best, policy) = Solve(Wave(Robots, Missions, $"{{{Ramp}, 'capacity': 0.5}}", Map + Energy));
        Close.To(5 + (6 * 3600), best.FpCost, "the cost");
        Assert.Equal(
            "busy NoRobot, attic Unreachable, full Capacity, far TooCostly, drained TooCostly, nobody NoRobot",
            string.Join(", ", policy.Unassigned.Select(left => $"{left.Mission} {left.Cause}")));
        Assert.Contains("'ramp'", policy.Unassigned[2].Reason);
        Assert.Contains("battery", policy.Unassigned[4].Reason);
    }

    [Theory]
    [InlineData(0, 0, 0)]
    [InlineData(0, 2, 7200)]
    [InlineData(2, 0, 0)]
    public void A_wave_may_have_no_robots_or_no_missions(int robots, int missions, double cost) =>
        Assert.Equal(cost, Solve(Wave(Robots(robots), Missions(missions), $"{{{Lift}, 'queueSeconds': 5}}")).Best.FpCost);

    [Fact]
    public void A_robot_may_start_at_its_goal_or_between_two_nodes()
    {
        string robots = "{'name': 'there', 'start': 'ward'}, {'name': 'underway', 'start': {'x': 6, 'y': 0}, 'speed': 2}";
        var (best, policy) = Solve(Wave(robots, Missions(2), $"{{{Lift}, 'queueSeconds': 5}}"));
        Close.To(2, best.FpCost, "the cost");
        Close.To(0.4, policy.Shared[0].Load, "the rest of the lane");
    }

    [Fact]
    public void A_robot_that_may_not_turn_at_a_node_loops_round_to_pass_it_again()
    {
        const string Type = "'vehicleTypeId': 't'", Ahead = "'vehicleOrientation': 0";
        var nodes = new[] { ("a", 0, 0), ("b", 10, 0), ("c", 10, 10), ("d", 18, 0), ("e", 10, -6) }.Select(node =>
            $"{{'nodeId': '{node.Item1}', 'nodePosition': {{'x': {node.Item2}, 'y': {node.Item3}}}, " +
            $"'vehicleTypeNodeProperties': [{{{Type}}}]}}");
        var edges = "ab bc bd de eb".Split().Select(edge =>
            $"{{'edgeId': '{edge}', 'startNodeId': '{edge[0]}', 'endNodeId': '{edge[1]}', 'vehicleTypeEdgeProperties': " +
            $"[{{{Type}, {Ahead}, 'rotationAtEndNodeAllowed': '{(edge == "ab" ? "NONE" : "BOTH")}'}}]}}");
        string layout = $"'nodes': [{string.Join(", ", nodes)}], 'edges': [{string.Join(", ", edges)}]";
        var (best, _) = Solve(Wave(
            "{'name': 'slow', 'start': 'a'}, {'name': 'fast', 'start': 'a', 'speed': 2}",
            "{'name': 'one', 'goals': ['c']}, {'name': 'two', 'goals': ['c']}",
            "{'name': 'loop', 'edges': [{'from': 'd', 'to': 'e'}], 'queueSeconds': 7}",
            $"'content': {{'layouts': [{{{layout}}}]}}"));
        Close.To((1.5 * (10 + 8 + 10 + 6 + 10)) + 7, best.FpCost, "the cost");
    }

    [Theory]
    [InlineData(1e15, 1e-9, 40)]
    [InlineData(1e15, 1e14, 10 + 90)]
    [InlineData(1e-6, 15, 4e-6)]
    public void Penalties_and_queues_may_be_of_any_scale(double penalty, double queueSeconds, double cost)
    {
        string options = $", 'options': {{'deadEndPenalty': {penalty:R}}}";
        var (best, _) = Solve(Wave(Robots(4), Missions(4), $"{{{Lift}, 'queueSeconds': {queueSeconds:R}}}", beside: options));
        Close.To(cost, best.FpCost, "the cost");
    }

    [Fact]
    public void Stops_too_many_for_layers_go_to_the_single_robot_solver()
    {
        string stops = string.Join(", ", Enumerable.Range(0, 8).Select(stop =>
            $"{{'name': 's{stop}', 'nodes': ['{(stop == 7 ? "store" : "dock")}'], 'seconds': 1}}"));
        string missions = $"{{'name': 'round', 'stops': [{stops}], 'goals': ['ward']}}, {Missions(1)}";
        Close.To(8 + 10 + 10 + 30, Solve(Wave(Robots(2), missions, $"{{{Lift}, 'capacity': 1}}")).Best.FpCost, "the cost");
    }

    [Theory]
    [InlineData(400, "", 1e-12)]
    [InlineData(25, ", 'chargers': [{'node': 'store', 'secondsPerUnit': 0.1}]", 1e-7)]
    [InlineData(12, ", 'chargers': [{'node': 'store', 'secondsPerUnit': 0.1}]", 1e-7)]
    public void One_robot_with_retries_and_a_battery_costs_what_its_mission_does_alone(int level, string chargers, double open)
    {
        string map = Map + ", 'defaults': {'retryProbability': 0.1, 'resourcesPerMeter': {'energy': 1}}";
        string robot = $"'start': 'dock', 'battery': {{'level': {level}, 'capacity': 400{chargers}}}";
        var alone = Planner.Solve(RequestReader.Read(
            ($"{{'problem': {{'map': {{{map}, {robot}, 'goals': ['ward']}}}}, " +
            "'options': {'objective': 'finitePenalty', 'deadEndPenalty': 3600}}").Replace('\'', '"')));
        var (best, _) = Solve(Wave($"{{'name': 'r', {robot}}}", Missions(1), map: map));
        Close.To(alone.Best.Snapshot.FpCost, best.FpCost, "the cost", 2e-6);
        Close.OrBelow(open, best.ReplanProbability, "the chance left to replanning");
    }

    [Fact]
    public void A_resumed_solve_keeps_its_assignment_and_proves_it_again()
    {
        var request = RequestReader.Read(Wave(Robots(4), Missions(4), $"{{{Lift}, 'queueSeconds': 15}}"));
        var first = Planner.Solve(request).Best;
        var later = new List<Solution>();
        Assert.Equal(StopReason.Optimal, Planner.Solve(request, later.Add, first).StopReason);
        Assert.All(later, solution => Close.To(95, solution.Snapshot.FpCost, "the cost"));
        Assert.Equal(first.Snapshot.Sequence + 1, later[0].Snapshot.Sequence);
    }

    [Fact]
    public void Threads_and_many_speeds_change_nothing_but_the_time()
    {
        int robot = 0;
        string json = Regex.Replace(
            Generated(new(10, 10) { Floors = 2, Lifts = 3, Seed = 4 }), "\"speed\":[0-9.]+", _ => $"\"speed\":1.{robot++}");
        var request = RequestReader.Read(json);
        var one = Run.Of(request.Problem, request.Options with { Threads = 1 });
        var two = Run.Of(request.Problem, request.Options with { Threads = 2 });
        one.AssertProved("one thread");
        Assert.Equal(Pairs(one), Pairs(two));

        static IEnumerable<(string, string, double)> Pairs(Run run) =>
            FleetPolicy.Of(run.Result.Best.Policy).Assignments.Select(part => (part.Robot, part.Mission, part.FpCost));
    }

    [Fact]
    public void The_advisor_answers_for_a_named_robot_and_has_nothing_for_an_idle_one()
    {
        var request =
            RequestReader.Read(Wave("{'name': 'near', 'start': 'dock'}, {'name': 'far', 'start': 'store'}", Missions(1)));
        var (advisor, policy) = (new FleetAdvisor(request), Planner.Solve(request).Best.Policy);
        Assert.Equal((AdviceSource.Policy, "move:ward"), Ask("near", "dock"));
        Assert.Equal((AdviceSource.Replanned, "move:dock"), Ask("near", "store"));
        Assert.Null(advisor.Advise(policy, "far", new MapState("store", [], [])));

        (AdviceSource, string) Ask(string robot, string node) =>
            advisor.Advise(policy, robot, new MapState(node, [], []), 30) is var advice
                ? (advice.Source, advice.Action)
                : default;
    }

    private static string Generated(Hospital hospital)
    {
        using var text = new MemoryStream();
        hospital.Write(text);
        return Encoding.UTF8.GetString(text.ToArray());
    }

    private static (Snapshot Best, FleetPolicy Policy) Solve(string json)
    {
        var request = RequestReader.Read(json);
        var run = Run.Of(request.Problem, request.Options);
        run.AssertProved("the wave");
        return (run.Best, FleetPolicy.Of(run.Result.Best.Policy));
    }
}
