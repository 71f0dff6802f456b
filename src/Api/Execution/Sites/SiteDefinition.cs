using CoGNeRe.Planning.Input;
using CoGNeRe.Planning.Kinds.Maps.Formats;
using CoGNeRe.Planning.Kinds.Maps.Graph;
using CoGNeRe.Planning.Kinds.Maps.Sites;
using CoGNeRe.Planning.Model;
using CoGNeRe.Solvers.Requests;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Api.Execution.Sites;

/// <summary>The request that stores a site, read.</summary>
/// <param name="Map">Its map and settings.</param>
/// <param name="Options">The defaults of its jobs.</param>
/// <param name="Warnings">What was odd about the request.</param>
internal sealed record SiteDefinition(SiteMap Map, SolveOptions Options, IReadOnlyList<string> Warnings)
{
    /// <summary>
    /// With learned risks no two routes are equally safe, so <c>mcmp</c> would take any detour for any gain. A stranded robot is
    /// priced at an hour instead.
    /// </summary>
    private static readonly SolveOptions DefaultOptions = new() { Objective = Objective.FinitePenalty, DeadEndPenalty = 3600 };

    private static readonly string[] LearningFields = ["priorWeight", "halfLifeHours"];
    private static readonly string[] FormFields = ["map", "problem", "options", .. LearningFields, .. MapSelection.Fields];
    private static readonly JsonFields BodyFields = new([], ["map", "options", .. LearningFields]);
    private static readonly JsonFields MapFields = new([], [.. MapSource.Fields.Except(["site"]), .. LearningFields]);

    /// <summary>Reads a JSON body, a bare map file, or a form. As for jobs, a file counts for what its content is.</summary>
    /// <exception cref="InputException">The request is at fault.</exception>
    public static SiteDefinition Read(IReadOnlyList<RequestPart> parts, InputLimits limits) =>
        RequestReader.Decoding(parts, guesses => Collect(parts, limits).Finish(guesses));

    private static Draft Collect(IReadOnlyList<RequestPart> parts, InputLimits limits)
    {
        var draft = new Draft(limits);
        // A form's own fields come last, to override those of a JSON file.
        foreach (var part in parts.Select(Decode).OrderBy(part => !HoldsMap(part.Field)))
        {
            if (!part.Utf8.Span.Trim(" \t\r\n"u8).IsEmpty)
                draft.Take(part);
            else if (part.FileName is not null)
                throw new InputException($"The file {Quote(part.FileName)} in the field '{part.Field}' is empty.");
        }
        return draft;
    }

    private static bool HoldsMap(string field) => field is "request" or "map" or "problem";

    private static FormPart Decode(RequestPart part)
    {
        string field = FormFields.Append("request")
            .FirstOrDefault(known => known.Equals(part.Field, StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException(
                $"Unknown form field {Quote(part.Field)}.{Suggest(part.Field, FormFields)} A site takes " +
                $"{string.Join(", ", FormFields)}.");
        return new(field, part.FileName, JsonText.Clean(part.Content, part.FileName ?? field), part.Content);
    }

    private sealed class Draft(InputLimits limits)
    {
        private MapSource? source;
        private MapText? file;
        private LearningRule rule = new();
        private SolveOptions options = DefaultOptions;

        public void Take(FormPart part)
        {
            var utf8 = part.Utf8.Span;
            if (HoldsMap(part.Field) && (!MapFile.IsJson(utf8) || MapFile.IsMap(utf8, limits)))
            {
                var text = new MapText(part.Source, part.Utf8);
                file = file is null ? text : throw MapSource.TwoMaps(file, text);
                return;
            }
            if (MapSelection.Fields.Contains(part.Field))
            {
                source ??= new("map");
                source = source with { Selection = source.Selection.With(part.Field, part.PlainText) };
                return;
            }
            var json = new JsonCursor(utf8, part.FileName, limits, HoldsMap(part.Field) ? "" : part.Field);
            if (!HoldsMap(part.Field))
                ReadField(ref json, part.Field);
            else if (part.Field == "request" || JsonText.FirstField(utf8, limits, "map", "options") is not null)
                ReadBody(ref json);
            else
                ReadMap(ref json);
            json.End();
        }

        public SiteDefinition Finish(IEnumerable<string> warnings)
        {
            var whole = (source ?? new("map")).WithFile(file);
            if (whole.File is null)
            {
                throw new InputException(
                    $"{whole.Path}: The field 'content' is missing. It holds the map's text, unless a form sends the file " +
                    "as 'map'.");
            }
            var map = new SiteMap(whole, rule, limits);
            return new(map, options, [.. warnings, .. map.Table.Warnings]);
        }

        private void ReadBody(ref JsonCursor json)
        {
            var scope = json.BeginObject(BodyFields);
            while (json.NextField(ref scope, out string field))
                ReadField(ref json, field);
        }

        private void ReadField(ref JsonCursor json, string field)
        {
            var costs = CostMode.Auto;
            switch (field)
            {
                case "map": ReadMap(ref json); break;
                case "priorWeight": rule = rule with { PriorWeight = json.Number(NumberRange.Amount) }; break;
                case "halfLifeHours": rule = rule with { HalfLifeHours = json.Number(NumberRange.Positive) }; break;
                default: options = OptionsJson.ReadOptions(ref json, options, ref costs); break;
            }
            if (costs == CostMode.Unit)
                throw new InputException("options.costs: 'unit' applies only to PPDDL. On a site, cost is seconds.");
        }

        private void ReadMap(ref JsonCursor json)
        {
            source = source is null
                ? MapSource.At(ref json)
                : throw new InputException("Two JSON objects describe the map. Send one.");
            var scope = json.BeginObject(MapFields);
            while (json.NextField(ref scope, out string field))
            {
                if (LearningFields.Contains(field))
                    ReadField(ref json, field);
                else
                    source = source.ReadField(ref json, field);
            }
        }
    }
}
