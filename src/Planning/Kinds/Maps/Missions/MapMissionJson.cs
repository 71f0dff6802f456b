using System.Text.Json;
using CoGNeRe.Planning.Kinds.Maps.Sites;

namespace CoGNeRe.Planning.Kinds.Maps.Missions;

/// <summary>Reads the <c>map</c> object of a request.</summary>
internal static class MapMissionJson
{
    /// <summary>Start and goals are needed too, but a form may give them in fields of their own.</summary>
    public static readonly JsonFields MissionFields = new([], ["start", "goals", "stops", "battery", .. MapSource.Fields]);

    private static readonly JsonFields StartFields = new([], [.. MapState.FieldNames, "x", "y", "level"]);
    private static readonly JsonFields StopFields = new(["name", "nodes"], "seconds", "after");
    private static readonly JsonFields BatteryFields = new(["capacity"], "level", "reserve", "chargers");
    private static readonly JsonFields ChargerFields = new(["node", "secondsPerUnit"]);
    private static readonly NumberRange Capacities = new(1e-6, NumberRange.Largest, "from 1e-6 to 1e15");

    public static MapMission Read(ref JsonCursor json)
    {
        var source = MapSource.At(ref json);
        var mission = new MapMission { Path = source.Path, Source = source };
        var scope = json.BeginObject(MissionFields);
        while (json.NextField(ref scope, out string field))
        {
            mission = field switch
            {
                "start" => mission with { Start = ReadStart(ref json) },
                "goals" => mission with { Goals = json.Names() },
                "stops" => mission with { Stops = ReadStops(ref json) },
                "battery" => mission with { Battery = ReadBattery(ref json) },
                _ => mission with { Source = mission.Source.ReadField(ref json, field) },
            };
        }
        return mission;
    }

    /// <summary>Reads a node's name, a state, or a state that has a pose in place of its node.</summary>
    public static StartSetting ReadStart(ref JsonCursor json)
    {
        if (json.Token != JsonTokenType.StartObject)
            return StartSetting.At(json.Name().ToString());
        var (state, names) = (new MapState.Builder(), new NameTable());
        (double? x, double? y, string? level) = (null, null, null);
        var scope = json.BeginObject(StartFields);
        while (json.NextField(ref scope, out string field))
        {
            switch (field)
            {
                case "x": x = json.Number(NumberRange.Coordinate); break;
                case "y": y = json.Number(NumberRange.Coordinate); break;
                case "level": level = json.Name().ToString(); break;
                default: state.ReadField(ref json, field, names); break;
            }
        }
        return (state.Node, x, y) switch
        {
            (not null, null, null) when level is null => new(state.Build()),
            (null, { } east, { } north) when state.From is null => new(state.Build(), new(east, north, level)),
            _ => throw json.Fault(
                scope.Start, "A start has either 'node' and perhaps 'from', or a pose: 'x', 'y' and perhaps 'level'."),
        };
    }

    public static List<StopSetting> ReadStops(ref JsonCursor json)
    {
        var stops = new List<StopSetting>();
        json.BeginList("stops");
        while (json.NextItem())
        {
            var stop = new StopSetting("", [], 0, []);
            var scope = json.BeginObject(StopFields);
            while (json.NextField(ref scope, out string field))
            {
                stop = field switch
                {
                    "name" => stop with { Name = json.Name().ToString() },
                    "nodes" => stop with { Nodes = json.Names() },
                    "seconds" => stop with { Seconds = json.Number(NumberRange.Amount) },
                    _ => stop with { After = json.Names() },
                };
            }
            stops.Add(stop);
        }
        return stops;
    }

    public static BatterySetting ReadBattery(ref JsonCursor json)
    {
        var battery = new BatterySetting(null, 0, 0, []);
        var scope = json.BeginObject(BatteryFields);
        while (json.NextField(ref scope, out string field))
        {
            battery = field switch
            {
                "level" => battery with { Level = json.Number(NumberRange.Amount) },
                "capacity" => battery with { Capacity = json.Number(Capacities) },
                "reserve" => battery with { Reserve = json.Number(NumberRange.Amount) },
                _ => battery with { Chargers = ReadChargers(ref json) },
            };
        }
        return battery;
    }

    private static List<ChargerSetting> ReadChargers(ref JsonCursor json)
    {
        var chargers = new List<ChargerSetting>();
        json.BeginList("chargers");
        while (json.NextItem())
        {
            var charger = new ChargerSetting("", 0);
            var scope = json.BeginObject(ChargerFields);
            while (json.NextField(ref scope, out string field))
            {
                charger = field == "node"
                    ? charger with { Node = json.Name().ToString() }
                    : charger with { SecondsPerUnit = json.Number(NumberRange.Amount) };
            }
            chargers.Add(charger);
        }
        return chargers;
    }
}
