using CoGNeRe.Planning.Kinds.Fleets;
using CoGNeRe.Planning.Kinds.Maps.Network;

namespace CoGNeRe.Benchmarks.Dispatch;

/// <summary>Means over the simulated waves.</summary>
/// <param name="MissionSeconds">The time from the start of the wave until a mission ends, or its robot is stranded.</param>
/// <param name="WaitSeconds">The part of that spent in queues.</param>
/// <param name="LastSeconds">The time until the last robot is done.</param>
/// <param name="Failed">The missions that were not taken, or whose robot was stranded.</param>
internal sealed record SimulatedWave(double MissionSeconds, double WaitSeconds, double LastSeconds, double Failed);

/// <summary>
/// A discrete-event simulation of a wave, with the clock that the planner does not have. All robots set off together. A shared
/// lift or lane takes one robot at a time, first come first served, and a lift first has to come from the floor where it last
/// stopped. Retries and failures are drawn for each attempt. Neither <c>queueSeconds</c> nor <c>capacity</c> is used.
/// </summary>
internal static class QueueSimulation
{
    /// <summary>An empty lift's travel, at 1 m/s between floors 4 m apart.</summary>
    private const double SecondsPerFloor = 4;

    public static SimulatedWave Run(FleetProblem fleet, IEnumerable<FleetPart> parts, int waves)
    {
        var routes = parts.Select(part => (fleet.Robots[part.Robot].Moves, MovesOf(part, fleet.Moves))).ToList();
        var levels = fleet.Moves.Graph.Nodes.Select(node => node.Level).Distinct().ToList();
        int[] floorOf = [.. fleet.Moves.Graph.Nodes.Select(node => levels.IndexOf(node.Level))];
        var runs = Enumerable.Range(0, waves).Select(seed => RunOnce(fleet, routes, floorOf, new(seed))).ToList();
        return new(
            runs.Average(run => run.MissionSeconds), runs.Average(run => run.WaitSeconds), runs.Average(run => run.LastSeconds),
            runs.Average(run => run.Failed));
    }

    /// <summary>A route's rules are in the order of its nodes.</summary>
    private static int[] MovesOf(FleetPart part, MoveTable map) =>
    [
        .. from rule in part.Policy.Rules
           let action = rule.Choices[0].Action
           where action is not null
           select map.Topology.Find(((MapState)rule.State).Node!, action["move:".Length..]),
    ];

    private static SimulatedWave RunOnce(
        FleetProblem fleet, List<(MoveTable Map, int[] Moves)> routes, int[] floorOf, Random random)
    {
        var servers = new (double FreeAt, int Floor)[fleet.Shared.Count];
        var arrivals = new PriorityQueue<(int Robot, int Step), double>(routes.Select((_, robot) => ((robot, 0), 0.0)));
        var ends = new List<double>();
        var (waited, failed) = (0.0, fleet.Missions.Count - routes.Count);
        while (arrivals.TryDequeue(out var at, out double now))
        {
            var (map, moves) = routes[at.Robot];
            if (at.Step == moves.Length)
            {
                ends.Add(now);
                continue;
            }
            var move = map[moves[at.Step]];
            var entries = fleet.EntriesOf(moves[at.Step]);
            double time = now, draw;
            foreach (int entry in entries)
            {
                bool isLift = floorOf[move.From] != floorOf[move.To];
                double fetch = isLift ? SecondsPerFloor * Math.Abs(servers[entry].Floor - floorOf[move.From]) : 0;
                time = Math.Max(time, Math.Max(now, servers[entry].FreeAt) + fetch);
            }
            waited += time - now;
            do
                (time, draw) = (time + move.Seconds, random.NextDouble());
            while (draw < move.Retry);
            foreach (int entry in entries)
                servers[entry] = (time, floorOf[move.To]);
            bool isStranded = draw < move.Retry + move.Failure;
            failed += isStranded ? 1 : 0;
            arrivals.Enqueue((at.Robot, isStranded ? moves.Length : at.Step + 1), time);
        }
        return new(ends.Average(), waited / ends.Count, ends.Max(), failed);
    }
}
