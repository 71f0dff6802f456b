using CoGNeRe.Planning.Model;
using CoGNeRe.Solvers.Core;
using CoGNeRe.Solvers.Heuristics.Catalog;
using static CoGNeRe.Solvers.Tests.Parts;

namespace CoGNeRe.Solvers.Tests;

public class WholeMissionTests
{
    private const string Cheapest = "'options': {'objective': 'finitePenalty', 'deadEndPenalty': 300}";

    [Fact]
    public void Random_missions_agree_with_value_iteration_under_every_objective()
    {
        for (int seed = 0; seed < 90; seed++)
        {
            var mission = new WholeMission(seed, seed % 3, seed % 4, hasBattery: seed % 5 != 0);
            double safest = 1 - mission.Values(1, costWeight: 0)[mission.Start];
            AssertClose(mission.Values(300)[mission.Start], Solve(RequestReader.Read(mission.Request(Cheapest))).Snapshot.FpCost);
            AssertClose(safest, Solve(RequestReader.Read(mission.Request())).Snapshot.GoalProbability, 2e-6);
            var result = Planner.Solve(RequestReader.Read(mission.Request("'options': {'objective': 'maxProbability'}")));
            AssertClose(safest, result.Best!.Snapshot.GoalProbability, 2e-6);
            Assert.Equal(safest < 1e-12 ? StopReason.Unsolvable : StopReason.Optimal, result.StopReason);
            Assert.Equal(
                safest < 1e-12, result.Warnings.Any(warning => warning.Contains("no way") || warning.Contains("No goal")));
        }
    }

    [Fact]
    public void A_limit_on_risk_holds_and_costs_no_less_than_its_Lagrangian_bound()
    {
        int binding = 0;
        for (int seed = 0; seed < 30; seed++)
        {
            var mission = new WholeMission(seed, 2, 2, hasBattery: true);
            const string Hasty = "'options': {'objective': 'finitePenalty', 'deadEndPenalty': 60}";
            double free = Solve(RequestReader.Read(mission.Request(Hasty))).Snapshot.GoalProbability;
            double safest = 1 - mission.Values(1, costWeight: 0)[mission.Start], least = (free + safest) / 2;
            if (safest - free < 0.01)
                continue;
            binding++;
            var best = Solve(RequestReader.Read(mission.Request($"{Hasty}, 'constraints': {{'minGoalProbability': {least:R}}}")))
                .Snapshot;
            AssertClose(least, best.GoalProbability);
            Assert.All([10, 100], price => Assert.True(
                best.FpCost >= mission.Values(60 + price)[mission.Start] - (price * (1 - least)) - 1e-6));
        }
        Assert.True(binding > 4);
    }

    [Theory]
    [InlineData(300, 1)]
    [InlineData(1, 0)]
    public void Every_heuristic_is_admissible_and_the_last_is_exact_where_it_promises(double penalty, double costWeight)
    {
        for (int seed = 0; seed < 40; seed++)
        {
            var mission =
                new WholeMission(seed, seed % 3, seed % 11 == 0 ? 9 : seed % 4, hasBattery: seed % 11 != 0 && seed % 5 != 0);
            var space = RequestReader.Read(mission.Request()).Problem.CreateSpace(Budget.Unlimited, true);
            var heuristics =
                HeuristicCatalog.Admissible(space, new CostModel(penalty, costWeight)).Select(stage => stage.Build()).ToList();
            var guide = HeuristicCatalog.Guide(space);
            foreach (var (state, value) in mission.Values(penalty, costWeight))
            {
                var id = space.Find(mission.Describe(state));
                Assert.All(heuristics, heuristic => Assert.InRange(Math.Min(penalty, heuristic.Of(id)), 0, value + 1e-8));
                Assert.True(value >= penalty - 1e-9 || double.IsFinite(guide.Of(id)));
                if (mission.Capacity == 0 ? seed % 3 == 0 : state.Level >= mission.Reserve)
                    AssertClose(value, Math.Min(penalty, heuristics[^1].Of(id)));
            }
        }
    }
}
