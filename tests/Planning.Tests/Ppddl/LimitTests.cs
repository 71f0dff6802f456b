using CoGNeRe.Planning.Model;

namespace CoGNeRe.Planning.Tests.Ppddl;

public class LimitTests
{
    [Fact]
    public void Nesting_past_the_limit_is_refused_whatever_the_limit()
    {
        string deep = new('(', 1_000_000);
        Assert.Contains("nested deeper than 200", Sample.Refusal(() => Sample.Read(deep)));
        var limits = new InputLimits { MaxNestingDepth = int.MaxValue };
        Assert.Contains("nested deeper than 500", Sample.Refusal(() => Sample.Read(deep, limits: limits)));
    }

    [Theory]
    [InlineData("(probabilistic 0.99 (and (a) ", "))", "(c)", "(c)")]
    [InlineData("(when (a) (forall (?x) ", "))", "(c)", "(c)")]
    [InlineData("(or (b) (and (a) ", "))", "(c)", null)]
    [InlineData("(exists (?x) (forall (?y) ", "))", "(c)", null)]
    public void The_deepest_nesting_fits_a_small_stack(string open, string close, string core, string? goal)
    {
        string nested = string.Concat(Enumerable.Repeat(open, 97)) + core + string.Concat(Enumerable.Repeat(close, 97));
        string actions = $"(:action x :effect {(goal is null ? core : nested)}) (:action y :effect (and (not (a)) (b)))";
        string text = Task("(a) (b) (c)", actions, 1, "(a)", goal ?? nested);
        double value = 0;
        var thread =
            new Thread(() => value = ExhaustiveValues.Of(Read(text).Space(merge: true), 500)[0], maxStackSize: 256 << 10);
        thread.Start();
        thread.Join();
        Assert.InRange(value, 1, 3);
    }

    [Fact]
    public void Very_wide_text_needs_no_deep_stack()
    {
        const int Width = 20_000;
        string Each(string format) => string.Concat(Enumerable.Range(0, Width).Select(i => format.Replace("#", $"{i}")));
        string action = $"(:action x :parameters ({Each("?v# ")}) :precondition (and {Each("(p# ?v#)")})"
            + $" :effect (and (done) {Each("(not (p# ?v#))")}))";
        Assert.Equal(1, Read(Task($"(done) {Each("(p# ?x)")}", action, 1, Each("(p# o0)"), "(done)")).Value());
    }

    [Fact]
    public void Too_many_ground_actions_are_refused_by_name()
    {
        const string Free = "(:action x :parameters (?a ?b ?c ?d ?e ?f) :effect (p ?a))";
        Assert.Contains("more than 2000000 ground actions",
            Sample.Refusal(() => Read(Task("(p ?x)", Free, 50, "", "(p o0)"))));
        var guarded = Read(Task("(p ?x)", Free.Replace(":effect", ":precondition (p ?b) :effect"), 50, "(p o1)", "(p o0)"),
            new() { MaxGroundActions = 999 });
        Assert.Contains("more than 999 ground actions", Sample.Refusal(() => guarded.Prepare(Budget.Unlimited)));
    }

    [Fact]
    public void Too_many_actions_are_refused_before_they_are_stored_and_just_enough_are_not()
    {
        const string Triple = "(:action x :parameters (?a ?b ?c) :precondition (and (p ?a) (p ?b) (p ?c)) :effect (not (p ?a)))";
        string text = Task("(p ?x)", Triple, 40, string.Concat(Enumerable.Range(0, 40).Select(i => $"(p o{i})")), "(not (p o0))");

        Assert.Equal(64_000, Read(text, new() { MaxGroundActions = 64_000 }).Prepare(Budget.Unlimited)["actions"]);
        // Storing them all would take four times this memory.
        Assert.Contains("more than 63999 ground actions",
            Sample.Refusal(() => Read(text, new() { MaxGroundActions = 63_999 }).Prepare(new(60, 600_000, default))));
    }

    [Fact]
    public void Static_atoms_are_joined_and_not_filtered()
    {
        const string Hop = """
            (:action hop :parameters (?a ?b ?c ?d ?e)
              :effect (when (and (at ?a) (next ?a ?b) (next ?b ?c) (next ?c ?d) (next ?d ?e))
                (and (not (at ?a)) (forall (?x ?y ?z) (when (and (next ?e ?x) (next ?x ?y) (next ?y ?z)) (at ?z))))))
            """;
        string chain = string.Concat(Enumerable.Range(0, 1400).Select(i => $"(next o{i} o{i + 1})"));
        var problem = Read(Task("(at ?x) (next ?x ?y)", Hop, 1401, $"(at o0) {chain}", "(at o1400)"));
        Assert.Equal(200, problem.Prepare(new(60, 64 << 20, default))["actions"]);
        Assert.Equal(200, problem.Value());
    }

    [Fact]
    public void Grounding_stops_with_its_budget_and_keeps_nothing()
    {
        var problem = Read(Task("(p ?x)", "(:action x :parameters (?a ?b ?c) :effect (p ?a))", 30, "", "(p o0)"));
        var small = new Budget(60, 100_000, default);
        Assert.Equal(Exhausted.Memory, Assert.Throws<BudgetException>(() => problem.Prepare(small)).What);
        Assert.Equal(0, small.ChargedBytes);
        var cancelled = new Budget(60, long.MaxValue, new(canceled: true));
        Assert.Equal(Exhausted.Cancelled, Assert.Throws<BudgetException>(() => problem.Prepare(cancelled)).What);
        Assert.Equal(27_000, problem.Prepare(Budget.Unlimited)["actions"]);
    }

    [Fact]
    public void Independent_lotteries_are_multiplied_out_per_state_and_within_the_limits()
    {
        string text =
            Task("(p ?x)", "(:action x :effect (forall (?x) (probabilistic 0.5 (p ?x))))", 60, "", "(forall (?x) (p ?x))");
        var space = Read(text, new() { MaxOutcomesPerAction = 1000 }).Space();
        Assert.True(space.HasChoices(space.Initial));
        Assert.Contains("more than 1000 outcomes", Assert.Throws<BudgetException>(() => space.Choices(space.Initial)).Detail);
        var nearlyDone = space.Find(new AtomState([.. Enumerable.Range(5, 55).Select(i => $"(p o{i})")]));
        Assert.Equal(32, space.Outcomes(space.Choices(nearlyDone)[0]).Length);

        var small = Read(text).CreateSpace(new(60, 1 << 20, default), mergeStates: true);
        Assert.Null(Assert.Throws<BudgetException>(() => small.Choices(small.Initial)).Detail);
    }

    [Fact]
    public void Lotteries_that_lead_to_the_same_states_do_not_multiply()
    {
        var space = Read(Task("(hit) (p)", "(:action x :effect (forall (?x) (probabilistic 0.01 (hit))))", 200, "", "(hit)"))
            .Space();
        var outcomes = space.Outcomes(space.Choices(space.Initial)[0]).ToArray();
        Assert.Equal(Math.Pow(0.99, 200), outcomes.Single(outcome => outcome.Target == space.Initial).Probability, 1e-12);
    }

    [Fact]
    public void Expanding_allocates_nothing_per_state()
    {
        const string Flip =
            "(:action x :parameters (?x) :effect (probabilistic 0.5 (p ?x) 0.25 (when (p ?x) (and (not (p ?x)) (q)))))";
        var budget = Budget.Unlimited;
        var space = Read(Task("(p ?x) (q)", Flip, 12, "", "(forall (?x) (p ?x))")).CreateSpace(budget, mergeStates: false);
        var (allocated, charged) = (GC.GetAllocatedBytesForCurrentThread(), budget.ChargedBytes);
        space.ExpandAll();

        // Tables that double have taken twice their final size in all. One object per state would be 24 bytes or more.
        long beyondTables = GC.GetAllocatedBytesForCurrentThread() - allocated - (2 * (budget.ChargedBytes - charged));
        Assert.True(beyondTables < 8 * space.StateCount, $"{beyondTables} bytes for {space.StateCount} states.");
    }

    private static PpddlProblem Read(string text, InputLimits? limits = null) =>
        PpddlProblem.Read([new("t.pddl", text)], limits: limits);

    private static string Task(string predicates, string actions, int objects, string init, string goal) =>
        $"(define (domain d) (:predicates {predicates}) {actions})"
        + $"(define (problem p) (:domain d) (:objects {Sample.Objects(objects)}) (:init {init}) (:goal {goal}))";
}
