using CoGNeRe.Planning.Model;

namespace CoGNeRe.Planning.Tests.Ppddl;

/// <summary>A small domain and problem for tests to vary. Its optimal cost is 2 / 0.8 + 3 / 0.8 = 6.25.</summary>
internal static class Sample
{
    public const string Domain = """
        ; A cart that may fail to start. Écrit pour les tests.
        (define (domain cart)
          (:requirements :typing :probabilistic-effects)
          (:types room dock - place)
          (:predicates (at ?p - place) (road ?a ?b - place) (rested))
          (:functions (total-cost) (length ?a ?b - place))
          (:action drive
            :parameters (?a ?b - place)
            :precondition (and (at ?a) (road ?a ?b))
            :effect (and (increase (total-cost) (length ?a ?b))
                         (probabilistic 0.8 (and (not (at ?a)) (at ?b)))))
          (:action rest
            :effect (rested)))
        """;

    public const string Problem = """
        (define (problem trip)
          (:domain cart)
          (:objects hall café - room bay - dock)
          (:init (at hall) (road hall café) (road café bay)
                 (= (length hall café) 2) (= (length café bay) 3))
          (:goal (at bay)))
        """;

    public static PpddlProblem Read(
        string domain = Domain, string problem = Problem, CostMode costs = CostMode.Auto, InputLimits? limits = null) =>
        PpddlProblem.Read([new("d.pddl", domain), new("p.pddl", problem)], costs: costs, limits: limits);

    /// <summary>The sample with one piece of text replaced, in whichever file has it.</summary>
    public static PpddlProblem Edited(string old, string replacement, CostMode costs = CostMode.Auto)
    {
        Assert.Contains(old, Domain + Problem);
        return Read(Domain.Replace(old, replacement), Problem.Replace(old, replacement), costs);
    }

    /// <summary>The message of the input error that an attempt ends in.</summary>
    public static string Refusal(Func<object> attempt) => Assert.Throws<InputException>(attempt).Message;

    public static StateSpace Space(this Problem problem, bool merge = false) => problem.CreateSpace(Budget.Unlimited, merge);

    public static double Value(this Problem problem)
    {
        var space = problem.Space();
        return ExhaustiveValues.Of(space, 500)[space.Initial];
    }

    public static string Objects(int count) => string.Join(' ', Enumerable.Range(0, count).Select(i => $"o{i}"));
}
