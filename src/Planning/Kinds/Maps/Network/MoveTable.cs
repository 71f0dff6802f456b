using System.Runtime.CompilerServices;
using CoGNeRe.Planning.Kinds.Maps.Graph;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Kinds.Maps.Network;

/// <summary>
/// A map as missions are planned on it: every move with its figures, and the passages. It knows no start and no goal, never
/// changes, and may be shared by any number of missions and threads.
/// </summary>
/// <remarks>
/// A table has four layers: the figures that the map and the settings state, what a site has learned, surcharges, and closures.
/// Each <c>With</c> changes one layer and gives a new table, in time linear in the moves. All tables that come from one map
/// number its moves alike, so a move that is forbidden stays in the table, with a <see cref="Move.Barrier"/>.
/// </remarks>
internal sealed class MoveTable
{
    /// <summary>
    /// Enough for what the jobs of one site share: a graph of places, and a table for each of a few speeds.
    /// </summary>
    private const int MostReused = 6;

    private readonly Layers layers;
    private readonly Move[] moves;
    private readonly Lock gate = new();
    private readonly List<(object Key, object Value)> reused = [];
    private MoveTable? underLatestClosures;

    /// <exception cref="InputException">
    /// The settings name something that the map does not have, or contradict each other.
    /// </exception>
    public MoveTable(MapGraph graph, NetworkSettings settings)
        : this(new Topology(graph), settings)
    {
    }

    /// <inheritdoc cref="MoveTable(MapGraph, NetworkSettings)"/>
    public MoveTable(Topology topology, NetworkSettings settings)
        : this(new Layers(new(topology, settings), null, [], Closures.None, null))
    {
    }

    private MoveTable(Layers layers)
    {
        this.layers = layers;
        var stated = layers.Stated;
        moves = GC.AllocateUninitializedArray<Move>(stated.Moves.Length);
        stated.Moves.CopyTo(moves);
        Passages = layers.Learned?.Revise(stated.Passages) ?? stated.Passages.All;
        layers.Learned?.Revise(moves);
        foreach (var (move, seconds) in layers.Surcharges)
            moves[move] = moves[move] with { Seconds = moves[move].Seconds + seconds };
        foreach (int move in Closures.MovesOn(Topology, stated.Passages).Where(move => moves[move].Barrier == MoveBarrier.None))
            moves[move] = moves[move] with { Barrier = MoveBarrier.Closure };
        foreach (ref var move in moves.AsSpan())
        {
            if (move.Barrier == MoveBarrier.None)
                OpenCount++;
            else
                move = move.BarredBy(move.Barrier);
        }
    }

    public Topology Topology => layers.Stated.Topology;

    public MapGraph Graph => Topology.Graph;

    public StatedFigures Stated => layers.Stated;

    /// <summary>The stored site that the table comes from, or null if the map was sent along.</summary>
    public SiteVersion? Site => layers.Site;

    public Closures Closures => layers.Closures;

    public IReadOnlyList<Passage> Passages { get; }

    public IReadOnlyList<string> ResourceNames => Stated.ResourceNames;

    /// <summary>What was odd about the map and its settings.</summary>
    public IEnumerable<string> Warnings =>
        [.. Graph.Warnings, .. Stated.Warnings, .. Lookalikes.Warnings("resources", ResourceNames, _ => true)];

    public int Count => moves.Length;

    /// <summary>How many moves have no barrier.</summary>
    public int OpenCount { get; }

    /// <summary>
    /// Roughly the memory that this table does not share with others, with the tables and graphs that it keeps.
    /// </summary>
    public long OwnBytes
    {
        get
        {
            long size = (long)Count * Unsafe.SizeOf<Move>();
            // A table for another speed has stated figures of its own too.
            lock (gate)
                return (3 * size) + (underLatestClosures?.OwnBytes ?? 0) + KeptTables().Sum(table => size + table.OwnBytes);

            IEnumerable<MoveTable> KeptTables() => reused.Select(entry => entry.Value).OfType<MoveTable>();
        }
    }

    public ref readonly Move this[int move] => ref moves[move];

    /// <inheritdoc cref="Topology.From"/>
    public (int First, int End) From(int node) => Topology.From(node);

    /// <summary>The moves that aim for a node.</summary>
    public ReadOnlySpan<int> Into(int node) => Topology.Into(node);

    /// <inheritdoc cref="Topology.Find(int, int)"/>
    public int Find(int from, int to) => Topology.Find(from, to);

    /// <inheritdoc cref="Topology.Find(EdgeName, string)"/>
    public int Find(EdgeName edge, string path) => Topology.Find(edge, path);

    /// <summary>What each attempt at a move uses of each of <see cref="ResourceNames"/>.</summary>
    public ReadOnlySpan<double> UseOf(int move) => Stated.UseOf(move);

    /// <inheritdoc cref="PassageTable.Of"/>
    public ReadOnlySpan<int> PassagesOf(int move) => Stated.Passages.Of(move);

    /// <inheritdoc cref="PassageTable.At"/>
    public ReadOnlySpan<int> PassagesAt(int node) => Stated.Passages.At(node);

    /// <inheritdoc cref="PassageTable.Find"/>
    public int FindPassage(string name) => Stated.Passages.Find(name);

    /// <summary>The moves of a passage, or else of a door or a lift.</summary>
    /// <exception cref="InputException">Nothing has that name.</exception>
    public int[] MovesNamed(string name, string path)
    {
        if ((FindPassage(name) is >= 0 and var passage ? Passages[passage].Moves : Topology.MovesOfDoorOrLift(name)) is { } found)
            return found;
        var known = Passages.Select(other => other.Name).Union(Topology.DoorsAndLifts).ToList();
        string some = known.Count == 0 ? "none" : string.Join(", ", known.Take(10).Select(Quote));
        throw new InputException(
            $"{path}: Unknown passage, door or lift {Quote(name)}.{Suggest(name, known, 3)} The map has {some}.");
    }

    /// <summary>The table under a mission's or a robot's own settings. A figure that they give is taken as it is.</summary>
    /// <exception cref="InputException">
    /// The settings name something that the map does not have, or contradict each other.
    /// </exception>
    public MoveTable With(NetworkSettings settings)
    {
        if (settings.IsEmpty)
            return this;
        // A fleet has few speeds and many missions, so tables that differ only in speed are kept.
        return settings is { Speed: { } speed } && (settings with { Speed = null }).IsEmpty ? Reuse(speed, Build) : Build();

        MoveTable Build() =>
            new(layers with { Stated = new(Topology, settings, Stated), Learned = layers.Learned?.Except(settings) });
    }

    /// <summary>The table with these closures in place of its own. Asking twice in a row gives the same table.</summary>
    public MoveTable With(Closures closures)
    {
        if (ReferenceEquals(closures, Closures) || (closures.IsEmpty && Closures.IsEmpty))
            return this;
        return underLatestClosures is { } known && ReferenceEquals(known.Closures, closures)
            ? known
            : underLatestClosures = new(layers with { Closures = closures });
    }

    /// <summary>The table with seconds added to each attempt at some moves.</summary>
    public MoveTable WithSurcharges(IEnumerable<(int Move, double Seconds)> surcharges) =>
        surcharges.Where(surcharge => surcharge.Seconds != 0).ToArray() is { Length: > 0 } added
            ? new(layers with { Surcharges = [.. layers.Surcharges, .. added] })
            : this;

    /// <summary>The table as a site has it at one version.</summary>
    public MoveTable AtVersion(SiteVersion site, IRevision? learned, Closures closures) =>
        new(layers with { Site = site, Learned = learned, Closures = closures });

    /// <summary>
    /// Something that depends on this table and on <paramref name="key"/> alone, which must never change. The values of the
    /// last few keys are kept for other missions. Two threads that ask at once may both build it.
    /// </summary>
    public T Reuse<T>(object key, Func<T> build)
        where T : class
    {
        lock (gate)
        {
            if (reused.FindIndex(entry => entry.Value is T && entry.Key.Equals(key)) is >= 0 and var index)
            {
                reused.Add(reused[index]);
                reused.RemoveAt(index);
                return (T)reused[^1].Value;
            }
        }
        var built = build();
        lock (gate)
        {
            if (reused.Count == MostReused)
                reused.RemoveAt(0);
            reused.Add((key, built));
        }
        return built;
    }

    private sealed record Layers(
        StatedFigures Stated, IRevision? Learned, (int Move, double Seconds)[] Surcharges, Closures Closures, SiteVersion? Site);
}

/// <summary>A stored site at one moment.</summary>
/// <param name="Name">The site's name.</param>
/// <param name="Version">Every change to the site raises it.</param>
internal sealed record SiteVersion(string Name, long Version);
