using CoGNeRe.Api.Execution;
using CoGNeRe.Api.Jobs;
using CoGNeRe.Api.Settings;
using CoGNeRe.Planning.Evaluation;
using CoGNeRe.Planning.Kinds.Maps;
using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Planning.Kinds.Maps.Network;
using CoGNeRe.Planning.Model;
using CoGNeRe.Planning.Policies;

namespace CoGNeRe.Api.Dashboard;

/// <summary>What the dashboard draws. These routes change with the page, so they are left out of the OpenAPI document.</summary>
internal static class PolicyPictures
{
    /// <summary>A graph of more states or steps than these is too tangled to read.</summary>
    private const int MostStates = 80, MostSteps = 300;

    public static void MapPolicyPictures(this RouteGroupBuilder v1)
    {
        var job = v1.MapGroup("/dashboard/jobs/{id}").ExcludeFromDescription();
        job.MapGet("/floor", async (string id, JobLibrary library) =>
            new { Floor = FloorOf((await library.GetRequestAsync(id)).Problem) });
        job.MapGet("/picture", PictureAsync);
    }

    private static async Task<Picture> PictureAsync(
        HttpContext context, string id, JobLibrary library, SolverGate gate, ServiceLimits limits)
    {
        var problem = (await library.GetRequestAsync(id)).Problem;
        if (await library.GetBestAsync(id) is not { } best
            || (problem is not (MapProblem or FleetProblem) && best.Snapshot.PolicyStates > MostStates))
        {
            return new();
        }

        return await gate.RunAsync(
            stop =>
            {
                var budget = limits.BudgetFor(new(), stop);
                if (problem is FleetProblem fleet)
                    return new(Fleet: PictureOf(fleet, best.Policy, budget));
                var policy = BoundPolicy.Bind(problem, best.Policy, budget);
                return policy.Space is MapSpace map ? new Picture(Traffic: TrafficOf(policy, map))
                    : PolicyGraph.Of(policy) is { Steps.Count: <= MostSteps } graph ? new(graph)
                    : new();
            },
            context.RequestAborted);
    }

    private static Floor? FloorOf(Problem problem) => problem switch
    {
        MapProblem map => FloorOf(map.Moves) with { Start = map.Start, Goals = map.Goals },
        FleetProblem fleet => FloorOf(fleet.Moves) with
        {
            Fleet = new(
                [.. fleet.Robots.Select(robot => new FloorRobot(robot.Name, robot.Node))],
                [.. fleet.Missions.Select(mission => new FloorMission(
                    mission.Name, mission.Goals, [.. mission.Stops.Select(stop => new FloorStop(stop.Name, stop.Nodes))]))],
                [.. fleet.Shared.Select(entry => new FloorShared(
                    entry.Name, entry.QueueSeconds, [.. entry.Moves.Select(move => (int[])[fleet.Moves[move].From, fleet.Moves[move].To])]))]),
        },
        _ => null,
    };

    private static FleetPicture PictureOf(FleetProblem fleet, Policy policy, Budget budget)
    {
        var plan = FleetPolicy.Of(policy)!;
        var routes = fleet.Evaluator.Resolve(policy).Zip(plan.Assignments, (part, figures) => budget.Borrow(own =>
        {
            var bound = BoundPolicy.Bind(fleet.MissionOf(part.Robot, part.Mission), part.Policy, own);
            return new RobotRoute(
                part.Robot, part.Mission, figures.FpCost, figures.GoalProbability, TrafficOf(bound, (MapSpace)bound.Space));
        }));
        return new([.. routes], plan.Unassigned, plan.Shared);
    }

    private static Floor FloorOf(MoveTable map)
    {
        var lanes = new List<int[]>();
        var passages = map.Passages.Select(passage => new FloorPassage(passage.Name, passage.BlockedProbability, [])).ToList();
        for (int index = 0; index < map.Count; index++)
        {
            var move = map[index];
            if (move.Barrier != MoveBarrier.None)
                continue;
            lanes.Add([move.From, move.To]);
            foreach (int passage in map.PassagesOf(index))
                passages[passage].Lanes.Add(lanes[^1]);
        }
        FloorNode[] nodes = [.. map.Graph.Nodes.Select(node => new FloorNode(node.Name, node.X, node.Y, node.Level))];
        return new(nodes, lanes, passages, MapSpace.Nowhere, []);
    }

    /// <summary>Adds up the policy over all that the robot may know, which leaves what happens at each place.</summary>
    private static Traffic TrafficOf(BoundPolicy policy, MapSpace space)
    {
        var moves = new Dictionary<(int, int), double>();
        Dictionary<int, double> checks = [], stops = [];
        for (int i = 0; i < policy.Evaluator.Envelope.Length; i++)
        {
            var state = policy.Evaluator.Envelope[i];
            int node = space.NodeOf(state);
            if (node == MapSpace.Nowhere)
                continue;
            foreach (var (decision, share) in policy.SharesAt(state).DefaultIfEmpty(new(Decision.Undefined, 1)))
            {
                double flow = share * policy.Evaluator.Visits[i];
                if (!decision.IsChoice)
                    Add(stops, node, flow);
                else if (space.ActionOf(decision.Choice) is (ActionKind.Move, var target))
                    Add(moves, (node, target), flow * space.LeaveProbability(decision.Choice));
                else
                    Add(checks, node, flow);
            }
        }
        return new(
            [.. moves.Select(move => new Flow(move.Key.Item1, move.Key.Item2, move.Value))],
            [.. checks.Select(check => new Spot(check.Key, check.Value))],
            [.. stops.Select(stop => new Spot(stop.Key, stop.Value))]);

        static void Add<TKey>(Dictionary<TKey, double> sums, TKey key, double flow)
            where TKey : notnull => sums[key] = sums.GetValueOrDefault(key) + flow;
    }

    /// <summary>All are null while there is no policy, and when it is too large to draw.</summary>
    private sealed record Picture(PolicyGraph? Graph = null, Traffic? Traffic = null, FleetPicture? Fleet = null);

    /// <summary>Nodes are referred to by their positions in the list, and a lane is a pair of them.</summary>
    private sealed record Floor(
        FloorNode[] Nodes, List<int[]> Lanes, List<FloorPassage> Passages, int Start, IReadOnlyList<int> Goals,
        FloorFleet? Fleet = null);

    /// <summary>A fleet's floor has no start or goals of its own.</summary>
    private sealed record FloorFleet(FloorRobot[] Robots, FloorMission[] Missions, FloorShared[] Shared);

    private sealed record FloorRobot(string Name, int Start);

    private sealed record FloorMission(string Name, IReadOnlyList<int> Goals, FloorStop[] Stops);

    private sealed record FloorStop(string Name, int[] Nodes);

    private sealed record FloorShared(string Name, double QueueSeconds, int[][] Lanes);

    /// <summary>The shared entries are in the order of the floor's.</summary>
    private sealed record FleetPicture(
        RobotRoute[] Routes, IReadOnlyList<UnassignedMission> Unassigned, IReadOnlyList<SharedLoad> Shared);

    /// <summary>The robot and the mission are positions in the floor's lists.</summary>
    private sealed record RobotRoute(int Robot, int Mission, double FpCost, double GoalProbability, Traffic Traffic);

    private sealed record FloorNode(string Name, double X, double Y, string Level);

    private sealed record FloorPassage(string Name, double BlockedProbability, List<int[]> Lanes);

    /// <summary>
    /// How often in a mission the robot takes each lane, checks a passage at a node, and gives up or is undecided at one.
    /// </summary>
    private sealed record Traffic(Flow[] Moves, Spot[] Checks, Spot[] Stops);

    private sealed record Flow(int From, int To, double Times);

    private sealed record Spot(int Node, double Times);
}
