using System.Text;
using System.Text.Json;
using CoGNeRe.Planning.Kinds.Maps.Formats;
using CoGNeRe.Planning.Kinds.Maps.Graph;
using CoGNeRe.Planning.Kinds.Maps.Network;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Kinds.Maps.Sites;

/// <summary>A map file that is already UTF-8.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Utf8">Its text.</param>
internal sealed record MapText(string Name, ReadOnlyMemory<byte> Utf8);

/// <summary>The stored sites, as one request sees them. The service offers this in <see cref="ReadContext.Services"/>.</summary>
internal interface ISiteLookup
{
    /// <summary>A site's table, for the part of its map that the selection picks in place of the site's own.</summary>
    /// <exception cref="InputException">There is no such site, or the selection is at fault.</exception>
    MoveTable Open(string name, MapSelection selection);
}

/// <summary>
/// The fields of a <c>map</c> object that are not one mission's own: which map it is, as a file or a stored site, and the
/// settings to lay over it.
/// </summary>
/// <param name="Path">The JSON path that errors give the object.</param>
internal sealed record MapSource(string Path)
{
    public static readonly string[] Fields =
        ["content", "site", .. NetworkSettingsJson.Fields, .. MapSelection.Fields];

    public MapText? File { get; private init; }

    public string? Site { get; init; }

    public MapSelection Selection { get; init; } = new() { Path = Path };

    public NetworkSettings Settings { get; private init; } = new() { Path = Path };

    /// <summary>An empty source for the object that the cursor is on.</summary>
    public static MapSource At(ref JsonCursor json) => new(json.Path is { Length: > 0 } path ? path : "map");

    /// <summary>The source with one more of <see cref="Fields"/>, whose value the cursor is on.</summary>
    public MapSource ReadField(ref JsonCursor json, string field) => field switch
    {
        // A LIF file is JSON, so a client may well embed it as it is.
        "content" => WithContent(
            json.Token == JsonTokenType.StartObject ? json.Skip().ToArray() : Encoding.UTF8.GetBytes(json.Text())),
        "site" => this with { Site = json.Name().ToString() },
        "vehicleType" => this with { Selection = Selection with { VehicleType = json.Name().ToString() } },
        "loaded" => this with { Selection = Selection with { Loaded = json.Boolean() } },
        "loadSet" => this with { Selection = Selection with { LoadSet = json.Name().ToString() } },
        "graph" => this with { Selection = Selection with { Graph = json.Name().ToString() } },
        _ => this with { Settings = NetworkSettingsJson.ReadField(ref json, field, Settings) },
    };

    /// <summary>The source with a file that a form sent beside it, if it did.</summary>
    public MapSource WithFile(MapText? file) => (File, file) switch
    {
        (_, null) => this,
        (null, _) => this with { File = file },
        _ => throw TwoMaps(File, file),
    };

    public static InputException TwoMaps(MapText first, MapText second) =>
        new($"Two maps were sent: {Quote(first.Name)} and {Quote(second.Name)}. Send one.");

    /// <summary>Reads the file or looks the site up, and applies the settings.</summary>
    /// <exception cref="InputException">The map or the settings are at fault.</exception>
    public MoveTable Open(ReadContext context)
    {
        if (Site is null)
        {
            var (name, utf8) = File ?? throw new InputException(
                $"{Path}: The field 'content' is missing. It holds the map's text, unless a form sends the file as 'map' or " +
                "'site' names a stored site.");
            return new(MapFile.Read(utf8, name, Selection, context.Limits), Settings);
        }
        // A generated client may insist on sending 'content', if only empty.
        if (File is { Utf8.IsEmpty: false })
            throw new InputException($"{Path}: Both 'site' and a map ({Quote(File.Name)}) were sent. Send one.");
        var sites = context.Services?.GetService(typeof(ISiteLookup)) as ISiteLookup ?? throw new InputException(
            $"{Path}.site: Only the service keeps sites. Send this request to it, or give the map's text as 'content'.");
        return sites.Open(Site, Selection).With(Settings);
    }

    private MapSource WithContent(byte[] content) =>
        WithFile(new($"{Path}.content", JsonText.Clean(content, $"{Path}.content")));
}
