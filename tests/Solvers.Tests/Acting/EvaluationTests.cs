using CoGNeRe.Planning.Generators;
using static CoGNeRe.Solvers.Tests.Parts;

namespace CoGNeRe.Solvers.Tests;

public class EvaluationTests
{
    private static readonly PlanningRequest Fork = RequestReader.Read(Json("""
        {'problem': {'explicit': {'initial': 's', 'goals': ['g'], 'actions': [
          {'state': 's', 'name': 'go', 'cost': 2, 'resources': {'e': 3},
           'outcomes': [{'state': 'g', 'probability': 0.5}, {'state': 'l', 'probability': 0.2}, {'state': 'r', 'probability': 0.3}]},
          {'state': 's', 'name': 'stay', 'outcomes': [{'state': 's', 'probability': 1}]},
          {'state': 'l', 'name': 'over', 'outcomes': [{'state': 'r', 'probability': 1}]},
          {'state': 'r', 'name': 'back', 'outcomes': [{'state': 'l', 'probability': 1}]}]}},
         'options': {'deadEndPenalty': 10, 'replanPenalty': 100}, 'constraints': {'budgets': {'e': 2}}}
        """));

    [Fact]
    public void A_partial_policy_lists_its_open_states_likeliest_first()
    {
        var result = Evaluate("[{'state': 's', 'action': 'go'}]");
        Assert.Equal([("r", 0.3), ("l", 0.2)], result.OpenStates.Select(open => (open.State.ToString(), open.Probability)));
        Assert.Equal((52, false, 1), (result.FpCost, result.MeetsConstraints, result.PolicyStates));
    }

    [Theory]
    [InlineData("[{'state': 's', 'action': 'go'}, {'state': 'l', 'action': 'over'}, {'state': 'r', 'action': 'back'}]", 0.5, 7)]
    [InlineData("[{'state': 's', 'action': 'stay'}]", 0, 10)]
    [InlineData("{'rules': [{'state': 's', 'giveUp': true}, {'state': 'g', 'giveUp': true}]}", 0, 10)]
    [InlineData(
        "[{'state': 's', 'choices': [{'action': 'go', 'probability': 0.5}, {'giveUp': true, 'probability': 0.5}]}]", 0.25, 31)]
    [InlineData("[]", 0, 100)]
    public void Loops_mixtures_and_giving_up_are_priced(string rules, double goal, double fpCost)
    {
        AssertClose(goal, Evaluate(rules).Figures.GoalProbability);
        AssertClose(fpCost, Evaluate(rules).FpCost);
    }

    [Theory]
    [InlineData("[{'state': 'S', 'action': 'go'}]", "policy.rules[0].state", "Did you mean 's'")]
    [InlineData("[{'state': ['(a)'], 'action': 'go'}]", "policy.rules[0].state", "its name")]
    [InlineData("[{'state': 's', 'action': 'goo'}]", "policy.rules[0]", "cannot be taken in state 's'", "Did you mean 'go'")]
    [InlineData("[{'state': 's', 'action': 'go'}, {'state': 's', 'giveUp': true}]", "policy.rules[1]", "rules[0]")]
    [InlineData("[{'state': 's', 'action': 'go', 'giveUp': true}]", "exactly one")]
    [InlineData("[{'state': 's', 'choices': [{'action': 'go', 'probability': 0.7}]}]", "add up to 0.7")]
    [InlineData("[{'state': 's', 'choices': [{'action': 'go', 'probability': 0.5}, {'action': 'stay', 'probability': 0.5}]}]",
        "changes nothing")]
    public void A_rule_that_does_not_fit_is_refused(string rules, params string[] mentions) =>
        AssertRefused(() => Evaluate(rules), mentions);

    [Fact]
    public void A_saved_policy_evaluates_to_its_snapshot_on_every_kind_of_problem()
    {
        int merged = 0;
        for (int seed = 0; seed < 60; seed++)
        {
            Problem[] problems = [SmallProblem.Random(seed).Build(), new RandomPpddl(seed).Read(),
                new RandomMission(seed, 2).Read().Problem];
            foreach (var request in problems.Select(
                problem => new PlanningRequest(problem) { Options = new() { MergeStates = seed % 4 > 0 } }))
            {
                var best = Solve(request);
                AssertSameFigures(best.Snapshot, PolicyEvaluation.Of(request, PolicyText.Saved(best)));
                merged += best.Policy.Merged ? 1 : 0;
            }
        }
        Assert.NotEqual(0, merged);
    }

    [Fact]
    public void Merged_rules_evaluate_to_their_snapshot_with_or_without_their_flag()
    {
        var request = RequestReader.Read([Field("problem", TriangleTireworld.Generate(3))]);
        var best = Solve(request);
        Assert.True(best.Policy.Merged);
        AssertSameFigures(best.Snapshot, PolicyEvaluation.Of(request, PolicyText.Saved(best)));
        var unflagged = PolicyEvaluation.Of(request, new(best.Policy.Rules));
        AssertSameFigures(best.Snapshot, unflagged);
        Assert.Contains(unflagged.Warnings, warning => warning.Contains("merged"));
    }

    [Fact]
    public void A_mixed_policy_evaluates_to_its_snapshot()
    {
        var request = RequestReader.Read([Example("problem", "battery.json")]);
        var best = Solve(request);
        Assert.Contains(best.Policy.Rules, rule => rule.Choices.Count > 1);
        var result = PolicyEvaluation.Of(request, PolicyText.Saved(best));
        AssertSameFigures(best.Snapshot, result);
        Assert.True(result.MeetsConstraints);
    }

    [Fact]
    public void Ppddl_rules_may_be_spelled_in_any_case_and_order()
    {
        var request = RequestReader.Read([Field("problem", """
            (define (domain d) (:predicates (a) (b) (c)) (:action go :precondition (and (a) (b)) :effect (and (not (a)) (not (b)) (c))))
            (define (problem p) (:domain d) (:init (a) (b)) (:goal (c)))
            """)]);
        Assert.Equal(
            1, PolicyEvaluation.Of(request, PolicyText.Read(Json("[{'state': ['( B )', '(a)'], 'action': '( GO )'}]"))).FpCost);
    }

    [Fact]
    public void A_graph_shows_every_outcome_and_keeps_names_as_text()
    {
        var problem = new ExplicitProblemBuilder().AddGoal("g").AddAction("a\"];\n\\N&lt;", "go", 1, [("g", 0.75), ("pit", 0.25)])
            .Build("a\"];\n\\N&lt;");
        var dot = new StringWriter();
        PolicyDot.Write(dot, problem, Solve(new(problem)).Policy);
        Assert.Contains("""n0 [label="a\"]; \\N&amp;lt;", penwidth=3];""", dot.ToString());
        Assert.Contains("""n0 -> n1 [label="go\n0.75"];""", dot.ToString());
        Assert.Contains("""n2 [label="pit\ndead end",""", dot.ToString());
    }

    private static PolicyEvaluation Evaluate(string rules) => PolicyEvaluation.Of(Fork, PolicyText.Read(Json(rules)));

    private static void AssertSameFigures(Snapshot snapshot, PolicyEvaluation result)
    {
        AssertClose(snapshot.GoalProbability, result.Figures.GoalProbability, 1e-9);
        AssertClose(snapshot.ReplanProbability, result.Figures.ReplanProbability, 1e-9);
        AssertClose(snapshot.McmpCost, result.Figures.McmpCost, 1e-9);
        AssertClose(snapshot.FpCost, result.FpCost, 1e-9);
        Assert.Equal(snapshot.PolicyStates, result.PolicyStates);
    }
}
