using CoGNeRe.Planning.Kinds.Maps.Formats;
using CoGNeRe.Planning.Kinds.Maps.Graph;
using CoGNeRe.Planning.Kinds.Maps.Network;

namespace CoGNeRe.Planning.Kinds.Maps.Sites;

/// <summary>A site's map and settings, read: all of a site but its closures and observations. Threads may share it.</summary>
internal sealed class SiteMap
{
    /// <summary>A fleet has a few kinds of robot, each loaded or not.</summary>
    private const int MostVariants = 8;

    /// <summary>
    /// About a quarter more than was measured on maps with short names, for the graph, its topology and one table of stated
    /// figures.
    /// </summary>
    private const int BytesPerNode = 300, BytesPerEdge = 320;

    private readonly MapSource source;
    private readonly MapText file;
    private readonly InputLimits limits;
    private readonly OrderedDictionary<MapSelection, MoveTable> variants = [];

    /// <exception cref="InputException">The map or the settings are at fault.</exception>
    public SiteMap(MapSource source, LearningRule rule, InputLimits limits)
    {
        (this.source, Rule, this.limits) = (source, rule, limits);
        Table = source.Open(new(limits));
        file = source.File!;
    }

    /// <summary>The figures as the site states them.</summary>
    public MoveTable Table { get; }

    public LearningRule Rule { get; }

    /// <summary>Roughly the memory that it takes now.</summary>
    public long Bytes => file.Utf8.Length + ((1 + variants.Count) * TableBytes);

    /// <summary>Roughly the memory that one version of the site takes besides, once all its moves have been observed.</summary>
    public long MostBytesPerVersion => Table.OwnBytes + ((long)Table.Count * Experience.BytesPerTally);

    private long TableBytes => ((long)BytesPerNode * Table.Graph.Nodes.Count)
        + ((BytesPerEdge + (8L * Table.ResourceNames.Count)) * Table.Graph.Edges.Count);

    /// <summary>
    /// The table for a mission that picks another graph, vehicle or load than the site's. The file is read again for it, once,
    /// and the site's settings apply wherever that graph has their edges.
    /// </summary>
    /// <exception cref="InputException">The selection is at fault.</exception>
    public MoveTable TableFor(MapSelection own)
    {
        var site = source.Selection;
        var selection = new MapSelection
        {
            Path = site.Path,
            Graph = own.Graph ?? site.Graph,
            VehicleType = own.VehicleType ?? site.VehicleType,
            Loaded = own.Loaded ?? (own.LoadSet is null ? site.Loaded : null),
            LoadSet = own.LoadSet ?? (own.Loaded == false ? null : site.LoadSet),
        };
        if (selection == site)
            return Table;
        lock (variants)
        {
            if (variants.TryGetValue(selection, out var known))
                return known;
            var topology = new Topology(MapFile.Read(file.Utf8, file.Name, selection with { Path = own.Path }, limits));
            if (variants.Count == MostVariants)
                variants.RemoveAt(0);
            return variants[selection] = new(topology, SettingsOn(topology));
        }
    }

    private NetworkSettings SettingsOn(Topology other)
    {
        var settings = source.Settings;
        var edges = settings.Edges.Select(setting => setting with { Edge = OwnNames(setting.Edge) });
        var passages = settings.Passages.Select(passage => (
            Setting: passage with { Edges = [.. passage.Edges.Select(OwnNames).Where(IsThere)] },
            ListsEdges: passage.Edges.Count > 0));
        return settings with
        {
            Edges = [.. edges.Where(setting => IsThere(setting.Edge))],
            Passages =
            [
                .. passages.Where(passage => passage.ListsEdges
                    ? passage.Setting.Edges.Count > 0
                    : other.DoorsAndLifts.Contains(passage.Setting.Name)).Select(passage => passage.Setting),
            ],
        };

        EdgeName OwnNames(EdgeName edge) => Table.Topology.NameOf(Table.Find(edge, source.Path));

        bool IsThere(EdgeName edge) => other.Find(edge.From, edge.To) != Topology.None;
    }
}
