using System.Text.Json;
using CoGNeRe.Planning.Kinds.Maps.Graph;
using CoGNeRe.Planning.Kinds.Maps.Missions;

namespace CoGNeRe.Planning.Kinds.Maps;

/// <summary>One robot's mission on a map. A state is a JSON object.</summary>
internal sealed class MapKind : IProblemKind
{
    public string Field => "map";

    public IReadOnlyList<string> TellingFields => MapMissionJson.MissionFields.Names;

    public IReadOnlyList<string> FormFields => ["site", "start", "goals", .. MapSelection.Fields];

    public ProblemDraft NewDraft(ReadContext context) => new MapDraft(context);

    public StateDescription? TryReadState(ref JsonCursor json, NameTable names) =>
        json.Token == JsonTokenType.StartObject ? MapState.Read(ref json, names) : null;

    public StateDescription? TryRestoreState(int tag, IStateReader reader) => MapState.TryRestore(tag, reader);
}
