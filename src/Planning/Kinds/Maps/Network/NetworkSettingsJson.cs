namespace CoGNeRe.Planning.Kinds.Maps.Network;

/// <summary>Reads the fields of a <c>map</c> object that make up its <see cref="NetworkSettings"/>.</summary>
internal static class NetworkSettingsJson
{
    public static readonly string[] Fields = ["speed", "defaults", "edges", "passages", "liftSeconds", "doorSeconds"];

    private static readonly JsonFields DefaultsFields =
        new([], "retryProbability", "failureProbability", "failuresPerKilometer", "resources", "resourcesPerMeter");

    private static readonly JsonFields EdgeFields =
        new(["from", "to"], "seconds", "retryProbability", "failureProbability", "closed", "resources");

    private static readonly JsonFields PassageFields =
        new(["name", "blockedProbability"], "checkSeconds", "clearSeconds", "edges");

    private static readonly JsonFields EdgeNameFields = new(["from", "to"]);

    /// <summary>The settings with one more of <see cref="Fields"/>, whose value the cursor is on.</summary>
    public static NetworkSettings ReadField(ref JsonCursor json, string field, NetworkSettings settings) => field switch
    {
        "speed" => settings with { Speed = json.Number(NumberRange.Positive) },
        "liftSeconds" => settings with { LiftSeconds = json.Number(NumberRange.Amount) },
        "doorSeconds" => settings with { DoorSeconds = json.Number(NumberRange.Amount) },
        "defaults" => settings with { Defaults = ReadDefaults(ref json) },
        "edges" => settings with { Edges = ReadEdges(ref json, EdgeFields) },
        _ => settings with { Passages = ReadPassages(ref json) },
    };

    /// <summary>A list of <c>{from, to}</c>.</summary>
    public static List<EdgeName> ReadEdgeNames(ref JsonCursor json) =>
        ReadEdges(ref json, EdgeNameFields).ConvertAll(setting => setting.Edge);

    private static EdgeDefaults ReadDefaults(ref JsonCursor json)
    {
        var defaults = EdgeDefaults.None;
        var scope = json.BeginObject(DefaultsFields);
        while (json.NextField(ref scope, out string field))
        {
            defaults = field switch
            {
                "retryProbability" => defaults with { RetryProbability = json.Number(NumberRange.Probability) },
                "failureProbability" => defaults with { FailureProbability = json.Number(NumberRange.Probability) },
                "failuresPerKilometer" => defaults with { FailuresPerKilometer = json.Number(NumberRange.Amount) },
                "resources" => defaults with { Resources = json.Amounts() },
                _ => defaults with { ResourcesPerMeter = json.Amounts() },
            };
        }
        return defaults;
    }

    private static List<EdgeSetting> ReadEdges(ref JsonCursor json, JsonFields fields)
    {
        var settings = new List<EdgeSetting>();
        json.BeginList("edges");
        while (json.NextItem())
            settings.Add(ReadEdge(ref json, fields));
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
            var passage = new PassageSetting("", 0);
            var scope = json.BeginObject(PassageFields);
            while (json.NextField(ref scope, out string field))
            {
                passage = field switch
                {
                    "name" => passage with { Name = json.Name().ToString() },
                    "blockedProbability" => passage with { BlockedProbability = json.Number(NumberRange.Probability) },
                    "checkSeconds" => passage with { CheckSeconds = json.Number(NumberRange.Amount) },
                    "clearSeconds" => passage with { ClearSeconds = json.Number(NumberRange.Amount) },
                    _ => passage with { Edges = ReadEdgeNames(ref json) },
                };
            }
            passages.Add(passage);
        }
        return passages;
    }
}
