using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Planning.Kinds.Maps.Network;
using CoGNeRe.Planning.Kinds.Maps.Sites;

namespace CoGNeRe.Planning.Kinds.Fleets;

/// <summary>The <c>fleet</c> object of a request, with names not yet looked up.</summary>
/// <param name="Path">The JSON path that errors give the object.</param>
internal sealed record FleetSettings(string Path)
{
    /// <summary>The matching takes time in the cube of these, which is about a second at the limit.</summary>
    public const int MostRobots = 1000, MostMissions = 1000;

    public const int MostShared = 1000;

    private static readonly JsonFields FleetFields = new(["robots", "missions"], "map", "shared");
    private static readonly JsonFields MapFields = new([], MapSource.Fields);
    private static readonly JsonFields RobotFields = new(["name", "start"], "speed", "battery");
    private static readonly JsonFields MissionFields = new(["name"], "goals", "stops", "robots");
    private static readonly JsonFields SharedFields = new(["name"], "edges", "queueSeconds", "capacity");

    private delegate T ItemReader<T>(ref JsonCursor json);

    public MapSource Map { get; private init; } = new($"{Path}.map");

    public IReadOnlyList<RobotSetting> Robots { get; private init; } = [];

    public IReadOnlyList<MissionSetting> Missions { get; private init; } = [];

    public IReadOnlyList<SharedSetting> Shared { get; private init; } = [];

    public static FleetSettings Read(ref JsonCursor json)
    {
        var fleet = new FleetSettings(json.Path is { Length: > 0 } path ? path : "fleet");
        var scope = json.BeginObject(FleetFields);
        while (json.NextField(ref scope, out string field))
        {
            fleet = field switch
            {
                "map" => fleet with { Map = ReadMap(ref json) },
                "robots" => fleet with { Robots = ReadList(ref json, "robots", MostRobots, ReadRobot) },
                "missions" => fleet with { Missions = ReadList(ref json, "missions", MostMissions, ReadMission) },
                _ => fleet with { Shared = ReadList(ref json, "shared entries", MostShared, ReadShared) },
            };
        }
        return fleet;
    }

    private static List<T> ReadList<T>(ref JsonCursor json, string of, int most, ItemReader<T> read)
    {
        var items = new List<T>();
        int start = json.Offset;
        json.BeginList(of);
        while (json.NextItem())
        {
            if (items.Count == most)
                throw json.Fault(start, $"There are more than {most} {of}, which is the limit.");
            items.Add(read(ref json));
        }
        return items;
    }

    private static MapSource ReadMap(ref JsonCursor json)
    {
        var source = MapSource.At(ref json);
        var scope = json.BeginObject(MapFields);
        while (json.NextField(ref scope, out string field))
            source = source.ReadField(ref json, field);
        return source;
    }

    private static RobotSetting ReadRobot(ref JsonCursor json)
    {
        var robot = new RobotSetting("", StartSetting.At(""), null, null);
        var scope = json.BeginObject(RobotFields);
        while (json.NextField(ref scope, out string field))
        {
            robot = field switch
            {
                "name" => robot with { Name = json.Name().ToString() },
                "start" => robot with { Start = MapMissionJson.ReadStart(ref json) },
                "speed" => robot with { Speed = json.Number(NumberRange.Positive) },
                _ => robot with { Battery = MapMissionJson.ReadBattery(ref json) },
            };
        }
        return robot;
    }

    private static MissionSetting ReadMission(ref JsonCursor json)
    {
        var mission = new MissionSetting("", [], [], null);
        var scope = json.BeginObject(MissionFields);
        while (json.NextField(ref scope, out string field))
        {
            mission = field switch
            {
                "name" => mission with { Name = json.Name().ToString() },
                "goals" => mission with { Goals = json.Names() },
                "stops" => mission with { Stops = MapMissionJson.ReadStops(ref json) },
                _ => mission with { Robots = json.Names() },
            };
        }
        return mission;
    }

    private static SharedSetting ReadShared(ref JsonCursor json)
    {
        var entry = new SharedSetting("", [], 0, double.PositiveInfinity);
        var scope = json.BeginObject(SharedFields);
        while (json.NextField(ref scope, out string field))
        {
            entry = field switch
            {
                "name" => entry with { Name = json.Name().ToString() },
                "edges" => entry with { Edges = NetworkSettingsJson.ReadEdgeNames(ref json) },
                "queueSeconds" => entry with { QueueSeconds = json.Number(NumberRange.Amount) },
                _ => entry with { Capacity = json.Number(NumberRange.Amount) },
            };
        }
        return entry;
    }
}

internal sealed record RobotSetting(string Name, StartSetting Start, double? Speed, BatterySetting? Battery);

/// <summary>A mission that any robot may take, unless <paramref name="Robots"/> names those that may.</summary>
internal sealed record MissionSetting(
    string Name, IReadOnlyList<string> Goals, IReadOnlyList<StopSetting> Stops, IReadOnlyList<string>? Robots);

/// <summary>With no edges, those of the passage, door or lift of that name.</summary>
internal sealed record SharedSetting(string Name, IReadOnlyList<EdgeName> Edges, double QueueSeconds, double Capacity);
