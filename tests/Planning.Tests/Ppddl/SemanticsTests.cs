using CoGNeRe.Planning.Model;

namespace CoGNeRe.Planning.Tests.Ppddl;

public class SemanticsTests
{
    private const int Seeds = 250;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Random_problems_have_the_choices_that_a_direct_interpreter_gives(bool derives)
    {
        int compared = 0;
        for (int seed = 0; seed < Seeds; seed++)
        {
            var oracle = new RandomPpddl(seed, derives);
            var space = oracle.Read().CreateSpace(Budget.Unlimited, mergeStates: false);
            var initial = oracle.InitialStates();
            if (space.StartsByChance)
                AssertOutcomes(space, space.Choices(space.Initial)[0], initial);
            else
                Assert.Equal(space.Initial, space.Find(RandomPpddl.Describe(initial.Keys.Single())));
            foreach (int state in Reachable(oracle).Take(40))
                compared += AssertChoices(oracle, space, state);
        }
        Assert.True(compared > 20 * Seeds, $"Only {compared} choices were compared.");
    }

    [Fact]
    public void Merging_keeps_every_value_and_a_state_matches_the_largest_form_that_it_contains()
    {
        int shrunk = 0;
        for (int seed = 0; seed < Seeds; seed++)
        {
            var problem = new RandomPpddl(seed).Read();
            var (full, merged) = (problem.CreateSpace(Budget.Unlimited, false), problem.CreateSpace(Budget.Unlimited, true));
            double[] values = ExhaustiveValues.Of(full, 50), mergedValues = ExhaustiveValues.Of(merged, 50);
            var forms = States(merged).Select(state => AtomsOf(merged, state)).ToList();
            foreach (var state in States(full))
            {
                var form = merged.Find(full.Describe(state));
                Assert.Equal(values[state], mergedValues[form], 1e-8);
                Assert.Equal(form, merged.Find(merged.Describe(form)));
                Assert.Equal(AtomsOf(merged, form), forms.Where(AtomsOf(full, state).IsSupersetOf).MaxBy(atoms => atoms.Count));
            }
            shrunk += merged.StateCount < full.StateCount ? 1 : 0;
        }
        Assert.True(shrunk > Seeds / 20, $"Only {shrunk} problems had states to merge.");
    }

    private static IEnumerable<StateId> States(StateSpace space) =>
        Enumerable.Range(0, space.StateCount).Skip(space.StartsByChance ? 1 : 0).Select(id => new StateId(id))
            .Where(s => !space.IsGoal(s));

    private static HashSet<string> AtomsOf(StateSpace space, StateId state) => [.. ((AtomState)space.Describe(state)).Atoms];

    private static IEnumerable<int> Reachable(RandomPpddl oracle)
    {
        HashSet<int> seen = [.. oracle.InitialStates().Keys];
        for (var pending = new Stack<int>(seen); pending.TryPop(out int state);)
        {
            yield return state;
            foreach (int next in oracle.Actions(state).SelectMany(action => action.Successors.Keys).Where(seen.Add))
                pending.Push(next);
        }
    }

    private static int AssertChoices(RandomPpddl oracle, StateSpace space, int state)
    {
        var id = space.Find(RandomPpddl.Describe(state));
        Assert.Equal(oracle.IsGoal(state), space.IsGoal(id));
        if (space.IsGoal(id))
            return 0;
        Dictionary<string, ChoiceId> choices = [];
        foreach (var choice in space.Choices(id))
            choices.Add(space.ActionName(space.Action(choice)), choice);
        var actions = oracle.Actions(state).ToList();
        foreach (var (name, cost, energy, successors) in actions)
        {
            bool isIdle = successors.Keys.All(next => next == state);
            Assert.Equal(isIdle, space.IsIdleAction(id, name));
            Assert.Equal(!isIdle, choices.Remove(name, out var choice));
            if (isIdle)
                continue;
            Assert.Equal(cost, space.Cost(choice), 1e-9);
            Assert.Equal(energy, space.ResourceUse(choice).ToArray().Sum(), 1e-9);
            AssertOutcomes(space, choice, successors);
        }
        Assert.Empty(choices);
        foreach (string name in ((string[])["(act0)", "(act1 a)", "(act2 b c)"]).Except(actions.Select(action => action.Name)))
            Assert.False(space.IsIdleAction(id, name));
        return actions.Count;
    }

    private static void AssertOutcomes(StateSpace space, ChoiceId choice, Dictionary<int, double> expected)
    {
        var outcomes = space.Outcomes(choice).ToArray().ToDictionary(outcome => outcome.Target, outcome => outcome.Probability);
        Assert.Equal(expected.Count, outcomes.Count);
        foreach (var (state, probability) in expected)
            Assert.Equal(probability, outcomes[space.Find(RandomPpddl.Describe(state))], 1e-12);
    }
}
