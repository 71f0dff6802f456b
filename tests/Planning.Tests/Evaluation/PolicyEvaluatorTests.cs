using CoGNeRe.Planning.Evaluation;
using CoGNeRe.Planning.Model;
using CoGNeRe.Planning.Policies;

namespace CoGNeRe.Planning.Tests.Evaluation;

public class PolicyEvaluatorTests
{
    [Fact]
    public void Partial_improper_and_mixed_policies_get_the_figures_of_exact_elimination()
    {
        for (int seed = 0; seed < 2000; seed++)
        {
            var problem = SmallProblem.Random(seed, mostStates: 12);
            var space = problem.Build().CreateSpace(Budget.Unlimited, mergeStates: false).ExpandAll();
            var policy = RandomPolicy(space, new(seed));
            var evaluator = new PolicyEvaluator(space);

            var figures = evaluator.Evaluate(policy);

            var expected = Oracle.Evaluate(problem, evaluator.Freeze(policy));
            Close.To(expected.Goal, figures.GoalProbability, $"goal, seed {seed}", 1e-12);
            Close.To(expected.DeadEnd, figures.DeadEndProbability, $"dead end, seed {seed}", 1e-12);
            Close.To(expected.Replan, figures.ReplanProbability, $"replan, seed {seed}", 1e-12);
            Close.To(expected.Replan, evaluator.OpenStates.Sum(open => open.Probability), $"open states, seed {seed}", 1e-12);
            Close.To(expected.Cost, figures.McmpCost, $"cost, seed {seed}", 1e-11);
            Close.To(expected.Energy, figures.Resources.GetValueOrDefault(SmallProblem.Resource), $"energy, seed {seed}", 1e-11);
        }
    }

    [Fact]
    public void Cost_stops_at_the_entry_to_a_loop_that_is_never_left()
    {
        var builder = new ExplicitProblemBuilder().AddGoal("goal")
            .AddAction("start", "go", 3, [("goal", 0.75), ("a", 0.25)])
            .AddAction("a", "there", 100, [("b", 1)])
            .AddAction("b", "back", 100, [("a", 1)]);

        var figures = FirstChoices(builder.Build("start"));

        Assert.Equal((0.75, 0.25, 0.0, 3.0),
            (figures.GoalProbability, figures.DeadEndProbability, figures.ReplanProbability, figures.McmpCost));
    }

    [Fact]
    public void A_fair_walk_of_100000_steps_takes_the_square_of_its_length()
    {
        const int Length = 100_000;
        var builder = new ExplicitProblemBuilder().AddGoal($"{Length}").AddAction("0", "step", 1, [("1", 1)]);
        for (int i = 1; i < Length; i++)
            builder.AddAction($"{i}", "step", 1, [($"{i - 1}", 0.5), ($"{i + 1}", 0.5)]);

        Close.To((double)Length * Length, FirstChoices(builder.Build("0")).McmpCost, "steps", 1e-9);
    }

    [Theory]
    [InlineData(0.01)]
    [InlineData(1e-4)]
    [InlineData(1e-10)]
    public void A_tangled_component_that_is_left_at_a_fixed_rate_costs_the_inverse_of_that_rate(double rate)
    {
        // Elimination fills this in. Sweeps end in a geometric series, except at the last rate, where rounding hides its ratio.
        const int Size = 1200;
        var random = new Random(1);
        var builder = new ExplicitProblemBuilder().AddGoal("goal");
        for (int i = 0; i < Size; i++)
        {
            double onward = (1 - rate) / 3;
            builder.AddAction($"{i}", "step", 1, [
                ($"{(i + 1) % Size}", onward), ($"{random.Next(Size)}", onward), ($"{random.Next(Size)}", onward),
                ("goal", rate / 4), ("pit", 3 * rate / 4)]);
        }

        var figures = FirstChoices(builder.Build("0"));

        Close.To(1 / rate, figures.McmpCost, "steps", 1e-11);
        Close.To(0.25, figures.GoalProbability, "goal", 1e-11);
    }

    [Theory]
    [InlineData(2, 60)]
    [InlineData(3, 14)]
    public void A_fair_walk_on_a_lattice_has_the_visits_and_values_of_its_one_coordinate(int dimensions, int side)
    {
        // It ends past either end of the first axis. The other axes wrap round, so a step along them only takes time.
        var chain = new AbsorbingChain(Budget.Unlimited);
        int count = (int)Math.Pow(side, dimensions);
        for (int node = 0; node < count; node++)
        {
            for (int stride = 1; stride < count; stride *= side)
            {
                int at = node / stride % side;
                foreach (int to in new[] { at - 1, at + 1 }.Where(to => stride > 1 || (to >= 0 && to < side)))
                    chain.AddStep(node + ((((to + side) % side) - at) * stride), 0.5 / dimensions);
            }
            chain.EndNode(node % side == 0 || node % side == side - 1 ? 0.5 / dimensions : 0);
        }
        chain.Decompose();
        double[] steps = [.. Enumerable.Repeat(1.0, count)], visits = new double[count];
        visits[3] = 1;

        chain.Values(steps, 0);
        chain.Visits(visits);

        double Expected(int node) => dimensions * ((node % side) + 1) * (side - (node % side));
        Assert.All(steps.Index(), value => Close.To(Expected(value.Index), value.Item, "steps", 1e-11));
        Close.To(Expected(3), visits.Sum(), "visits", 1e-11);
    }

    [Theory]
    [InlineData(0.02)]
    [InlineData(1e-3)]
    public void Sweeps_agree_with_elimination_on_two_tangles_that_are_rarely_crossed_or_left(double rate)
    {
        const int Half = 200;
        var (random, budget) = (new Random(1), Budget.Unlimited);
        var chain = new AbsorbingChain(budget);
        for (int node = 0; node < 2 * Half; node++)
        {
            int first = node / Half * Half;
            chain.AddStep(first + ((node + 1) % Half), 0.3);
            chain.AddStep(first + random.Next(Half), 0.3);
            chain.AddStep((node + Half) % (2 * Half), rate * random.NextDouble());
            chain.EndNode(first == 0 ? 0 : rate * random.NextDouble() / 10);
        }
        chain.Decompose();
        var (rows, elimination) = (new ComponentRows(budget), new Elimination(budget));
        rows.Reset([.. Enumerable.Range(0, 2 * Half)]);
        rows.Load(chain);
        elimination.TryFactorise(rows.Steps, rows.Exit, long.MaxValue);
        foreach (bool forward in new[] { false, true })
        {
            double[] vector = [.. Enumerable.Range(0, 2 * Half).Select(node => node < Half ? random.NextDouble() : 0)];
            var sweeps = new Sweeps(rows, budget);
            sweeps.Start(vector, forward);

            // Following all but 1e-16 of the probability would take some forty times as many.
            Assert.True(sweeps.TryFinish(40 / rate));

            if (forward)
                elimination.Visits(vector);
            else
                elimination.Values(vector);
            Assert.All(vector.Zip(sweeps.Result.ToArray()), pair => Close.To(pair.First, pair.Second, $"{forward}", 1e-9));
        }
    }

    private static PolicyFigures FirstChoices(Problem problem)
    {
        var space = problem.CreateSpace(Budget.Unlimited, mergeStates: false).ExpandAll();
        var policy = new PolicyTable(space);
        foreach (var choice in new ChoiceRange(0, space.ChoiceCount))
            policy[space.Source(choice)] = choice;
        return new PolicyEvaluator(space).Evaluate(policy);
    }

    private static PolicyTable RandomPolicy(StateSpace space, Random random)
    {
        var policy = new PolicyTable(space);
        for (var state = new StateId(0); state < space.StateCount; state = new(state + 1))
        {
            var choices = space.Choices(state);
            int kind = random.Next(12);
            if (kind == 0 || choices.Count == 0)
                continue;
            Decision chosen = choices[random.Next(choices.Count)];
            if (kind <= 2)
                policy.Mix(state, [new(chosen, 0.3), new(kind == 1 ? Decision.GiveUp : choices[0], 0.7)]);
            else
                policy[state] = kind == 3 ? Decision.GiveUp : chosen;
        }
        return policy;
    }
}
