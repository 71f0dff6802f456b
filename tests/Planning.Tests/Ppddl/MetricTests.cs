namespace CoGNeRe.Planning.Tests.Ppddl;

public class MetricTests
{
    /// <summary>The direct way is one step and 50 of fuel. The other is two steps, 2 of fuel and 7 of wear on the van.</summary>
    private static PpddlProblem Read(string sections, CostMode costs = CostMode.Auto) => PpddlProblem.Read([new("trip.pddl", $"""
        (define (domain d) (:constants van car) (:predicates (mid) (done)) (:functions (fuel-used) (wear ?v) (score))
          (:action direct :effect (and (done) (increase (fuel-used) 50) (increase (total-cost) 9)))
          (:action leg1 :effect (and (mid) (increase (fuel-used) 1) (increase (wear van) 7) (increase (total-cost) 6)))
          (:action leg2 :precondition (mid) :effect (and (done) (increase (fuel-used) 1) (increase (total-cost) 6))))
        (define (problem p) (:domain d) (:goal (done)) {sections})
        """)], costs: costs);

    [Theory]
    [InlineData("", 9)]
    [InlineData("(:metric minimize (fuel-used))", 2)]
    [InlineData("(:metric maximize (- 100 (fuel-used)))", 2)]
    [InlineData("(:metric minimize (total-time))", 1)]
    [InlineData("(:metric minimize (+ (* 2 (fuel-used)) (* (total-time) 0.5)))", 5)]
    [InlineData("(:metric minimize (+ (fuel-used) (/ (wear van) 2)))", 5.5)]
    [InlineData("(:metric minimize (+ (fuel-used) (wear car)))", 2)]
    public void The_metric_says_what_an_action_costs(string metric, double cost)
    {
        var problem = Read(metric);
        Assert.Equal(cost, problem.Value(), 1e-9);
        Assert.Empty(problem.Warnings);
        Assert.Contains("fuel-used", problem.ResourceNames);
    }

    [Fact]
    public void Unit_costs_override_the_metric() =>
        Assert.Equal(1, Read("(:metric minimize (fuel-used))", CostMode.Unit).Value());

    [Fact]
    public void A_function_that_is_maximised_costs_what_it_loses()
    {
        string domain = Sample.Domain.Replace("(:functions (total-cost)", "(:functions (score)")
            .Replace("(increase (total-cost)", "(decrease (score)");
        var problem = Sample.Read(domain, Sample.Problem.Replace("(:goal", "(:metric maximize (score)) (:goal"));
        Assert.Equal(6.25, problem.Value(), 1e-9);
    }

    [Theory]
    [InlineData("(:metric maximize (fuel-used))", "every action costs 1")]
    [InlineData("(:metric minimize (score))", "no action changes it")]
    [InlineData("(:metric minimize (fule))", "ignored '(:metric minimize (fule))'")]
    public void A_metric_that_cannot_be_followed_gives_a_warning(string metric, string warning) =>
        Assert.Contains(warning, Assert.Single(Read(metric).Warnings));

    [Theory]
    [InlineData("(:metric maximize (goal-achieved))", 500.0, "'objective' to 'maxProbability'")]
    [InlineData("(:metric maximize (goal-achieved))", null, null)]
    [InlineData("(:goal-reward 10000) (:metric maximize (reward))", 500.0, "'deadEndPenalty' to 10000")]
    [InlineData("(:goal-reward 10000)", null, "'objective' to 'finitePenalty'")]
    [InlineData("(:goal-reward 500) (:metric maximize (reward))", 500.0, null)]
    [InlineData("(:goal-reward 10000) (:metric minimize (total-cost))", 500.0, null)]
    [InlineData("(:metric maximize (- (* 80 (goal-achieved)) (fuel-used)))", 500.0, "'deadEndPenalty' to 80")]
    public void A_job_that_answers_another_question_is_warned(string sections, double? penalty, string? warning)
    {
        string? found = Read(sections).Disagreement(penalty);
        if (warning is null)
            Assert.Null(found);
        else
            Assert.Contains(warning, found);
    }
}
