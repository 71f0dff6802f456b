using CoGNeRe.Planning.Kinds.Fleets;
using CoGNeRe.Planning.Model;
using CoGNeRe.Solvers.Algorithms.Dispatch.Masters;
using CoGNeRe.Solvers.Lp;

namespace CoGNeRe.Benchmarks.Dispatch;

/// <summary>
/// A whole wave as one MIP, with HiGHS's own settings. Each robot has a flow over the moves, which loses what failures strand and
/// ends at the goal of the mission that it takes. A 0-1 column for each move lets the flow leave a node by one way only. It is
/// for missions that have one goal and no stops.
/// </summary>
internal static class CompactMip
{
    public static MipWatch Solve(FleetProblem fleet, double penalty, double gap, double seconds)
    {
        var budget = new Budget(seconds, long.MaxValue, CancellationToken.None);
        using var mip = new MixedIntegerProgram(budget, new()) { KeepsDefaults = true };
        var rows = new MasterRows(fleet, mip.Model, penalty, baseLoad: 0);
        rows.AddQueues([.. fleet.Shared.Select(_ => 2 * fleet.Robots.Count)]);
        for (int robot = 0; robot < fleet.Robots.Count; robot++)
            AddRobot(fleet, robot, penalty, mip, rows);
        var watch = new MipWatch(budget, gap);
        watch.Run(mip, ones: null);
        return watch;
    }

    private static void AddRobot(FleetProblem fleet, int robot, double penalty, MixedIntegerProgram mip, MasterRows rows)
    {
        var (model, moves) = (mip.Model, fleet.Robots[robot].Moves);
        int[] balance = [.. moves.Graph.Nodes.Select(_ => model.AddRow(0, 0))];
        int[] oneWayOut = [.. moves.Graph.Nodes.Select(_ => model.AddRow(double.NegativeInfinity, 1))];
        for (int index = 0; index < moves.Count; index++)
        {
            var move = moves[index];
            if (move.Arrival == 0)
                continue;
            Load[] loads = [.. fleet.EntriesOf(index).ToArray().Select(entry => new Load(entry, 1))];
            rows.AddLoads(loads, loads);
            model.AddEntry(balance[move.To], -move.Arrival / (1 - move.Retry));
            EndFlowAndStartSwitch(move.From, (move.Seconds + (move.Failure * penalty)) / (1 - move.Retry));
            mip.RequireWhole(model.EndColumn(0, upper: 1));
        }
        foreach (var (index, mission) in fleet.Missions.Index())
        {
            EndFlowAndStartSwitch(mission.Goals[0], 0);
            rows.AddPair(robot, index);
            model.AddEntry(balance[fleet.Robots[robot].Place], -1);
            mip.RequireWhole(model.EndColumn(0, upper: 1));
        }

        void EndFlowAndStartSwitch(int node, double cost)
        {
            int link = model.AddRow(double.NegativeInfinity, 0);
            model.AddEntry(balance[node], 1);
            model.AddEntry(link, 1);
            model.EndColumn(cost);
            model.AddEntry(link, -1);
            model.AddEntry(oneWayOut[node], 1);
        }
    }
}
