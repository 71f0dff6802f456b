using CoGNeRe.Planning.Graphs;
using CoGNeRe.Planning.Kinds.Maps.Graph;
using CoGNeRe.Planning.Kinds.Maps.Network;

namespace CoGNeRe.Planning.Kinds.Maps.Places;

/// <summary>A move from one place to another, with the figures of one attempt.</summary>
/// <param name="From">The place that it leaves.</param>
/// <param name="To">The place that it aims for.</param>
/// <param name="Move">Its number in the <see cref="MoveTable"/>.</param>
/// <param name="HasPassages">Whether it needs any passage to be open.</param>
/// <param name="Seconds">The cost of an attempt.</param>
/// <param name="Arrival">The chance that an attempt arrives.</param>
/// <param name="Retry">The chance that it ends where it began.</param>
/// <param name="Failure">The chance that it strands the robot.</param>
/// <param name="Share">How much of the move it is: 1, unless it starts part of the way along the lane.</param>
internal readonly record struct Arc(
    int From, int To, int Move, bool HasPassages, double Seconds, double Arrival, double Retry, double Failure, double Share);

/// <summary>
/// The places where a robot can be, and the moves that it may make between them. Searches run on this graph, and so obey
/// turn restrictions without knowing of them. It never changes, and threads may share it.
/// </summary>
/// <remarks>
/// Place n is node n, from which the robot may leave by any edge. A map that restricts turns also has a place for each move:
/// its target, reached by that move. A mission that starts between two nodes has one more place, the last.
/// </remarks>
internal sealed class PlaceGraph
{
    /// <summary>The place of a stranded robot, and the node of a place that is at none.</summary>
    public const int Nowhere = -1;

    /// <summary>What states call the place between two nodes where a mission starts.</summary>
    public const string PoseName = "@start";

    private readonly int nodeCount;
    private readonly Arc[] arcs;
    private readonly int[] firstArc;
    private readonly int[] passagesAtPose = [];
    private Tuple<Lists>? into;

    private PlaceGraph(MoveTable moves, LanePoint? start)
    {
        (Moves, StartPoint, nodeCount) = (moves, start, moves.Graph.Nodes.Count);
        int fixedPlaces = nodeCount + (Graph.RestrictsTurns ? moves.Count : 0);
        (Count, PosePlace) = start is null ? (fixedPlaces, Nowhere) : (fixedPlaces + 1, fixedPlaces);
        // Exactly as long as needed for most missions, so that a new version of a site pays for no second copy.
        arcs = GC.AllocateUninitializedArray<Arc>(moves.OpenCount);
        int found = 0;
        var turns = new Turns(moves);
        Warning = Graph.RestrictsTurns ? turns.Doubt() : null;
        firstArc = new int[Count + 1];
        for (int place = 0; place < fixedPlaces; place++)
        {
            for (var (move, end) = moves.From(NodeOf(place)); move < end; move++)
            {
                if (moves[move].Barrier == MoveBarrier.None && (place < nodeCount || turns.Allows(place - nodeCount, move)))
                    Append(ref arcs, found++, ArcFor(place, move));
            }
            firstArc[place + 1] = found;
        }
        if (start is { } point)
        {
            var fromPose = ArcsFrom(point).ToList();
            foreach (var arc in fromPose)
                Append(ref arcs, found++, arc);
            firstArc[Count] = found;
            passagesAtPose = [.. fromPose.SelectMany(arc => PassagesOf(arc).ToArray()).Distinct()];
        }
        Array.Resize(ref arcs, found);
        IsSafe = true;
        foreach (ref readonly var arc in Arcs)
        {
            HasRetries |= arc.Retry > 0;
            IsSafe &= arc.Failure == 0;
            TotalSeconds += arc.Arrival > 0 ? arc.Seconds / (arc.Arrival + arc.Failure) : 0;
        }

        static void Append(ref Arc[] all, int index, in Arc arc)
        {
            if (index == all.Length)
                Array.Resize(ref all, (2 * index) + 1);
            all[index] = arc;
        }
    }

    public MoveTable Moves { get; }

    public MapGraph Graph => Moves.Graph;

    public int Count { get; }

    public LanePoint? StartPoint { get; }

    /// <summary>The place of <see cref="StartPoint"/>, or <see cref="Nowhere"/>.</summary>
    public int PosePlace { get; }

    public ReadOnlySpan<Arc> Arcs => arcs;

    /// <summary>What the graph cannot tell of the map's turn restrictions, if anything.</summary>
    public string? Warning { get; }

    public bool HasRetries { get; }

    /// <summary>Whether no move can strand the robot.</summary>
    public bool IsSafe { get; }

    /// <summary>The time to make every move, retries included. No route that is worth driving takes longer.</summary>
    public double TotalSeconds { get; }

    /// <summary>For each place, the arcs that aim for it.</summary>
    public Lists Into => (into ??= new(Lists.Group(Count, arcs.Length, arc => arcs[arc].To, Budget.Unlimited))).Item1;

    public ref readonly Arc this[int arc] => ref arcs[arc];

    /// <summary>The graph of a table, which all missions share that start at a node.</summary>
    public static PlaceGraph Of(MoveTable moves, LanePoint? start = null) =>
        start is null ? moves.Reuse(typeof(PlaceGraph), () => new PlaceGraph(moves, null)) : new(moves, start);

    /// <summary>The arcs from a place are numbered from First up to, but without, End.</summary>
    public (int First, int End) From(int place) => (firstArc[place], firstArc[place + 1]);

    public int NodeOf(int place) => place < nodeCount ? place : place == PosePlace ? Nowhere : Moves[place - nodeCount].To;

    /// <summary>The node that the robot came from, or <see cref="Nowhere"/> if the place does not tell.</summary>
    public int NodeBefore(int place) => place < nodeCount || place == PosePlace ? Nowhere : Moves[place - nodeCount].From;

    public string NameOf(int place) => place == PosePlace ? PoseName : Graph.Nodes[NodeOf(place)].Name;

    /// <summary>Where a move leads.</summary>
    public int PlaceAfter(int move) => Graph.RestrictsTurns ? nodeCount + move : Moves[move].To;

    /// <summary>All the places at some nodes.</summary>
    public int[] PlacesAt(IEnumerable<int> nodes) => Graph.RestrictsTurns
        ? [.. nodes.SelectMany(node => Moves.Into(node).ToArray().Select(PlaceAfter).Prepend(node))]
        : [.. nodes];

    /// <summary>The passages that must be known to be open for an arc.</summary>
    public ReadOnlySpan<int> PassagesOf(in Arc arc) => arc.HasPassages ? Moves.PassagesOf(arc.Move) : [];

    /// <summary>The passages that can be checked, or waited for, at a place.</summary>
    public ReadOnlySpan<int> PassagesAt(int place) => place == PosePlace ? passagesAtPose : Moves.PassagesAt(NodeOf(place));

    /// <summary>The arc from a place to a node, or <see cref="Nowhere"/>.</summary>
    public int ArcTo(int place, int node)
    {
        for (var (arc, end) = From(place); arc < end; arc++)
        {
            if (NodeOf(arcs[arc].To) == node)
                return arc;
        }
        return Nowhere;
    }

    /// <summary>What an attempt at an arc uses of each resource.</summary>
    public ReadOnlySpan<double> UseOf(in Arc arc) => arc.Share == 1 ? Moves.UseOf(arc.Move) : ShareOfUse(arc.Move, arc.Share);

    private double[] ShareOfUse(int move, double share) => [.. Moves.UseOf(move).ToArray().Select(amount => share * amount)];

    private Arc ArcFor(int place, int index)
    {
        ref readonly var move = ref Moves[index];
        bool hasPassages = !Moves.PassagesOf(index).IsEmpty;
        return new(place, PlaceAfter(index), index, hasPassages, move.Seconds, move.Arrival, move.Retry, move.Failure, 1);
    }

    /// <summary>The rest of the lane in each direction that is open. A door is taken to be halfway along it.</summary>
    private IEnumerable<Arc> ArcsFrom(LanePoint point)
    {
        int back = Moves.Find(Moves[point.Move].To, Moves[point.Move].From);
        foreach (var (index, share) in new[] { (point.Move, 1 - point.Share), (back, point.Share) })
        {
            // A robot that a closure catches on the lane may leave it, as it may leave a closed node.
            if (index == Topology.None || Moves[index].Barrier is not (MoveBarrier.None or MoveBarrier.Closure))
                continue;
            var whole = Moves[index].Barrier == MoveBarrier.None ? Moves[index] : Moves.Stated.Moves[index];
            var part = whole.WithChances(whole.Retry * share, whole.Failure * share);
            bool hasPassages = share > 0.5 && !Moves.PassagesOf(index).IsEmpty;
            yield return new(
                PosePlace, PlaceAfter(index), index, hasPassages, part.Seconds * share, part.Arrival, part.Retry, part.Failure,
                share);
        }
    }
}
