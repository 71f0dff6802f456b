using CoGNeRe.Planning.Kinds.Fleets;
using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Planning.Kinds.Maps.Network;
using CoGNeRe.Planning.Model;
using CoGNeRe.Solvers.Algorithms.Dispatch.Masters;
using CoGNeRe.Solvers.Algorithms.Dispatch.Pricing;
using CoGNeRe.Solvers.Algorithms.Dispatch.Results;
using CoGNeRe.Solvers.Lp;

namespace CoGNeRe.Benchmarks.Dispatch;

/// <summary>
/// Two ways to dispatch without planning the routes: every robot takes its quickest path, blind to risk and to the others. It is
/// for missions that have one goal and no stops.
/// </summary>
internal sealed class ShortestPaths
{
    /// <summary>Every path of a wave of 50. With all 40,000 of a wave of 200, HiGHS finds nothing in the time.</summary>
    private const int MostPathsInMip = 2500;

    private readonly FleetProblem fleet;
    private readonly double penalty;

    /// <summary>For each mission, every robot's path, the quickest first.</summary>
    private readonly List<Column>[] paths;

    public ShortestPaths(FleetProblem fleet, double penalty)
    {
        (this.fleet, this.penalty) = (fleet, penalty);
        var trees = fleet.Robots.Select(robot => Search(robot.Moves, robot.Place)).ToList();
        paths =
        [
            .. fleet.Missions.Select((mission, index) => Enumerable.Range(0, trees.Count)
                .OrderBy(robot => trees[robot][mission.Goals[0]].Seconds)
                .Select(robot => PathTo(mission.Goals[0], robot, index, trees[robot])).ToList()),
        ];
    }

    /// <summary>Gives each mission in turn to the nearest free robot whose path has room.</summary>
    public WorkingAssignment NearestFreeRobot()
    {
        var assignment = new WorkingAssignment(fleet, penalty);
        foreach (var path in paths.SelectMany(ofMission => ofMission))
            assignment.TryAdd(path);
        return assignment;
    }

    /// <summary>
    /// The best assignment by the fleet's own objective that HiGHS finds in the time, among the paths of least reduced cost. No
    /// assignment on shortest paths costs less than the bound, which is the optimum of the LP over all of them.
    /// </summary>
    public (WorkingAssignment Assignment, double Bound) BestAssignment(double seconds)
    {
        using var lp = new LinearProgram(Budget.Unlimited, new());
        var relaxed = AddPaths(lp, paths.SelectMany(ofMission => ofMission));
        if (lp.Solve(Simplex.Dual) != LpStatus.Optimal)
            throw new InvalidOperationException("HiGHS failed on the assignment's LP.");
        var nearest = NearestFreeRobot();
        var promising = relaxed.Keys.OrderBy(path => lp.ReducedCosts[relaxed[path]]).Take(MostPathsInMip);

        var budget = new Budget(seconds, long.MaxValue, CancellationToken.None);
        using var mip = new MixedIntegerProgram(budget, new()) { KeepsDefaults = true };
        var columns = AddPaths(mip.Model, promising.Union(nearest.Columns));
        foreach (int column in columns.Values)
            mip.RequireWhole(column);
        var watch = new MipWatch(budget, enough: 1e-3);
        watch.Run(mip, [.. nearest.Columns.Select(path => columns[path])]);
        var best = new WorkingAssignment(fleet, penalty);
        foreach (var (path, _) in columns.Where(column => watch.Values?[column.Value] > 0.5))
            best.TryAdd(path);
        return (best.Cost < nearest.Cost ? best : nearest, lp.Objective);
    }

    private Dictionary<Column, int> AddPaths(LinearProgram program, IEnumerable<Column> some)
    {
        var rows = new MasterRows(fleet, program, penalty, baseLoad: 0);
        rows.AddQueues([.. fleet.Shared.Select(_ => fleet.Robots.Count)]);
        return some.ToDictionary(path => path, path => rows.Add(path, path.Loads, upper: 1));
    }

    private static (double Seconds, int Move)[] Search(MoveTable moves, int start)
    {
        var reached = new (double Seconds, int Move)[moves.Graph.Nodes.Count];
        Array.Fill(reached, (double.PositiveInfinity, Topology.None));
        var queue = new PriorityQueue<(int Node, int Move), double>([((start, Topology.None), 0)]);
        while (queue.TryDequeue(out var at, out double seconds))
        {
            if (double.IsFinite(reached[at.Node].Seconds))
                continue;
            reached[at.Node] = (seconds, at.Move);
            for (var (move, end) = moves.From(at.Node); move < end; move++)
            {
                if (moves[move].Arrival > 0)
                    queue.Enqueue((moves[move].To, move), seconds + moves[move].Seconds);
            }
        }
        return reached;
    }

    private Column PathTo(int goal, int robot, int mission, (double Seconds, int Move)[] tree)
    {
        var moves = fleet.Robots[robot].Moves;
        var path = new Stack<int>();
        for (int node = goal; tree[node].Move != Topology.None; node = moves[tree[node].Move].From)
            path.Push(tree[node].Move);
        var (loads, cost, survival) = (new LoadSum(fleet.Shared.Count), 0.0, 1.0);
        foreach (int index in path)
        {
            var move = moves[index];
            foreach (int entry in fleet.EntriesOf(index))
                loads.Add(entry, survival);
            cost += survival * (move.Seconds + (move.Failure * penalty)) / (1 - move.Retry);
            survival *= move.Arrival / (1 - move.Retry);
        }
        MapAction[] route = [.. path.Select(move => new MapAction(ActionKind.Move, moves[move].To))];
        return new(robot, mission, cost, loads.Take()) { Route = route };
    }
}
