using System.Numerics;
using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Solvers.Maps.Routing;

namespace CoGNeRe.Solvers.Heuristics.Maps;

/// <summary>
/// Solves a mission outright for some of its passages and stops. The other passages are taken to be open, the other stops to be
/// on the way, and the battery never to run low. The robot learns or does something only at a <em>port</em>: a place of a tracked
/// stop, or an end of an edge of a tracked passage. Between ports it follows a route that no tracked passage affects, so one
/// search of the map per port serves all <em>layers</em>, the 3^passages × 2^stops things that it can know and have done. Each
/// layer is then a shortest path problem over the few ports alone. With stops only, this is the algorithm of Held and Karp.
/// </summary>
/// <remarks>
/// Where moves can fail, the best route to a port depends on the value V of being there. A place's value is the least of
/// functions linear in V, hence concave, so the chord between two searched values of V lies below it. With everything
/// tracked the result is therefore exact wherever one route is best at both ends of the chord, and always when moves cannot
/// fail or only the risk counts.
/// </remarks>
internal sealed class PortRelaxation
{
    /// <summary>
    /// Routes are chosen by what a failure would forfeit, the penalty less V, so the searched values step down in that.
    /// </summary>
    private const double ForfeitRatio = 0.85;
    private const int SearchedValues = 32;

    /// <summary>The objects and the dictionary entry of a layer, besides its arrays' items.</summary>
    private const int BytesPerLayer = 160;

    private readonly Mission mission;
    private readonly RouteSearch search;
    private readonly int[] passages;
    private readonly ulong stops;
    private readonly PassageCost betweenPorts;
    private readonly Port[] ports;

    /// <summary>Null if the mission ends with its last stop.</summary>
    private readonly double[]? toGoal;
    private readonly double[] searchedValues;
    private readonly double[]?[,] toPort;
    private readonly Dictionary<Progress, Layer> layers = [];
    private readonly List<Exit> exits = [];
    private (Progress Progress, Layer? Layer) latest;

    /// <param name="mission">The mission.</param>
    /// <param name="search">The search of its map, under the costs to bound.</param>
    /// <param name="passages">The tracked passages, at most 32.</param>
    /// <param name="stops">A bit for each tracked stop.</param>
    /// <param name="avoided">Passages that are blocked here are never crossed.</param>
    public PortRelaxation(Mission mission, RouteSearch search, int[] passages, ulong stops, Knowledge avoided)
    {
        (this.mission, this.search, this.passages, this.stops) = (mission, search, passages, stops);
        betweenPorts = passage => avoided.IsBlocked(passage) || passages.Contains(passage) ? double.PositiveInfinity : 0;
        int[] places = passages.Length == 0 && stops == 0 ? [] : PortsOf(mission, passages, stops);
        ports = Array.ConvertAll(
            places, place => new Port(place, BitsOf(mission.Places.PassagesAt(place)), CrossingsInto(place, places)));
        if (mission.Goals.Count > 0)
            toGoal = search.Values(mission.Places.PlacesAt(mission.Goals).Select(place => (place, 0.0)), betweenPorts);
        int steps = ports.Length == 0 || search.Costs is { CostWeight: 0, ResourceWeights: null } ? 1 : SearchedValues;
        searchedValues = [.. Enumerable.Range(0, steps).Select(step => Penalty * (1 - Math.Pow(ForfeitRatio, step))), Penalty];
        toPort = new double[]?[ports.Length, searchedValues.Length];
    }

    private double Penalty => search.Costs.Penalty;

    /// <summary>The places where a tracked stop can be served, or a tracked passage checked, entered or left, in order.</summary>
    public static int[] PortsOf(Mission mission, IEnumerable<int> passages, ulong stops)
    {
        var (places, moves) = (mission.Places, passages.SelectMany(passage => mission.Passages[passage].Moves).ToList());
        var nodes = mission.Stops.Where((_, stop) => ((stops >> stop) & 1) != 0).SelectMany(stop => stop.Nodes)
            .Concat(moves.Select(move => places.Moves[move].From));
        var ends = places.PlacesAt(nodes.Distinct()).Union(moves.Select(places.PlaceAfter));
        return [.. (moves.Count > 0 && places.StartPoint is not null ? ends.Append(places.PosePlace) : ends).Order()];
    }

    /// <summary>A lower bound on the value of a robot that is not stranded. Infinite only if no goal can be reached.</summary>
    public double ValueOf(in Situation at)
    {
        if (ports.Length == 0)
            return WithUntrackedStops(toGoal?[at.Place] ?? 0, mission.AllStops & ~at.Done);
        var progress = new Progress(0, 0, at.Done & stops);
        for (int bit = 0; bit < passages.Length; bit++)
            progress = at.Known.IsUnknown(passages[bit]) ? progress : progress.Knowing(bit, at.Known.IsOpen(passages[bit]));
        if (latest.Layer is null || latest.Progress != progress)
            latest = (progress, LayerOf(progress));
        double value = ToGoal(progress, at.Place);
        foreach (ref readonly var exit in latest.Layer.Exits.AsSpan())
        {
            // Exits are in order of value, and a route never lowers one.
            if (exit.Value >= value)
                break;
            value = Math.Min(value, Through(exit, at.Place));
        }
        return WithUntrackedStops(value, mission.AllStops & ~stops & ~at.Done);
    }

    /// <summary>
    /// Their seconds s are paid whenever the mission succeeds, which at a value V it does at least 1 − V/D of the time.
    /// </summary>
    private double WithUntrackedStops(double value, ulong untracked)
    {
        double serving = 0;
        for (; untracked != 0; untracked &= untracked - 1)
            serving += search.Costs.CostWeight * mission.Stops[BitOperations.TrailingZeroCount(untracked)].Seconds;
        return serving == 0 ? value : (value + serving) / (1 + (serving / Penalty));
    }

    private double ToGoal(Progress progress, int place) => progress.Done != stops ? double.PositiveInfinity : toGoal?[place] ?? 0;

    private uint BitsOf(ReadOnlySpan<int> some)
    {
        uint bits = 0;
        foreach (int passage in some)
            bits |= Array.IndexOf(passages, passage) is >= 0 and var bit ? 1u << bit : 0;
        return bits;
    }

    private Crossing[] CrossingsInto(int place, int[] places) =>
    [
        .. search.Into(place).ToArray()
            .Select(arrival => new Crossing(
                arrival, Array.BinarySearch(places, arrival.From),
                BitsOf(mission.Places.PassagesOf(mission.Places[arrival.Arc]))))
            .Where(crossing => crossing.Passages != 0),
    ];

    /// <summary>The recursion is as deep as there are tracked stops, and twice as deep as there are tracked passages.</summary>
    private Layer LayerOf(Progress progress)
    {
        if (layers.TryGetValue(progress, out var layer))
            return layer;
        search.Budget.Check();
        double[] values = search.Budget.Allocate<double>(ports.Length);
        Span<bool> isExit = stackalloc bool[ports.Length];
        for (int port = 0; port < ports.Length; port++)
        {
            double driving = ToGoal(progress, ports[port].Place), acting = driving == 0 ? 0 : ValueOfActing(progress, port);
            (values[port], isExit[port]) = (Math.Min(driving, acting), acting < driving);
        }
        Settle(values, isExit, progress.Open);
        search.Budget.Charge(BytesPerLayer + (exits.Count * 4L * sizeof(double)));
        return layers[progress] = new(values, [.. exits]);
    }

    /// <summary>The value of the best check, wait or stop at a port.</summary>
    private double ValueOfActing(Progress progress, int port)
    {
        double best = double.PositiveInfinity;
        for (uint bits = ports[port].Passages & ~progress.Open; bits != 0; bits &= bits - 1)
        {
            int bit = BitOperations.TrailingZeroCount(bits);
            var passage = mission.Passages[passages[bit]];
            if (((progress.Blocked >> bit) & 1) == 0)
                Consider(passage.CheckSeconds, AfterCheck(progress, bit, port));
            else if (passage.ClearSeconds is { } seconds)
                Consider(seconds, LayerOf(progress.Knowing(bit, isOpen: true)).PortValues[port]);
        }
        for (ulong bits = mission.StopsAt(ports[port].Place) & stops; bits != 0; bits &= bits - 1)
        {
            if (BitOperations.TrailingZeroCount(bits) is var stop && mission.IsDue(stop, progress.Done | ~stops))
            {
                Consider(mission.Stops[stop].Seconds, LayerOf(progress with { Done = progress.Done | (1UL << stop) })
                    .PortValues[port]);
            }
        }
        return best;

        void Consider(double seconds, double after) =>
            best = double.IsInfinity(after)
                ? best
                : Math.Min(best, Math.Min(Penalty, (search.Costs.CostWeight * seconds) + after));
    }

    private double AfterCheck(Progress progress, int bit, int port)
    {
        double chance = mission.Passages[passages[bit]].BlockedProbability;
        double ifOpen = chance < 1 ? LayerOf(progress.Knowing(bit, isOpen: true)).PortValues[port] : double.PositiveInfinity;
        double ifBlocked = chance > 0 ? LayerOf(progress.Knowing(bit, isOpen: false)).PortValues[port] : double.PositiveInfinity;
        return double.IsInfinity(Math.Min(ifOpen, ifBlocked))
            ? double.PositiveInfinity
            : ((1 - chance) * Math.Min(Penalty, ifOpen)) + (chance * Math.Min(Penalty, ifBlocked));
    }

    /// <summary>
    /// Dijkstra's algorithm over the ports. It leaves in <see cref="exits"/> those where acting or crossing is best.
    /// </summary>
    private void Settle(double[] values, Span<bool> isExit, uint open)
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
                    if (Through(exit, ports[other].Place) is var routed && routed <= values[other])
                        (values[other], isExit[other]) = (routed, false);
                }
            }
            foreach (var (arrival, from, needed) in ports[port].Crossings)
            {
                if ((needed & ~open) == 0 && search.Before(arrival, values[port]) is var crossed && crossed < values[from])
                    (values[from], isExit[from]) = (crossed, true);
            }
        }
    }

    private Exit ExitAt(int port, double value)
    {
        if (mission.Places.IsSafe)
            return new(value, 0, ToPort(port, 0), null);
        int below = 0;
        while (below + 2 < searchedValues.Length && searchedValues[below + 1] <= value)
            below++;
        double share = (value - searchedValues[below]) / (searchedValues[below + 1] - searchedValues[below]);
        return new(value, share, ToPort(port, below), ToPort(port, below + 1));
    }

    private double[] ToPort(int port, int step) =>
        toPort[port, step] ??= search.Values([(ports[port].Place, searchedValues[step])], betweenPorts);

    private double Through(in Exit exit, int place)
    {
        double below = exit.Below[place];
        if (double.IsInfinity(below))
            return below;
        return Math.Min(Penalty, below + (exit.Above is null ? exit.Value : exit.Share * (exit.Above[place] - below)));
    }

    /// <summary>What a layer stands for: a bit for each tracked passage, in the order given, and for each tracked stop.</summary>
    private readonly record struct Progress(uint Open, uint Blocked, ulong Done)
    {
        public Progress Knowing(int bit, bool isOpen) => isOpen
            ? new(Open | (1u << bit), Blocked & ~(1u << bit), Done)
            : new(Open, Blocked | (1u << bit), Done);
    }

    /// <summary>A port, with the tracked passages that can be checked there and the arcs through any that arrive there.</summary>
    private readonly record struct Port(int Place, uint Passages, Crossing[] Crossings);

    private readonly record struct Crossing(RouteSearch.Arrival Arrival, int FromPort, uint Passages);

    /// <summary>
    /// A port of some value, with the places' values at the searched values on either side, and its position between them.
    /// </summary>
    private readonly record struct Exit(double Value, double Share, double[] Below, double[]? Above);

    /// <summary>The solution of one layer.</summary>
    private sealed record Layer(double[] PortValues, Exit[] Exits);
}
