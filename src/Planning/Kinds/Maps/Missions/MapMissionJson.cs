using System.Text;
using System.Text.Json;

namespace CoGNeRe.Planning.Kinds.Maps.Missions;

/// <summary>Reads the <c>map</c> object of a request.</summary>
internal static class MapMissionJson
{
    /// <summary>Start and goals are needed too, but a form may give them in fields of their own.</summary>
    public static readonly JsonFields MissionFields =
        new([], "start", "goals", "content", "speed", "defaults", "edges", "passages", "vehicleType", "loaded", "liftSeconds");

    private static readonly JsonFields DefaultsFields =
        new([], "retryProbability", "failureProbability", "resources", "resourcesPerMeter");

    private static readonly JsonFields EdgeFields =
        new(["from", "to"], "seconds", "retryProbability", "failureProbability", "closed", "resources");

    private static readonly JsonFields PassageFields = new(["name", "blockedProbability"], "checkSeconds", "edges");
    private static readonly JsonFields EdgeNameFields = new(["from", "to"]);

    public static MapMission Read(ref JsonCursor json, out byte[]? content)
    {
        content = null;
        var mission = new MapMission(null, []) { Path = json.Path is { Length: > 0 } path ? path : "map" };
        var scope = json.BeginObject(MissionFields);
        while (json.NextField(ref scope, out string field))
        {
            if (field == "content")
            {
                // A LIF file is JSON, so a client may well embed it as it is.
                content = json.Token == JsonTokenType.StartObject ? json.Skip().ToArray() : Encoding.UTF8.GetBytes(json.Text());
                continue;
            }
            mission = field switch
            {
                "start" => mission with { Start = json.Name().ToString() },
                "goals" => mission with { Goals = json.Names() },
                "speed" => mission with { Speed = json.Number(NumberRange.Positive) },
                "liftSeconds" => mission with { LiftSeconds = json.Number(NumberRange.Amount) },
                "vehicleType" => mission with { VehicleType = json.Name().ToString() },
                "loaded" => mission with { Loaded = json.Boolean() },
                "defaults" => mission with { Defaults = ReadDefaults(ref json) },
                "edges" => mission with { Edges = ReadEdges(ref json) },
                _ => mission with { Passages = ReadPassages(ref json) },
            };
        }
        return mission;
    }

    private static EdgeDefaults ReadDefaults(ref JsonCursor json)
    {
        var defaults = new EdgeDefaults();
        var scope = json.BeginObject(DefaultsFields);
        while (json.NextField(ref scope, out string field))
        {
            defaults = field switch
            {
                "retryProbability" => defaults with { RetryProbability = json.Number(NumberRange.Probability) },
                "failureProbability" => defaults with { FailureProbability = json.Number(NumberRange.Probability) },
                "resources" => defaults with { Resources = json.Amounts() },
                _ => defaults with { ResourcesPerMeter = json.Amounts() },
            };
        }
        return defaults;
    }

    private static List<EdgeSetting> ReadEdges(ref JsonCursor json)
    {
        var settings = new List<EdgeSetting>();
        json.BeginList("edges");
        while (json.NextItem())
            settings.Add(ReadEdge(ref json, EdgeFields));
        return settings;
    }

    private static EdgeSetting ReadEdge(ref JsonCursor json, JsonFields fields)
    {
        var setting = new EdgeSetting(new EdgeName("", ""));
        var scope = json.BeginObject(fields);
        while (json.NextField(ref scope, out string field))
        {
            setting = field switch
            {
                "from" => setting with { Edge = setting.Edge with { From = json.Name().ToString() } },
                "to" => setting with { Edge = setting.Edge with { To = json.Name().ToString() } },
                "seconds" => setting with { Seconds = json.Number(NumberRange.Amount) },
                "retryProbability" => setting with { RetryProbability = json.Number(NumberRange.Probability) },
                "failureProbability" => setting with { FailureProbability = json.Number(NumberRange.Probability) },
                "closed" => setting with { Closed = json.Boolean() },
                _ => setting with { Resources = json.Amounts() },
            };
        }
        return setting;
    }

    private static List<PassageSetting> ReadPassages(ref JsonCursor json)
    {
        var passages = new List<PassageSetting>();
        json.BeginList("passages");
        while (json.NextItem())
        {
            var (name, blocked, seconds, edges) = ("", 0.0, 0.0, new List<EdgeName>());
            var scope = json.BeginObject(PassageFields);
            while (json.NextField(ref scope, out string field))
            {
                switch (field)
                {
                    case "name": name = json.Name().ToString(); break;
                    case "blockedProbability": blocked = json.Number(NumberRange.Probability); break;
                    case "checkSeconds": seconds = json.Number(NumberRange.Amount); break;
                    default:
                        json.BeginList("edges");
                        while (json.NextItem())
                            edges.Add(ReadEdge(ref json, EdgeNameFields).Edge);
                        break;
                }
            }
            passages.Add(new(name, blocked, seconds, edges));
        }
        return passages;
    }
}
