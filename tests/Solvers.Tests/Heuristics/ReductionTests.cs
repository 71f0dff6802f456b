using CoGNeRe.Planning.Kinds.Ppddl.States;
using CoGNeRe.Planning.Model;
using CoGNeRe.Solvers.Core;
using CoGNeRe.Solvers.Heuristics.Counters;
using CoGNeRe.Solvers.Heuristics.OperatorCounting;
using CoGNeRe.Solvers.Heuristics.Pdbs;
using CoGNeRe.Solvers.Heuristics.Relaxations;
using CoGNeRe.Solvers.Search;

namespace CoGNeRe.Solvers.Tests;

/// <summary>
/// Each reduction and each family of heuristics by itself, against plain value iteration on the unreduced problem.
/// </summary>
public class ReductionTests
{
    private static readonly CostModel[] Models = [new(500), new(12), CostModel.Risk, new(40, 0.5, [2])];

    [Fact]
    public void Leaving_out_useless_moves_changes_no_value()
    {
        int pruned = 0;
        foreach (var (problem, model, name) in Problems(deliveries: 48, others: 100))
        {
            var (full, reduced) = (Plain(problem), (PpddlSpace)problem.CreateSearchSpace(Budget.Unlimited, mergeStates: true));
            if (reduced.Task.Actions.Length == full.Task.Actions.Length)
                continue;
            pruned++;
            double[] values = Values(full, model);
            var images = States(full).Select(state => reduced.Find(full.Describe(state))).ToList();
            double[] reducedValues = Values(reduced, model);
            foreach (var state in States(full))
                AssertClose(values[state], reducedValues[images[state]], name);
        }
        Assert.True(pruned >= 12, $"Only {pruned} problems had useless moves.");
    }

    [Fact]
    public void Symmetric_states_have_the_value_of_their_image()
    {
        int shrunk = 0;
        foreach (var (problem, model, name) in Problems(deliveries: 36, others: 100))
        {
            var full = Plain(problem);
            if (full.CreateQuotient() is not { } quotient)
                continue;
            double[] values = Values(full, model);
            var images = States(full).Select(quotient.ImageOf).ToList();
            double[] reducedValues = Values(quotient.Space, model);
            foreach (var state in States(full))
                AssertClose(values[state], reducedValues[images[state]], name);
            shrunk += quotient.Space.StateCount < 0.8 * full.StateCount ? 1 : 0;
        }
        Assert.True(shrunk >= 15, $"Only {shrunk} problems had symmetric states.");
    }

    [Theory]
    [InlineData("(:init (heavy a))", "")]
    [InlineData("(:init (= (weight a) 2))", "")]
    [InlineData("(:init)", "(not (broken a))")]
    public void An_object_that_differs_in_one_fact_is_not_interchangeable(string init, string goal)
    {
        var problem = PpddlProblem.Read([new("p", $"""
            (define (domain d) (:predicates (heavy ?x) (done ?x) (broken ?x)) (:functions (weight ?x))
              (:action finish :parameters (?x) :effect (probabilistic 0.5 (done ?x) 0.1 (broken ?x))))
            (define (problem p) (:domain d) (:objects a b c) {init} (:goal (and {goal} (forall (?x) (done ?x)))))
            """)]);
        Assert.Equal([1, 2], Assert.Single(Plain(problem).Prepared.InterchangeableWithin(Budget.Unlimited)));
    }

    [Fact]
    public void An_unfolded_policy_is_optimal_in_the_full_space()
    {
        int unfolded = 0;
        foreach (var (problem, model, name) in Problems(deliveries: 36, others: 0).Where(test => test.Model.CostWeight == 1))
        {
            var space = Plain(problem);
            if (space.CreateQuotient() is not { } quotient)
                continue;
            var search = new BoundSearch(quotient.Space, model, RelaxedHeuristic.Max((PpddlSpace)quotient.Space, model), 0);
            while (!search.IsSolved)
                search.Step();
            var policy = new Planning.Policies.PolicyTable(space);
            var unfolding = new PolicyUnfolding(quotient, search.Values.Greedy, policy);
            unfolding.Restart();
            Assert.True(unfolding.Advance(long.MaxValue));
            var figures = new Planning.Evaluation.PolicyEvaluator(space).Evaluate(policy);
            AssertClose(Values(space, model)[space.Initial], figures.McmpCost + (model.Penalty * figures.Risk), name);
            unfolded++;
        }
        Assert.True(unfolded >= 8, $"Only {unfolded} policies were unfolded.");
    }

    [Fact]
    public void Fourteen_identical_parcels_are_proved_with_a_policy_in_their_own_names()
    {
        string[] parcels = [.. Enumerable.Range(0, 14).Select(i => $"p{i}")];
        var request = new PlanningRequest(PpddlProblem.Read([new("p", $"""
            (define (domain ferry) (:types parcel)
              (:predicates (here ?p - parcel) (aboard ?p - parcel) (there ?p - parcel) (across) (full))
              (:action load :parameters (?p - parcel) :precondition (and (here ?p) (not (across)) (not (full)))
                :effect (and (not (here ?p)) (aboard ?p) (probabilistic 0.5 (full))))
              (:action cross :effect (and (when (across) (not (across))) (when (not (across)) (across))))
              (:action unload :parameters (?p - parcel) :precondition (and (aboard ?p) (across))
                :effect (and (not (aboard ?p)) (there ?p)
                  (when (forall (?q - parcel) (imply (aboard ?q) (= ?p ?q))) (not (full))))))
            (define (problem p) (:domain ferry) (:objects {string.Join(' ', parcels)} - parcel)
              (:init {string.Concat(parcels.Select(p => $"(here {p})"))}) (:goal (forall (?p - parcel) (there ?p))))
            """)])) { Options = new() { Threads = 1 } };
        var result = Planner.Solve(request);

        // Each parcel is loaded and unloaded, and each of the first 13 fills the ferry with 0.5, which costs two more crossings.
        const double Optimum = 28 + 1 + 13;
        Assert.Equal(StopReason.Optimal, result.StopReason);
        Assert.Equal(Optimum, PolicyEvaluation.Of(request, result.Best.Policy).FpCost, 1e-6);
        Assert.InRange(result.Best.Snapshot.Stats.States, 1, 1 << 18);
        var start = new AtomState([.. parcels.Select(p => $"(here {p})")]);
        Assert.Equal(AdviceSource.Policy, new Advisor(request).Advise(result.Best.Policy, start).Source);
    }

    [Fact]
    public void Operator_counting_is_admissible_in_every_state()
    {
        int improved = 0;
        foreach (var (problem, model, name) in Problems(deliveries: 36, others: 120))
        {
            var space = Plain(problem);
            double[] values = Values(space, model);
            List<ulong[]> samples = [.. States(
                space).Where(state => state % (1 + (values.Length / 12)) == 0).Select(state => space.Witness(state).ToArray())];
            var potentials = new PotentialCollection(space.HeuristicTask, model, space.Budget);
            potentials.Improve(samples, new double[samples.Count], work: 50_000_000);
            foreach (var state in States(space))
                AssertBound(potentials.Heuristic?.Of(space.Witness(state)) ?? 0, values[state], name);
            double max = RelaxedHeuristic.MaxWithRetries(space, model).Of(space.Initial);
            improved += potentials.Heuristic?.Of(space.Witness(space.Initial)) > max + 1e-6 ? 1 : 0;
        }
        Assert.True(improved >= 30, $"Operator counting beat h_max in only {improved} problems.");
    }

    [Fact]
    public void The_counter_s_heuristic_is_admissible_and_sees_the_counter_run_out()
    {
        int counters = 0, improved = 0;
        foreach (var (problem, model, name) in Problems(deliveries: 36, others: 0))
        {
            var space = Plain(problem);
            if (space.Counter is not { } counter)
                continue;
            double[] values = Values(space, model), risks = Values(space, CostModel.Risk);
            var patterns = new PatternCollection(space, model, RelaxedHeuristic.MaxWithRetries(space, model));
            var countdown = new CountdownHeuristic(space, counter, model);
            patterns.Begin(5_000_000);
            var blind = patterns.Improve(5_000_000);
            countdown.Improve(patterns, patterns.LastSamples.States, 50_000_000);
            foreach (var state in States(space))
            {
                double bound = countdown.Of(space.Witness(state));
                AssertBound(Math.Min(model.Penalty, Math.Max(bound, blind.Of(state))), values[state], name);
                Assert.True(double.IsFinite(bound) || risks[state] == 1, $"{name}: a false dead end");
            }
            counters++;
            improved += States(space).Any(state => countdown.Of(space.Witness(state)) > blind.Of(state) + 1e-6) ? 1 : 0;
        }
        Assert.InRange(improved, 18, counters);
    }

    [Fact]
    public void The_goal_count_is_admissible_and_proves_a_large_network_hopeless()
    {
        for (int seed = 0; seed < 24; seed++)
        {
            var (space, model) = (Plain(Network(2 + (seed % 5), new(seed))), Models[seed % 4]);
            double[] values = Values(space, model), costs = RelaxedHeuristic.LeastCosts(space.Task, model);
            var count = GoalCountHeuristic.TryBuild(space.Task, costs, model.Penalty, 10_000_000, space.Budget);
            foreach (var state in States(space))
                AssertBound(count.Of(space.Witness(state)), values[state], $"network {seed}");
        }
        var large = Plain(Network(80, new(1))).Task;
        var hopeless =
            GoalCountHeuristic.TryBuild(large, RelaxedHeuristic.LeastCosts(large, new(500)), 500, 100_000_000, Budget.Unlimited);
        Assert.Equal(500, hopeless.Of(large.Initial));

        static PpddlProblem Network(int size, Random random) => PpddlProblem.Read([new("network", $"""
            (define (domain d) (:predicates (up ?x) (feeds ?x ?y))
              (:action mend :parameters (?x) :effect (and (probabilistic 0.{random.Next(5, 10)} (up ?x))
                (forall (?y) (and (when (not (= ?x ?y)) (probabilistic 0.{random.Next(1, 4)} (not (up ?y))))
                  (when (feeds ?x ?y) (probabilistic 0.5 {(random.Next(2) == 0 && size > 2 ? "(up ?y)" : "(not (up ?y))")})))))))
            (define (problem p) (:domain d) (:objects {string.Join(' ', Enumerable.Range(0, size).Select(i => $"m{i}"))})
              (:init (feeds m0 m1)) (:goal (forall (?x) (up ?x))))
            """)]);
    }

    [Fact]
    public void The_guide_leaves_out_a_large_schema_only_where_it_can()
    {
        var space = Plain(PpddlProblem.Read([new("p", $"""
            (define (domain d) (:predicates (ready) (stuck) (done) (noted ?a ?b))
              (:action finish :precondition (ready) :effect (done))
              (:action slip :effect (and (not (ready)) (stuck)))
              (:action recover :parameters (?a ?b) :precondition (stuck) :effect (and (ready) (noted ?a ?b))))
            (define (problem p) (:domain d) (:objects {string.Join(' ', Enumerable.Range(0, 70).Select(i => $"o{i}"))})
              (:init (ready)) (:goal (done)))
            """)]));
        var guide = TieredGuide.For(space);
        Assert.Equal(1, guide.Of(space.Initial));
        long small = guide.WorkPerCall;
        Assert.Equal(2, guide.Of(space.Find(new AtomState(["(stuck)"]))));
        Assert.True(small < guide.WorkPerCall);
    }

    [Fact]
    public void The_solver_finds_the_exhaustive_optimum_with_every_reduction_in_use()
    {
        for (int seed = 100; seed < 130; seed++)
        {
            var problem = RandomDelivery.Read(seed);
            var space = Plain(problem);
            var request = new PlanningRequest(problem) { Options = new() { Threads = 1 } };
            var best = Planner.Solve(request).Best;
            Assert.Equal(0, best.Snapshot.Gap.Value, 1e-6);
            AssertClose(Values(space, new(500))[space.Initial], PolicyEvaluation.Of(request, best.Policy).FpCost, $"seed {seed}");
        }
    }

    private static IEnumerable<(PpddlProblem Problem, CostModel Model, string Name)> Problems(int deliveries, int others) =>
        Enumerable.Range(0, deliveries).Select(seed => (RandomDelivery.Read(seed), Models[seed % 4], $"delivery {seed}"))
            .Concat(Enumerable.Range(0, others).Select(seed =>
                (new RandomPpddl(seed, derives: seed % 5 == 0).Read(), Models[seed % 4], $"random {seed}")));

    private static PpddlSpace Plain(PpddlProblem problem) =>
        (PpddlSpace)problem.CreateSpace(Budget.Unlimited, mergeStates: false);

    private static double[] Values(StateSpace space, CostModel model) =>
        ExhaustiveValues.Of(space, model.Penalty, choice => model.Of(space, choice));

    private static IEnumerable<StateId> States(StateSpace space) =>
        Enumerable.Range(0, space.StateCount).Select(id => new StateId(id));

    private static void AssertClose(double expected, double found, string name) =>
        Assert.True(Math.Abs(expected - found) <= 1e-6 * Math.Max(1, expected), $"{name}: {found} is not {expected}");

    private static void AssertBound(double bound, double value, string name) =>
        Assert.True(bound >= 0 && bound <= value + 1e-8, $"{name}: {bound} > {value}");
}
