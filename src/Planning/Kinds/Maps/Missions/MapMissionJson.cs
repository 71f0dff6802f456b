using CoGNeRe.Planning.Kinds.Maps.Sites;

namespace CoGNeRe.Planning.Kinds.Maps.Missions;

/// <summary>Reads the <c>map</c> object of a request.</summary>
internal static class MapMissionJson
{
    /// <summary>Start and goals are needed too, but a form may give them in fields of their own.</summary>
    public static readonly JsonFields MissionFields = new([], ["start", "goals", .. MapSource.Fields]);

    public static MapMission Read(ref JsonCursor json)
    {
        var source = MapSource.At(ref json);
        var mission = new MapMission(null, []) { Path = source.Path, Source = source };
        var scope = json.BeginObject(MissionFields);
        while (json.NextField(ref scope, out string field))
        {
            mission = field switch
            {
                "start" => mission with { Start = json.Name().ToString() },
                "goals" => mission with { Goals = json.Names() },
                _ => mission with { Source = mission.Source.ReadField(ref json, field) },
            };
        }
        return mission;
    }
}
