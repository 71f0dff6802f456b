using System.Collections.Concurrent;
using CoGNeRe.Planning.Kinds.Maps.Graph;
using CoGNeRe.Planning.Kinds.Maps.Network;

namespace CoGNeRe.Planning.Kinds.Maps.Sites;

/// <summary>A site at one version and one time. Its figures never change, and threads may share it.</summary>
/// <param name="version">The site's name and version.</param>
/// <param name="map">Its map and settings.</param>
/// <param name="experience">What has been observed on it.</param>
/// <param name="closures">What is closed.</param>
/// <param name="time">When the observations are weighed, in milliseconds since 1970.</param>
internal sealed class SiteState(SiteVersion version, SiteMap map, Experience experience, Closures closures, long time)
{
    private readonly ConcurrentDictionary<MoveTable, MoveTable> tableByStated = new(concurrencyLevel: 1, capacity: 1);

    public SiteVersion Version { get; } = version;

    public SiteMap Map { get; } = map;

    public Experience Experience { get; } = experience;

    public Closures Closures { get; } = closures;

    public long Time { get; } = time;

    /// <summary>The table that missions are planned on.</summary>
    public MoveTable Table => Over(Map.Table);

    /// <summary>Roughly the memory that it takes besides its map.</summary>
    public long Bytes =>
        Experience.Bytes + Math.Max(Map.Table.OwnBytes, tableByStated.Sum(entry => entry.Value.OwnBytes));

    /// <inheritdoc cref="SiteMap.TableFor"/>
    public MoveTable TableFor(MapSelection selection) => Over(Map.TableFor(selection));

    private MoveTable Over(MoveTable stated) => tableByStated.GetOrAdd(stated, _ =>
    {
        var observed = stated == Map.Table ? Experience : Experience.On(stated, Map.Rule, Time);
        return stated.AtVersion(Version, observed.IsEmpty ? null : new LearnedFigures(observed, Time), Closures);
    });
}
