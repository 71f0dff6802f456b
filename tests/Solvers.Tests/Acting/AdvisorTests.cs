using CoGNeRe.Planning.Evaluation;
using CoGNeRe.Planning.Generators;
using CoGNeRe.Planning.Model;
using CoGNeRe.Planning.Policies;
using static CoGNeRe.Solvers.Tests.Parts;

namespace CoGNeRe.Solvers.Tests;

public class AdvisorTests
{
    [Fact]
    public void Every_full_state_that_a_merged_policy_reaches_is_covered_and_gives_its_value()
    {
        var request = RequestReader.Read([Field("problem", TriangleTireworld.Generate(2))]);
        var best = Solve(request);
        var (advisor, policy) = (new Advisor(request), PolicyText.Saved(best));
        var full = request.Problem.CreateSpace(Budget.Unlimited, mergeStates: false);
        var table = new PolicyTable(full);
        var reached = new StateIndex(full);
        reached.Add(full.Initial);
        for (int next = 0; next < reached.Count; next++)
        {
            var state = reached[next];
            var advice = advisor.Advise(policy, full.Describe(state));
            Assert.Equal(full.IsGoal(state) ? AdviceSource.Goal : AdviceSource.Policy, advice.Source);
            foreach (var choice in full.Choices(state))
            {
                if (full.ActionName(full.Action(choice)) != advice.Action)
                    continue;
                table[state] = choice;
                foreach (var outcome in full.Outcomes(choice))
                    reached.Add(outcome.Target);
            }
        }
        Assert.True(policy.Merged && reached.Count > 2 * policy.Rules.Count);
        AssertClose(best.Snapshot.FpCost, new PolicyEvaluator(full).Evaluate(table).FpCost(500, 500));
    }

    [Fact]
    public void Replanning_on_a_map_starts_from_what_the_robot_knows()
    {
        for (int seed = 0; seed < 40; seed++)
        {
            var mission = new RandomMission(seed, 3);
            var state = new MapState("1", ["2"], ["0"]);
            var advice = new Advisor(mission.Read("'options': {'objective': 'finitePenalty'}"))
                .Advise(null, state, replanSeconds: 60);
            Assert.Equal((AdviceSource.Replanned, false), (advice.Source, advice.OutsideGuarantees));
            AssertClose(mission.Values(500)(state), advice.Replanned!.FpCost);
        }
    }

    [Fact]
    public void A_goal_and_a_stranded_robot_are_told_apart_with_or_without_a_policy()
    {
        var request = Clinic();
        foreach (var policy in new[] { null, Solve(request).Policy })
        {
            var advisor = new Advisor(request);
            Assert.Equal(AdviceSource.Goal, advisor.Advise(policy, new MapState("ward_3", [], ["fire_door"]), 60).Source);
            Assert.Equal([new(null, 1)], advisor.Advise(policy, new MapState(null, [], []), 60).Rule.Choices);
            AssertRefused(() => advisor.Advise(policy, new MapState("lobbby", [], [])), "Did you mean 'lobby'");
            AssertRefused(
                () => advisor.Advise(policy, new MapState("lobby", ["fire"], [])), "Unknown passage 'fire'", "'fire_door'");
            AssertRefused(
                () => advisor.Advise(policy, new MapState("lobby", ["fire_door"], ["fire_door"])), "both open and blocked");
            AssertRefused(() => advisor.Advise(policy, new NamedState("lobby")), "an object");
        }
    }

    [Fact]
    public void A_ppddl_state_that_no_run_could_reach_is_replanned_from()
    {
        var request = RequestReader.Read([Field("problem", """
            (define (domain d) (:predicates (at ?x) (road ?x ?y))
              (:action go :parameters (?x ?y) :precondition (and (at ?x) (road ?x ?y)) :effect (and (not (at ?x)) (at ?y))))
            (define (problem p) (:domain d) (:objects a b island) (:init (at a) (road a b) (road island a)) (:goal (at b)))
            """)]);
        var (advisor, policy) = (new Advisor(request), Solve(request).Policy);
        var advice = advisor.Advise(policy, new AtomState(["(at island)"]), 60);
        Assert.Equal((AdviceSource.Replanned, "(go island a)", 2), (advice.Source, advice.Action, advice.Replanned!.FpCost));
        AssertRefused(() => advisor.Advise(policy, new AtomState(["(at iland)"])), "'island'");
    }

    [Fact]
    public void A_mixture_is_drawn_in_its_proportions()
    {
        var request = RequestReader.Read([Example("problem", "battery.json")]);
        var policy = new Policy(
            [new(new NamedState("depot"), [new("over the hill", 0.2), new(null, 0.1), new("along the river", 0.7)])]);
        var (advisor, random) = (new Advisor(request), new Random(1));
        var drawn = Enumerable.Range(0, 10_000)
            .CountBy(_ => advisor.Advise(policy, new NamedState("depot"), random: random).Action ?? "");
        Assert.Equal([0.1, 0.2, 0.7], drawn.Select(pair => Math.Round(pair.Value / 10_000.0, 1)).Order());
    }

    [Theory]
    [InlineData("{'minGoalProbability': 0.99}", "applied afresh")]
    [InlineData("{'minGoalProbability': 0.99, 'budgets': {'energy': 1}}", "No policy was found")]
    public void Replanning_under_constraints_says_that_it_is_outside_the_guarantees(string constraints, string reason)
    {
        var request = RequestReader.Read([Example("problem", "battery.json"), Field("constraints", Json(constraints))]);
        var advice = new Advisor(request).Advise(null, new NamedState("bridge"), 60);
        Assert.True(advice.OutsideGuarantees);
        Assert.Contains(reason, Assert.Single(advice.Warnings));
        Assert.InRange(advice.Replanned!.GoalProbability, 0.99 - 1e-8, 1);
    }
}
