using System.Text.RegularExpressions;
using CoGNeRe.Planning.Generators;
using CoGNeRe.Planning.Kinds.Ppddl.States;
using CoGNeRe.Planning.Model;
using CoGNeRe.Solvers.Core;
using CoGNeRe.Solvers.Heuristics;
using CoGNeRe.Solvers.Heuristics.Catalog;
using CoGNeRe.Solvers.Heuristics.Relaxations;

namespace CoGNeRe.Solvers.Tests;

public class PpddlHeuristicTests
{
    private const string Chores = """
        (define (domain chores) (:predicates (key) (open) (swept) (alarm) (broken))
          (:action fetch :precondition (not (broken)) :effect (and (increase (total-cost) 2) (probabilistic 1/4 (key))))
          (:action unlock :precondition (key) :effect (and (increase (total-cost) 3) (open) (alarm)))
          (:action hush :precondition (open) :effect (and (increase (total-cost) 1) (not (alarm))))
          (:action sweep :effect (and (increase (total-cost) 4) (swept)))
          (:action kick :effect (and (increase (total-cost) 1) (broken))))
        (define (problem p) (:domain chores) (:init) (:goal (and (open) (swept) (not (alarm)))))
        """;

    private static readonly CostModel[] Models = [new(500), new(4), CostModel.Risk, new(40, 0.5, [2])];

    [Fact]
    public void The_relaxations_have_the_values_worked_out_by_hand()
    {
        var space = Space(Chores);
        Assert.Equal(2 + 3, HeuristicCatalog.Max(space, new(500)).Of(space.Initial));
        Assert.Equal(2 + 3 + 4, HeuristicCatalog.Add(space, new(500)).Of(space.Initial));
        Assert.Equal(8 + 3, HeuristicCatalog.Admissible(space, new(500)).First().Build().Of(space.Initial));
        Assert.Equal(4, HeuristicCatalog.Max(space, new(500)).Of(space.Find(new AtomState(["(open)", "(alarm)"]))));
        Assert.Equal(1, HeuristicCatalog.Max(space, new(500)).Of(space.Find(new AtomState(["(open)", "(alarm)", "(swept)"]))));
        Assert.Equal(double.PositiveInfinity, HeuristicCatalog.Max(space, new(500)).Of(space.Find(new AtomState(["(broken)"]))));
    }

    [Fact]
    public void The_guide_counts_expected_tries_and_names_the_first_steps()
    {
        var space = Space(Chores, CostMode.Unit);
        var guide = HeuristicCatalog.Guide(space);
        Assert.Equal(4 + 1 + 1, guide.Of(space.Initial));
        var choices = space.Choices(space.Initial);
        var actions = Enumerable.Range(0, choices.Count).Select(i => space.Action(choices[i]));
        Assert.Equal(["(fetch)", "(sweep)"], actions.Where(guide.IsHelpful).Select(space.ActionName).Order());
    }

    [Fact]
    public void Patterns_add_up_independent_goals_and_detours()
    {
        var space = Space(Chores);
        Assert.Equal(8 + 3 + 1 + 4, BuildStages(space, new(500), 4)[^1].Of(space.Initial), 1e-9);
    }

    [Fact]
    public void A_variable_of_several_words_gives_exact_values()
    {
        const int Length = 150;
        var cells = Enumerable.Range(0, Length);
        var space = Space($"""
            (define (domain aisle) (:predicates (at ?x) (next ?x ?y) (scanned))
              (:action step :parameters (?x ?y) :precondition (and (at ?x) (or (next ?x ?y) (next ?y ?x)))
                :effect (probabilistic 0.5 (and (not (at ?x)) (at ?y))))
              (:action scan :precondition (at c{Length}) :effect (scanned)))
            (define (problem p) (:domain aisle) (:objects c{Length} {string.Concat(cells.Select(i => $"c{i} "))})
              (:init (at c0) {string.Concat(cells.Select(i => $"(next c{i} c{i + 1})"))}) (:goal (and (scanned) (at c0))))
            """);
        Assert.Equal((4 * Length) + 1, BuildStages(space, new(5000), 5)[^1].Of(space.Initial), 1e-6);
    }

    [Fact]
    public void The_chances_of_independent_risks_multiply()
    {
        string[] items = [.. Enumerable.Range(0, 12).Select(i => $"i{i}")];
        var space = Space($"""
            (define (domain firing) (:predicates (raw ?x) (done ?x))
              (:action fire :parameters (?x) :precondition (raw ?x) :effect (and (not (raw ?x)) (probabilistic 0.9 (done ?x)))))
            (define (problem p) (:domain firing) (:objects {string.Join(' ', items)})
              (:init {string.Concat(items.Select(item => $"(raw {item})"))}) (:goal (forall (?x) (done ?x))))
            """);
        Assert.Equal(1 - Math.Pow(0.9, 12), BuildStages(space, CostModel.Risk, 2)[^1].Of(space.Initial), 1e-12);
    }

    [Fact]
    public void Learnt_reasons_explain_most_dead_ends_of_h_max_and_no_other_state()
    {
        int deadEnds = 0, explained = 0;
        var problems = Enumerable.Range(0, 200).Select(seed => new RandomPpddl(seed).Read())
            .Append(PpddlProblem.Read([new("blocks", Blocksworld.Exploding(4, seed: 1))]));
        foreach (var problem in problems)
        {
            var space = (PpddlSpace)problem.CreateSpace(Budget.Unlimited, mergeStates: false).ExpandAll();
            var closure = new RelaxedClosure(space.Prepared.RelaxationWithin(space.Budget), space.Budget);
            var (max, test) = (HeuristicCatalog.Max(space, new(500)), new DeadEndTest(space));
            for (var state = new StateId(0); state < space.StateCount; state = new(state + 1))
            {
                bool isDead = double.IsInfinity(max.Of(state));
                deadEnds += isDead ? 1 : 0;
                explained += closure.Reasons.Explain(space.Witness(state)) ? 1 : 0;
                Assert.Equal(!isDead, closure.ReachesGoal(space.Witness(state)));
                Assert.True(test.Of(state) == 0 || isDead);
            }
        }
        Assert.InRange(explained, Math.Max(1000, 0.9 * deadEnds), deadEnds);
    }

    [Fact]
    public void Every_stage_is_admissible_on_random_problems()
    {
        int improved = 0;
        for (int seed = 0; seed < 160; seed++)
            improved += AssertAdmissible(new RandomPpddl(seed).Read(), Models[seed % 4], merge: seed % 8 < 4, $"seed {seed}");
        Assert.True(improved >= 20, $"Patterns beat h_max in only {improved} problems.");
    }

    [Fact]
    public void Every_stage_is_admissible_with_derived_predicates()
    {
        for (int seed = 0; seed < 60; seed++)
            AssertAdmissible(new RandomPpddl(seed, derives: true).Read(), Models[seed % 4], merge: true, $"seed {seed}");
    }

    [SkippableFact]
    public void Every_stage_is_admissible_on_a_small_problem_of_each_public_domain()
    {
        Skip.IfNot(Folders.HasCorpus, Folders.NoCorpus);
        var references = PpddlCorpus.References().Where(reference => reference.States < 1200)
            .Where(reference => reference.Read().Prepare(Budget.Unlimited)["actions"] < 1000)
            .OrderByDescending(reference => reference.States).DistinctBy(reference => Path.GetDirectoryName(reference.Problem));
        foreach (var reference in references)
        {
            foreach (var model in Models[..3])
                AssertAdmissible(reference.Read(), model, merge: true, reference.Problem);
        }
    }

    [Fact]
    public void The_inspection_example_has_the_value_worked_out_by_hand()
    {
        // Calm: high both ways and one photograph. Windy: low both ways and four tries.
        var result = Planner.Solve(new(PpddlProblem.Read([Example("inspection.pddl")])));
        Assert.Equal(StopReason.Optimal, result.StopReason);
        Assert.Equal((0.7 * (5 + 1 + 5)) + (0.3 * (16 + 4 + 16)), result.Best.Snapshot.FpCost, 1e-9);
    }

    [Fact]
    public void Every_stage_is_admissible_on_a_short_errand()
    {
        string text = File.ReadAllText(Folders.Example("errand/problem.pddl"));
        string twoParcels = Regex.Replace(text, @"\(lies-in (letters|lunch|toner) \w+\)", "");
        var errand = PpddlProblem.Read([Example("errand/domain.pddl"), new("problem.pddl", twoParcels)]);
        Assert.Empty(errand.Warnings);
        Assert.All(Models, model => AssertAdmissible(errand, model, merge: true, "errand"));
    }

    private static SourceText Example(string path) => new(path, File.ReadAllText(Folders.Example(path)));

    private static StateSpace Space(string text, CostMode costs = CostMode.Auto) =>
        PpddlProblem.Read([new("test.pddl", text)], costs: costs).CreateSpace(Budget.Unlimited, mergeStates: false);

    private static List<IHeuristic> BuildStages(StateSpace space, CostModel model, int stages) =>
        HeuristicCatalog.Admissible(space, model).Take(stages).Select(stage => stage.Build()).ToList();

    /// <summary>Returns 1 if the last stage is above the first in some state.</summary>
    private static int AssertAdmissible(PpddlProblem problem, CostModel model, bool merge, string name)
    {
        var space = problem.CreateSpace(Budget.Unlimited, merge);
        double[] values = ExhaustiveValues.Of(space, model.Penalty, choice => model.Of(space, choice));
        double[] risks = ExhaustiveValues.Of(space, 1, _ => 0);
        var heuristics = BuildStages(space, model, 5);
        var guide = HeuristicCatalog.Guide(space);
        bool improves = false;
        for (StateId state = new(0); state < values.Length; state = new(state + 1))
        {
            foreach (double bound in heuristics.Select(heuristic => heuristic.Of(state)))
            {
                bool isBound = bound >= 0 && Math.Min(bound, model.Penalty) <= values[state] + 1e-8;
                Assert.True(isBound, $"{name}, {model}: {bound} > {values[state]}");
                Assert.True(double.IsFinite(bound) || risks[state] > 1 - 1e-12, $"{name}: a false dead end");
            }
            Assert.True(double.IsFinite(guide.Of(state)) || risks[state] > 1 - 1e-12, $"{name}: the guide sees a false dead end");
            improves |= heuristics[^1].Of(state) > heuristics[0].Of(state) + 1e-6;
        }
        return improves ? 1 : 0;
    }
}
