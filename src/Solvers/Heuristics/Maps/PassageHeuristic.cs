using System.Numerics;
using CoGNeRe.Planning.Kinds.Maps;

namespace CoGNeRe.Solvers.Heuristics.Maps;

/// <summary>
/// Solves the uncertainty of some passages outright, and takes the others to be open. The robot learns or uses something
/// only at a <em>port</em>: an end of an edge of a tracked passage. Between ports it follows a route that no passage
/// affects, so one search of the map per port serves every state of knowledge, and each of those 3^k is then a
/// shortest path problem over the few ports alone.
/// </summary>
/// <remarks>
/// Where moves can fail, the best route to a port depends on the value V of being there. A node's value is the least of
/// functions linear in V, hence concave, so the chord between two searched values of V lies below it. With every
/// passage tracked the estimate is therefore exact wherever one route is best at both ends of the chord, and always
/// when moves cannot fail or only the risk counts.
/// </remarks>
internal sealed class PassageHeuristic : IHeuristic
{
    /// <summary>
    /// Routes are chosen by what a failure would forfeit, the penalty less V, so the searched values step down in that.
    /// </summary>
    private const double ForfeitRatio = 0.85;
    private const int SearchedValues = 32;

    /// <summary>The objects and the dictionary entry of a layer, besides its arrays' items.</summary>
    private const int BytesPerLayer = 160;

    private readonly MapSpace space;
    private readonly RouteSearch search;
    private readonly ulong tracked;
    private readonly int[] ports;

    /// <summary>
    /// For each port, the moves through tracked passages that arrive there, with the port that each one leaves.
    /// </summary>
    private readonly (RouteSearch.Arrival Arrival, int FromPort)[][] crossings;
    private readonly double[] toGoal;
    private readonly double[] searchedValues;
    private readonly double[]?[,] toPort;
    private readonly Dictionary<Knowledge, Layer> layerByKnowledge = [];
    private readonly List<Exit> exits = [];
    private Layer?[] layerOfSpace = [];

    public PassageHeuristic(MapSpace space, RouteSearch search, ulong tracked)
    {
        (this.space, this.search, this.tracked) = (space, search, tracked);
        ports = PortsOf(space.Problem, tracked);
        crossings =
        [
            .. ports.Select(node => search.Into(node).ToArray().Where(arrival => (arrival.Passages & tracked) != 0)
                .Select(arrival => (arrival, Array.BinarySearch(ports, arrival.From))).ToArray()),
        ];
        toGoal = search.Values(space.Problem.Goals, 0, tracked);
        int steps = search.Costs is { CostWeight: 0, ResourceWeights: null } ? 1 : SearchedValues;
        searchedValues = [.. Enumerable.Range(0, steps).Select(step => Penalty * (1 - Math.Pow(ForfeitRatio, step))), Penalty];
        toPort = new double[]?[ports.Length, searchedValues.Length];
    }

    private double Penalty => search.Costs.Penalty;

    /// <summary>The nodes where a tracked passage can be checked, entered or left, in order.</summary>
    public static int[] PortsOf(MapProblem problem, ulong tracked)
    {
        var nodes = new SortedSet<int>(
            Enumerable.Range(0, problem.NodeCount).Where(node => (problem.Moves.CheckableAt(node) & tracked) != 0));
        for (int move = 0; move < problem.Moves.Count; move++)
        {
            if ((problem.Moves[move].Passages & tracked) != 0)
                nodes.Add(problem.Moves[move].To);
        }
        return [.. nodes];
    }

    public double Of(StateId state)
    {
        var (node, index) = (space.NodeOf(state), space.LayerOf(state));
        if (node == MapSpace.Nowhere)
            return double.PositiveInfinity;
        space.Budget.Grow(ref layerOfSpace, index + 1L);
        var known = space.KnowledgeOf(state);
        var layer = layerOfSpace[index] ??= LayerOf(new(known.Open & tracked, known.Blocked & tracked));
        double value = toGoal[node];
        foreach (ref readonly var exit in layer.Exits.AsSpan())
        {
            // Exits are in order of value, and a route never lowers one.
            if (exit.Value >= value)
                break;
            value = Math.Min(value, Through(exit, node));
        }
        return value;
    }

    /// <summary>The recursion is as deep as there are tracked passages.</summary>
    private Layer LayerOf(Knowledge knowledge)
    {
        if (layerByKnowledge.TryGetValue(knowledge, out var layer))
            return layer;
        space.Budget.Check();
        double[] values = space.Budget.Allocate<double>(ports.Length);
        Span<bool> isExit = stackalloc bool[ports.Length];
        for (int port = 0; port < ports.Length; port++)
        {
            values[port] = toGoal[ports[port]];
            ulong unknown = space.Problem.Moves.CheckableAt(ports[port]) & tracked & ~knowledge.Known;
            for (; unknown != 0; unknown &= unknown - 1)
            {
                double check = ValueOfCheck(knowledge, BitOperations.TrailingZeroCount(unknown), port);
                if (check < values[port])
                    (values[port], isExit[port]) = (check, true);
            }
        }
        Settle(values, isExit, knowledge.Open);
        space.Budget.Charge(BytesPerLayer + (exits.Count * 4L * sizeof(double)));
        return layerByKnowledge[knowledge] = new(values, [.. exits]);
    }

    private double ValueOfCheck(Knowledge knowledge, int passage, int port)
    {
        var (_, chance, seconds, _, _) = space.Problem.Passages[passage];
        double ifOpen = chance < 1 ? LayerOf(knowledge.WithOpen(passage)).PortValues[port] : double.PositiveInfinity;
        double ifBlocked = chance > 0 ? LayerOf(knowledge.WithBlocked(passage)).PortValues[port] : double.PositiveInfinity;
        if (double.IsInfinity(Math.Min(ifOpen, ifBlocked)))
            return double.PositiveInfinity;
        double after = ((1 - chance) * Math.Min(Penalty, ifOpen)) + (chance * Math.Min(Penalty, ifBlocked));
        return Math.Min(Penalty, search.Costs.Of(seconds, []) + after);
    }

    /// <summary>
    /// Dijkstra's algorithm over the ports. It leaves in <see cref="exits"/> those where checking or crossing is best.
    /// </summary>
    private void Settle(double[] values, Span<bool> isExit, ulong open)
    {
        exits.Clear();
        Span<int> waiting = stackalloc int[ports.Length];
        for (int port = 0; port < ports.Length; port++)
            waiting[port] = port;
        while (!waiting.IsEmpty)
        {
            int least = 0;
            for (int i = 1; i < waiting.Length; i++)
                least = values[waiting[i]] < values[waiting[least]] ? i : least;
            int port = waiting[least];
            if (double.IsInfinity(values[port]))
                return;
            waiting[least] = waiting[^1];
            waiting = waiting[..^1];

            if (isExit[port])
            {
                var exit = ExitAt(port, values[port]);
                exits.Add(exit);
                foreach (int other in waiting)
                {
                    if (Through(exit, ports[other]) is var routed && routed <= values[other])
                        (values[other], isExit[other]) = (routed, false);
                }
            }
            foreach (var (arrival, from) in crossings[port])
            {
                if ((arrival.Passages & tracked & ~open) == 0 && search.Before(arrival, values[port]) is var crossed
                    && crossed < values[from])
                {
                    (values[from], isExit[from]) = (crossed, true);
                }
            }
        }
    }

    private Exit ExitAt(int port, double value)
    {
        if (search.IsSafe)
            return new(value, 0, ToPort(port, 0), null);
        int below = 0;
        while (below + 2 < searchedValues.Length && searchedValues[below + 1] <= value)
            below++;
        double share = (value - searchedValues[below]) / (searchedValues[below + 1] - searchedValues[below]);
        return new(value, share, ToPort(port, below), ToPort(port, below + 1));
    }

    private double[] ToPort(int port, int step) =>
        toPort[port, step] ??= search.Values([ports[port]], searchedValues[step], tracked);

    private double Through(in Exit exit, int node)
    {
        double below = exit.Below[node];
        if (double.IsInfinity(below))
            return below;
        return Math.Min(Penalty, below + (exit.Above is null ? exit.Value : exit.Share * (exit.Above[node] - below)));
    }

    /// <summary>
    /// A port of some value, with the nodes' values at the searched values on either side, and its place between them.
    /// </summary>
    private readonly record struct Exit(double Value, double Share, double[] Below, double[]? Above);

    /// <summary>The solution under one state of knowledge.</summary>
    private sealed record Layer(double[] PortValues, Exit[] Exits);
}
