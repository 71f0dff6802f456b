using CoGNeRe.Planning.Evaluation;
using CoGNeRe.Planning.Graphs;
using CoGNeRe.Planning.Kinds.Fleets;
using CoGNeRe.Planning.Kinds.Maps;
using CoGNeRe.Solvers.Algorithms.Dispatch.Masters;
using CoGNeRe.Solvers.Algorithms.Dispatch.Pricing;
using CoGNeRe.Solvers.Lp;

namespace CoGNeRe.Solvers.Algorithms.Dispatch.Proof;

/// <summary>
/// Every deterministic policy of one robot for one mission, as part of a MIP. Each state has a flow for each choice and for giving
/// up, and a 0-1 column for each of those lets only one of them be positive. It is for the pairs whose policies branch on what
/// they find, which are too many to list, and it suits small spaces only.
/// </summary>
internal sealed class PolicyFlows
{
    private readonly FleetProblem fleet;
    private readonly MapSpace space;
    private readonly int robot, mission;
    private readonly List<(StateId State, Decision Decision, int Column)> switches = [];
    private int taken;

    private PolicyFlows(FleetProblem fleet, MapSpace space, int robot, int mission) =>
        (this.fleet, this.space, this.robot, this.mission) = (fleet, space, robot, mission);

    public int ChoiceCount => space.ChoiceCount;

    private IEnumerable<StateId> OpenStates =>
        Enumerable.Range(0, space.StateCount).Select(index => new StateId(index)).Where(state => !space.IsGoal(state));

    /// <summary>Null if the space has more than <paramref name="mostChoices"/>, or leaves out some of the robot's policies.</summary>
    public static PolicyFlows? TryCreate(FleetProblem fleet, int robot, int mission, int mostChoices, Budget budget)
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

    public void AddTo(MixedIntegerProgram mip, MasterRows rows, double penalty)
    {
        var model = mip.Model;
        var balance = OpenStates.ToDictionary(state => state, _ => model.AddRow(0, 0));
        rows.AddPair(robot, mission);
        if (balance.TryGetValue(space.Initial, out int source))
            model.AddEntry(source, -1);
        taken = mip.RequireWhole(model.EndColumn(0, upper: 1));
        bool[] mayRecur = FindRecurrentStates();
        switches.Clear();
        foreach (var (state, row) in balance)
        {
            int onlyOne = model.AddRow(double.NegativeInfinity, 1);
            model.AddEntry(row, 1);
            End(Decision.GiveUp, penalty, most: 1);
            foreach (var choice in space.Choices(state))
            {
                // The flow counts the times that the choice leaves the state.
                double attempts = 1 / space.LeaveProbability(choice), cost = attempts * space.Cost(choice);
                model.AddEntry(row, 1);
                foreach (var (target, probability) in space.Outcomes(choice))
                {
                    if (target != state && balance.TryGetValue(target, out int next))
                        model.AddEntry(next, -attempts * probability);
                }
                var sum = new LoadSum(fleet.Shared.Count);
                fleet.Evaluator.AddLoads(space, choice, attempts, sum);
                var loads = sum.Take();
                rows.AddLoads(loads, loads);
                // A policy that is worth having costs less than the penalty, and so does its use of any one choice.
                End(choice, cost, mayRecur[state] ? penalty / cost : 1);
            }

            void End(Decision decision, double cost, double most)
            {
                // Without a limit on the flow there is nothing for a switch to multiply. Leaving it out only relaxes the MIP.
                int link = model.AddRow(double.NegativeInfinity, double.IsFinite(most) ? 0 : double.PositiveInfinity);
                model.AddEntry(link, 1);
                model.EndColumn(cost);
                model.AddEntry(link, double.IsFinite(most) ? -most : -1);
                model.AddEntry(onlyOne, 1);
                switches.Add((state, decision, mip.RequireWhole(model.EndColumn(0, upper: 1))));
            }
        }
    }

    /// <summary>The policy that a solution of the MIP gives this pair, or null if it does not use the pair.</summary>
    public Column? Read(ReadOnlySpan<double> values, SolveOptions options)
    {
        if (values[taken] < 0.5)
            return null;
        var table = new PolicyTable(space);
        foreach (var state in OpenStates)
            table[state] = Decision.GiveUp;
        foreach (var (state, decision, column) in switches)
            table[state] = values[column] > 0.5 ? decision : table[state];
        var evaluator = new PolicyEvaluator(space);
        evaluator.Evaluate(table);
        return Column.Of(fleet, robot, mission, new(evaluator.Freeze(table).Rules), options, space.Budget);
    }

    /// <summary>
    /// The states that a sensible policy may come back to. It can leave a cycle only where a choice has two outcomes that both go on,
    /// as when a retry drains the battery and sends the robot back to charge. Any other cycle lasts until the robot is stranded.
    /// </summary>
    private bool[] FindRecurrentStates()
    {
        var graph = new SparseRows(space.Budget);
        var forks = new List<(int From, int To)>();
        for (var state = new StateId(0); state < space.StateCount; state = new(state + 1))
        {
            foreach (var choice in space.Choices(state))
            {
                var onward = space.Outcomes(choice).ToArray().Select(outcome => outcome.Target)
                    .Where(target => target != state && (space.IsGoal(target) || space.HasChoices(target))).ToList();
                onward.ForEach(target => graph.Add(target, 1));
                if (onward.Count > 1)
                    forks.AddRange(onward.Select(target => (state.Index, target.Index)));
            }
            graph.EndRow();
        }
        var components = new StrongComponents(space.Budget);
        components.Find(graph.Starts, graph.AllColumns);
        var recurrent = forks.Where(fork => components.ComponentOf(fork.From) == components.ComponentOf(fork.To))
            .Select(fork => components.ComponentOf(fork.From)).ToHashSet();
        return [.. Enumerable.Range(0, space.StateCount).Select(state => recurrent.Contains(components.ComponentOf(state)))];
    }
}
