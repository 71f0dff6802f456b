using CoGNeRe.Planning.Kinds.Maps.Formats;
using CoGNeRe.Planning.Kinds.Maps.Graph;
using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Planning.Kinds.Maps.Sites;

namespace CoGNeRe.Planning.Kinds.Maps;

/// <summary>A map file, a mission, and a form's own start and goals, as far as they have been read.</summary>
internal sealed class MapDraft(ReadContext context) : ProblemDraft
{
    private readonly List<string> goals = [];
    private readonly Dictionary<string, string> selected = [];
    private MapMission? mission;
    private StartSetting? start;
    private string? site;

    /// <summary>The map that a form sent as a file.</summary>
    public MapText? File { get; private set; }

    public bool HasMission => mission is not null;

    /// <summary>Whether another kind of problem uses the map, and so the fields that choose from it.</summary>
    public bool IsAbsorbed { get; set; }

    public override string? Description => mission is null && File is null && site is null ? null : "a map";

    public override void Read(ref JsonCursor json)
    {
        var given = MapMissionJson.Read(ref json);
        mission = mission is null
            ? given
            : throw new InputException("Two JSON objects describe the mission on the map. Send one.");
    }

    public override bool TryTake(FormPart part)
    {
        var utf8 = part.Utf8.Span;
        switch (part.Field)
        {
            case "site":
                site = site is null ? part.PlainText : throw new InputException("The form field 'site' is given twice.");
                return true;
            case "start":
                start = start is null ? ReadStart(part) : throw new InputException("The form field 'start' is given twice.");
                return true;
            case "goals" when JsonText.IsJson(utf8):
                var json = new JsonCursor(utf8, part.FileName, context.Limits, part.Field);
                goals.AddRange(json.Names());
                json.End();
                return true;
            case "goals":
                goals.Add(part.PlainText);
                return true;
            case "domain" or "problem" or "map" when MapFile.IsMap(utf8, context.Limits):
            case "map" when !MapFile.IsJson(utf8):
                var file = new MapText(part.Source, part.Utf8);
                File = File is null ? file : throw MapSource.TwoMaps(File, file);
                return true;
            case var field when MapSelection.Fields.Contains(field):
                if (!selected.TryAdd(field, part.PlainText))
                    throw new InputException($"The form field '{field}' is given twice.");
                return true;
            default:
                return false;
        }
    }

    public override void RefuseStrayFields(string actual)
    {
        if (start is not null || goals.Count > 0)
            throw new InputException($"The form fields 'start' and 'goals' belong to a map, but this is {actual}.");
        if (selected.Count > 0 && !IsAbsorbed)
            throw new InputException($"The form field '{selected.Keys.First()}' belongs to a map, but this is {actual}.");
    }

    public override Problem Finish(CostMode costs, string? label)
    {
        RefuseUnitCosts(costs);
        var given = mission ?? new();
        given = given with { Start = start ?? given.Start, Goals = goals.Count > 0 ? goals : given.Goals };
        return new MapProblem(Complete(given.Source).Open(context), given);
    }

    /// <summary>Hands the form's file or site, and its choice of graph and vehicle to a problem that is built on a map.</summary>
    public MapSource Complete(MapSource source)
    {
        var selection = selected.Aggregate(source.Selection, (chosen, field) => chosen.With(field.Key, field.Value));
        return (source with { Selection = selection, Site = site ?? source.Site }).WithFile(File);
    }

    private StartSetting ReadStart(FormPart part)
    {
        if (!part.PlainText.StartsWith('{'))
            return StartSetting.At(part.PlainText);
        var json = new JsonCursor(part.Utf8.Span, part.FileName, context.Limits, part.Field);
        var setting = MapMissionJson.ReadStart(ref json);
        json.End();
        return setting;
    }
}
