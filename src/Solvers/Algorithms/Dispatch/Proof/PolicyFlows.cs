using CoGNeRe.Solvers.Algorithms.Dispatch.Masters;
using CoGNeRe.Solvers.Lp;

namespace CoGNeRe.Solvers.Algorithms.Dispatch.Proof;

/// <summary>
/// Every deterministic policy of one robot for one mission, as part of a MIP. Each state has a flow for each step and for giving
/// up, and a 0-1 column for each of those lets only one of them be positive. It is for pairs whose policies are too many to list.
/// </summary>
internal sealed class PolicyFlows
{
    private readonly List<(StateId State, Decision Decision, int Column)> switches = [];
    private readonly int taken;

    public PolicyFlows(PairSpace pair, MixedIntegerProgram mip, MasterRows rows, double penalty)
    {
        Pair = pair;
        var model = mip.Model;
        var balance = pair.States.Where(state => !pair.Space.IsGoal(state)).ToDictionary(state => state, _ => model.AddRow(0, 0));
        rows.AddPair(pair.Robot, pair.Mission);
        if (balance.TryGetValue(pair.Space.Initial, out int source))
            model.AddEntry(source, -1);
        taken = mip.RequireWhole(model.EndColumn(0, upper: 1));
        foreach (var (state, row) in balance)
        {
            int onlyOne = model.AddRow(double.NegativeInfinity, 1);
            model.AddEntry(row, 1);
            End(Decision.GiveUp, penalty, most: 1);
            foreach (var (choice, cost, loads, outcomes) in pair[state])
            {
                model.AddEntry(row, 1);
                foreach (var (target, probability) in outcomes.Where(outcome => balance.ContainsKey(outcome.Target)))
                    model.AddEntry(balance[target], -probability);
                rows.AddLoads(loads, loads);
                // A policy that is worth having costs less than the penalty, and so does its use of any one step.
                End(choice, cost, pair.MayRecur(state) ? penalty / cost : 1);
            }

            void End(Decision decision, double cost, double most)
            {
                // Without a limit on the flow there is nothing for a switch to multiply. Leaving it free only relaxes the MIP.
                int link = model.AddRow(double.NegativeInfinity, double.IsFinite(most) ? 0 : double.PositiveInfinity);
                model.AddEntry(link, 1);
                model.EndColumn(cost);
                model.AddEntry(link, double.IsFinite(most) ? -most : -1);
                model.AddEntry(onlyOne, 1);
                switches.Add((state, decision, mip.RequireWhole(model.EndColumn(0, upper: 1))));
            }
        }
    }

    public PairSpace Pair { get; }

    /// <summary>The policy that a solution of the MIP gives this pair, or null if it does not use the pair.</summary>
    public Policy? Read(ReadOnlySpan<double> values)
    {
        if (values[taken] < 0.5)
            return null;
        var decisions = new Dictionary<StateId, Decision>();
        foreach (var (state, decision, column) in switches)
        {
            if (values[column] > 0.5)
                decisions[state] = decision;
        }
        return Pair.RulesOf(decisions);
    }
}
