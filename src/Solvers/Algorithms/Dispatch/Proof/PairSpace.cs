using CoGNeRe.Planning.Evaluation;
using CoGNeRe.Planning.Graphs;
using CoGNeRe.Planning.Kinds.Fleets;
using CoGNeRe.Planning.Kinds.Maps;

namespace CoGNeRe.Solvers.Algorithms.Dispatch.Proof;

/// <summary>A choice, repeated until it leaves its state.</summary>
/// <param name="Choice">The choice.</param>
/// <param name="Cost">The expected cost of all its attempts.</param>
/// <param name="Loads">Their loads.</param>
/// <param name="Outcomes">Where it then leads.</param>
internal sealed record Step(ChoiceId Choice, double Cost, Load[] Loads, Outcome[] Outcomes);

/// <summary>The whole state space of one robot and one mission, for a pair whose policies branch on what they find.</summary>
internal sealed class PairSpace
{
    /// <summary>A step with its arrays.</summary>
    private const int BytesPerStep = 150;

    private readonly Step[][] steps;
    private readonly StrongComponents components;
    private readonly HashSet<int> recurrent = [];

    private PairSpace(FleetProblem fleet, MapSpace space, int robot, int mission)
    {
        (Space, Robot, Mission) = (space, robot, mission);
        space.Budget.Charge(BytesPerStep * (long)space.ChoiceCount);
        var (graph, sum) = (new SparseRows(space.Budget), new LoadSum(fleet.Shared.Count));
        steps = new Step[space.StateCount][];
        foreach (var state in States)
        {
            space.Budget.CheckEvery(state);
            var choices = space.Choices(state);
            steps[state] = [.. Enumerable.Range(0, choices.Count).Select(offset => StepOf(choices[offset]))];
            foreach (var outcome in steps[state].SelectMany(step => step.Outcomes))
                graph.Add(outcome.Target, 1);
            graph.EndRow();
        }
        components = new(space.Budget);
        components.Find(graph.Starts, graph.AllColumns);
        foreach (var state in States)
        {
            if (Array.Exists(steps[state], step => step.Outcomes.Count(outcome => GoesOn(outcome.Target)) > 1
                && Array.Exists(step.Outcomes, outcome => CanReturn(outcome.Target, state))))
            {
                recurrent.Add(components.ComponentOf(state));
            }
        }

        bool GoesOn(StateId state) => space.IsGoal(state) || space.HasChoices(state);

        Step StepOf(ChoiceId choice)
        {
            double attempts = 1 / space.LeaveProbability(choice);
            fleet.Evaluator.AddLoads(space, choice, attempts, sum);
            var onward = space.Outcomes(choice).ToArray().Where(outcome => outcome.Target != space.Source(choice));
            return new(choice, attempts * space.Cost(choice), sum.Take(),
                [.. onward.Select(outcome => outcome with { Probability = attempts * outcome.Probability })]);
        }
    }

    public MapSpace Space { get; }

    public int Robot { get; }

    public int Mission { get; }

    public IEnumerable<StateId> States => Enumerable.Range(0, Space.StateCount).Select(index => new StateId(index));

    /// <summary>Whether <see cref="MayRecur"/> holds anywhere.</summary>
    public bool HasRecurrence => recurrent.Count > 0;

    public Step[] this[StateId state] => steps[state];

    /// <summary>Null if the space has more than <paramref name="mostChoices"/>, or is not that of the true robot.</summary>
    public static PairSpace? TryExpand(FleetProblem fleet, int robot, int mission, long mostChoices, Budget budget)
    {
        var problem = fleet.MissionOf(robot, mission);
        if (!problem.IsExact)
            return null;
        var space = new MapSpace(problem.Mission, budget);
        for (int state = 0; state < space.StateCount; state++)
        {
            if (space.Choices(new(state)).End > mostChoices)
                return null;
        }
        return new(fleet, space, robot, mission);
    }

    /// <summary>For a state that follows <paramref name="earlier"/>, whether some policy can get back there.</summary>
    public bool CanReturn(StateId state, StateId earlier) => components.ComponentOf(state) == components.ComponentOf(earlier);

    /// <summary>
    /// Whether a sensible policy may come back to a state. It can leave a cycle only where a choice has two outcomes that both go
    /// on, as when a retry drains the battery and sends the robot back to charge. Any other cycle lasts until it is stranded.
    /// </summary>
    public bool MayRecur(StateId state) => recurrent.Contains(components.ComponentOf(state));

    /// <summary>The rules of the policy that makes these decisions, and gives up everywhere else.</summary>
    public Policy RulesOf(IReadOnlyDictionary<StateId, Decision> decisions)
    {
        var table = new PolicyTable(Space);
        foreach (var state in States)
            table[state] = decisions.GetValueOrDefault(state, Decision.GiveUp);
        var evaluator = new PolicyEvaluator(Space);
        evaluator.Evaluate(table);
        return new(evaluator.Freeze(table).Rules);
    }
}
