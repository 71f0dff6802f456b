using CoGNeRe.Planning.Generators;
using CoGNeRe.Planning.Model;
using CoGNeRe.Solvers.Algorithms.Missions;
using CoGNeRe.Solvers.Core;
using static CoGNeRe.Solvers.Tests.Parts;

namespace CoGNeRe.Solvers.Tests;

public class ManyPassagesTests
{
    [Theory]
    [InlineData("finitePenalty")]
    [InlineData("mcmp")]
    public void The_search_over_knowledge_agrees_with_value_iteration(string objective)
    {
        for (int seed = 0; seed < 60; seed++)
        {
            var mission = new WholeMission(seed, doorCount: 4 + (seed % 2), stopCount: seed % 4 == 0 ? 2 : 0, hasBattery: false);
            var request =
                RequestReader.Read(mission.Request($"'options': {{'objective': '{objective}', 'deadEndPenalty': 100}}"));
            var (budget, counters) = (Budget.Unlimited, new SolveCounters());
            using var incumbent = new Incumbent(request, budget, counters, null, null);
            new ManyPassagesSolver().Solve(new(request, budget, incumbent, counters));
            var best = incumbent.Finish()!.Snapshot;
            Assert.True(incumbent.Verdict is StopReason.Optimal or StopReason.Unsolvable, $"Seed {seed} has the gap {best.Gap}.");
            if (objective == "finitePenalty")
            {
                AssertClose(mission.Values(100)[mission.Start], best.FpCost);
                continue;
            }
            AssertClose(1 - mission.Values(1, costWeight: 0)[mission.Start], best.GoalProbability);
            AssertClose(Solve(request).Snapshot.McmpCost, best.McmpCost, relative: 1e-5);
        }
    }

    [Fact]
    public void A_policy_that_forgets_the_doors_behind_it_is_small_and_as_good_as_one_that_does_not()
    {
        var (merged, plain) = (Solve(WarehouseWith(14, "{}")), Solve(WarehouseWith(14, "{'mergeStates': false}")));
        Assert.Equal((true, false), (merged.Policy.Merged, plain.Policy.Merged));
        AssertClose(plain.Snapshot.McmpCost, merged.Snapshot.McmpCost);
        AssertClose(plain.Snapshot.GoalProbability, merged.Snapshot.GoalProbability);
        Assert.True(5 * merged.Snapshot.PolicyStates < plain.Snapshot.PolicyStates);

        var request = WarehouseWith(14, "{}");
        AssertClose(merged.Snapshot.McmpCost, PolicyEvaluation.Of(request, merged.Policy).Figures.McmpCost);
        var advisor = new Advisor(request);
        Assert.All(
            plain.Policy.Rules.Where((_, index) => index % 50 == 0),
            rule => Assert.Equal(AdviceSource.Policy, advisor.Advise(merged.Policy, rule.State).Source));
    }

    [Fact]
    public void A_policy_that_drops_useless_passages_is_as_good_and_answers_for_every_full_state()
    {
        var roads = RoadNetwork.Grid(4, 3, seed: 2);
        var request = RequestReader.Read(roads.Request());
        var (merged, plain) = (Solve(request), Solve(RequestReader.Read(roads.Request(new { mergeStates = false }))));
        Assert.Equal((true, false), (merged.Policy.Merged, plain.Policy.Merged));
        AssertClose(plain.Snapshot.McmpCost, merged.Snapshot.McmpCost);

        // Driving all the weathers gives the exact figures once more, by full states alone.
        var (advisor, seconds) = (new Advisor(request), 0.0);
        Drive(0, [], [], 1);
        AssertClose(merged.Snapshot.McmpCost, seconds);

        void Drive(int node, string[] open, string[] blocked, double probability)
        {
            var advice = advisor.Advise(merged.Policy, new MapState($"{node}", open, blocked));
            Assert.NotEqual(AdviceSource.Replanned, advice.Source);
            if (advice.Action?.Split(':') is not [var verb, var name])
                return;
            var road = roads.Roads[verb == "move" ? roads.RoadBetween(node, int.Parse(name, null)) : int.Parse(name, null)];
            if (verb == "move")
            {
                seconds += probability * road.Seconds;
                Drive(road.One + road.Other - node, open, blocked, probability);
                return;
            }
            Drive(node, [.. open, name], blocked, probability * road.OpenProbability);
            Drive(node, open, [.. blocked, name], probability * (1 - road.OpenProbability));
        }
    }

    [Fact]
    public void Beyond_its_rules_a_robot_arrives_whenever_a_way_is_open_and_the_simulated_figures_say_how_often()
    {
        const int Runs = 15;
        var roads = RoadNetwork.Grid(5, 4, seed: 1);
        var request = RequestReader.Read(roads.Request());
        using var stop = new CancellationTokenSource();
        var (snapshot, policy) = Planner.Solve(request, _ => stop.Cancel(), cancellation: stop.Token).Best!;
        var (advisor, random) = (new Advisor(request), new Random(0));
        for (int run = 0; run < Runs; run++)
        {
            bool[] isOpen = roads.Weather(random);
            var (node, open, blocked) = ("0", new List<string>(), new List<string>());
            Advice advice;
            // This robot ignores the route and asks at every node.
            while ((advice = advisor.Advise(policy, new MapState(node, open, blocked)))
                .Action?.Split(':') is [var verb, var name])
            {
                if (verb == "check")
                    (isOpen[int.Parse(name, null)] ? open : blocked).Add(name);
                else
                    Assert.Contains($"{roads.RoadBetween(int.Parse(node, null), int.Parse(node = name, null))}", open);
            }
            Assert.Equal(roads.ReplannerSeconds(isOpen) is not null, advice.Source == AdviceSource.Goal);
        }
        double possible =
            Enumerable.Range(0, 2000).Count(_ => roads.ReplannerSeconds(roads.Weather(random)) is not null) / 2000.0;
        Assert.True(snapshot.ReplanProbability > 0.1 && snapshot.Arrival!.Simulated);
        Assert.Equal(possible, snapshot.Simulated!.GoalProbability, snapshot.Simulated.GoalProbabilityError + 0.03);
    }

    private static PlanningRequest WarehouseWith(int passages, string options)
    {
        var text = new MemoryStream();
        new Warehouse(24, 8) { Passages = passages, Seed = 1 }.Write(text);
        return RequestReader.Read([new("request", null, text.ToArray()), Field("options", Json(options))]);
    }
}
