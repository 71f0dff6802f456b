using CoGNeRe.Planning.Generators;
using CoGNeRe.Planning.Kinds.Maps;
using CoGNeRe.Planning.Model;
using CoGNeRe.Solvers.Core;
using CoGNeRe.Solvers.Heuristics.Catalog;
using CoGNeRe.Solvers.Heuristics.Maps;
using static CoGNeRe.Solvers.Tests.Parts;

namespace CoGNeRe.Solvers.Tests;

public class MapSolvingTests
{
    [Fact]
    public void The_solver_finds_the_value_of_an_independent_model()
    {
        for (int seed = 0; seed < 150; seed++)
        {
            var mission = new RandomMission(seed, seed % 4);
            var start = new MapState("0", [], []);
            var cheapest = Solve(mission.Read("'options': {'objective': 'finitePenalty', 'deadEndPenalty': 100}"));
            AssertClose(mission.Values(100)(start), cheapest.Snapshot.FpCost);
            AssertClose(1 - mission.Values(1, costWeight: 0)(start), Solve(mission.Read()).Snapshot.GoalProbability);
        }
    }

    [Theory]
    [InlineData(30, 1, 0)]
    [InlineData(500, 1, 0)]
    [InlineData(1, 0, 0)]
    [InlineData(200, 0.5, 3)]
    [InlineData(10, 0, 1)]
    public void Every_estimate_is_admissible_and_the_last_is_exact_where_it_promises(
        double penalty, double costWeight, double energyWeight)
    {
        for (int seed = 0; seed < 120; seed++)
        {
            bool failures = seed % 3 != 0;
            var mission = new RandomMission(seed, seed % 5, failures);
            var costs = new CostModel(penalty, costWeight, energyWeight == 0 ? null : [energyWeight]);
            bool exact = !failures || seed % 5 == 0 || costs == CostModel.Risk;
            CheckEstimates(mission, costs, mission.Values(penalty, costWeight, energyWeight), exact);
        }
    }

    [Fact]
    public void Estimates_stay_admissible_with_more_passages_than_they_track()
    {
        var mission = new RandomMission(7, 9);
        CheckEstimates(mission, new(500), mission.Values(500), exact: false);
    }

    [Fact]
    public void An_estimate_is_infinite_exactly_where_no_goal_can_be_reached()
    {
        for (int seed = 0; seed < 100; seed++)
        {
            var mission = new RandomMission(seed, 3);
            var space = mission.Read().Problem.CreateSpace(Budget.Unlimited, true);
            bool hopeless = mission.Values(1, costWeight: 0)(new("0", [], [])) > 1 - 1e-12;
            var estimates = HeuristicCatalog.Admissible(space, new(Penalty: 0.5)).Select(stage => stage.Build().Of(space.Initial))
                .ToList();
            Assert.Equal(hopeless, double.IsInfinity(estimates[^1]));
            Assert.True(hopeless
                || double.IsFinite(
                    Optimistic(space, new(0.5)).Of(space.Initial) + HeuristicCatalog.Guide(space).Of(space.Initial)));
        }
    }

    [Fact]
    public void A_generated_warehouse_is_proved_and_its_estimate_is_nearly_the_optimum()
    {
        var text = new MemoryStream();
        new Warehouse(24, 16) { Passages = 6, Seed = 3, FailureProbability = 0.001 }.Write(text);
        var request = RequestReader.Read(
            [new("request", null, text.ToArray()), Field("options", Json("{'objective': 'finitePenalty'}"))]);
        double optimum = Solve(request).Snapshot.FpCost;
        var space = request.Problem.CreateSpace(Budget.Unlimited, true);
        var estimates = HeuristicCatalog.Admissible(space, new(500)).Select(stage => stage.Build().Of(space.Initial) / optimum)
            .ToList();
        Assert.InRange(Optimistic(space, new(500)).Of(space.Initial) / optimum, 0.5, 0.95);
        Assert.InRange(estimates[^1], 0.999, 1 + 1e-9);
    }

    private static OptimisticHeuristic Optimistic(StateSpace space, CostModel costs) =>
        new((MapSpace)space, new(((MapSpace)space).Mission.Places, costs, space.Budget), 0);

    private static void CheckEstimates(RandomMission mission, CostModel costs, Func<MapState, double> optimum, bool exact)
    {
        var space = mission.Read().Problem.CreateSpace(Budget.Unlimited, true);
        var estimates = HeuristicCatalog.Admissible(space, costs).Select(stage => stage.Build()).Prepend(Optimistic(space, costs))
            .ToList();
        for (var state = new StateId(0); state < space.StateCount; state = new(state + 1))
        {
            space.Choices(state);
            double value = optimum((MapState)space.Describe(state));
            foreach (var estimate in estimates)
                Assert.InRange(Math.Min(costs.Penalty, estimate.Of(state)), 0, value + 1e-9);
            if (exact)
                AssertClose(value, Math.Min(costs.Penalty, estimates[^1].Of(state)));
        }
    }
}
