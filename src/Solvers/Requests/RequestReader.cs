using System.Text;
using CoGNeRe.Planning.Kinds.Explicit;
using CoGNeRe.Planning.Kinds.Maps.Formats;
using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Solvers.Requests;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Solvers;

/// <summary>One piece of a request: a whole JSON body, or one field or file of a form.</summary>
/// <param name="Field">
/// <c>request</c> for a JSON body. For a form, <c>domain</c>, <c>problem</c>, <c>map</c>, <c>start</c>, <c>goals</c>,
/// <c>options</c>, <c>constraints</c>, <c>name</c> or <c>problemName</c>.
/// </param>
/// <param name="FileName">The file's name, for messages, or null if the part is no file.</param>
/// <param name="Content">The bytes as they were sent, in any usual encoding.</param>
public sealed record RequestPart(string Field, string? FileName, ReadOnlyMemory<byte> Content);

/// <summary>Reads and checks a request. A file counts for what its content is, whichever field it came in.</summary>
public static class RequestReader
{
    private static readonly string[] FormFields =
        ["domain", "problem", "map", "start", "goals", "options", "constraints", "name", "problemName"];

    private static readonly JsonFields RequestFields = new([], "problem", "name", "options", "constraints");
    private static readonly JsonFields EvaluationFields = new(["problem", "policy"], "name", "options", "constraints");
    private static readonly JsonFields ProblemFields = new([], "explicit", "ppddl", "map");
    private static readonly JsonFields PpddlFields = new([], "domain", "problem", "name");

    /// <summary>Reads a request from its parts. A form's own fields override those of a JSON file sent with them.</summary>
    /// <param name="parts">A JSON body, or the fields and files of a form.</param>
    /// <param name="limits">The limits to enforce, or null for the default ones.</param>
    /// <exception cref="InputException">The request is at fault. The message says where and why.</exception>
    public static PlanningRequest Read(IReadOnlyList<RequestPart> parts, InputLimits? limits = null)
    {
        var request = Collect(parts, limits, wantsPolicy: false).Finish();
        RequestChecks.Check(request);
        return request;
    }

    /// <summary>Reads a request from its JSON.</summary>
    /// <param name="json">The body that <c>POST /v1/jobs</c> takes.</param>
    /// <param name="limits">The limits to enforce, or null for the default ones.</param>
    /// <exception cref="InputException">The request is at fault. The message says where and why.</exception>
    public static PlanningRequest Read(string json, InputLimits? limits = null) =>
        Read([new("request", null, Encoding.UTF8.GetBytes(json))], limits);

    /// <summary>
    /// Reads a request that also has a <c>policy</c>. No algorithm will run, so none is asked what it can honour.
    /// </summary>
    internal static (PlanningRequest Request, Policy Policy) ReadWithPolicy(
        IReadOnlyList<RequestPart> parts, InputLimits? limits = null)
    {
        var draft = Collect(parts, limits, wantsPolicy: true);
        var request = draft.Finish();
        RequestChecks.CheckValues(request);
        return (request, draft.Policy ?? throw new InputException("The field 'policy' is missing."));
    }

    private static RequestDraft Collect(IReadOnlyList<RequestPart> parts, InputLimits? limits, bool wantsPolicy)
    {
        ArgumentNullException.ThrowIfNull(parts);
        var draft = new RequestDraft(limits ?? InputLimits.Default);
        string[] known = wantsPolicy ? [.. FormFields, "policy"] : FormFields;
        var named = parts.Select(part => part with { Field = FieldOf(part, known) }).ToList();
        var seen = new HashSet<string>();
        foreach (var part in named.OrderBy(part => !HoldsProblem(part.Field)))
        {
            var utf8 = JsonText.Clean(part.Content, part.FileName is { Length: > 0 } name ? name : part.Field);
            if (part.Field != "request" && utf8.Span.Trim(" \t\r\n"u8).IsEmpty)
            {
                // Browsers and Swagger UI send the fields that were left blank, too.
                if (string.IsNullOrEmpty(part.FileName))
                    continue;
                throw new InputException($"The file {Quote(part.FileName)} in the field '{part.Field}' is empty.");
            }
            if (!seen.Add(part.Field) && !HoldsProblem(part.Field) && part.Field != "goals")
                throw new InputException($"The form field '{part.Field}' is given twice.");
            ReadPart(part with { Content = utf8 }, part.Content, draft, wantsPolicy);
        }
        return draft;
    }

    private static bool HoldsProblem(string field) => field is "request" or "domain" or "problem" or "map";

    private static string FieldOf(RequestPart part, string[] known) =>
        known.Append("request").FirstOrDefault(field => field.Equals(part.Field, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException(
            $"Unknown form field {Quote(part.Field)}.{Suggest(part.Field, known)} The known fields are " +
            $"{string.Join(", ", known)}.");

    private static void ReadPart(RequestPart part, ReadOnlyMemory<byte> asSent, RequestDraft draft, bool wantsPolicy)
    {
        var utf8 = part.Content.Span;
        string source = part.FileName is { Length: > 0 } name ? name : part.Field;
        switch (part.Field)
        {
            case "name": draft.FormName = PlainText(utf8); return;
            case "problemName": draft.ProblemName = PlainText(utf8); return;
            case "start": draft.Start = PlainText(utf8); return;
            case "goals" when !JsonText.IsJson(utf8): draft.Goals.Add(PlainText(utf8)); return;
            case "domain" or "problem" or "map" when MapFile.IsMap(utf8, draft.Limits):
            case "map" when !MapFile.IsJson(utf8):
                draft.AddMapFile(source, part.Content);
                return;
            case "domain" or "problem" when !JsonText.IsJson(utf8):
                draft.Ppddl.Add(new(source, TextDecoder.Decode(asSent.Span, source)));
                return;
        }

        var json = new JsonCursor(utf8, part.FileName, draft.Limits, HoldsProblem(part.Field) ? "" : part.Field);
        switch (part.Field)
        {
            case "request": ReadRequest(ref json, draft, wantsPolicy ? EvaluationFields : RequestFields); break;
            case "goals": draft.Goals.AddRange(json.Names()); break;
            case "options" or "constraints" or "policy": ReadRequestField(ref json, part.Field, draft); break;
            default: ReadJsonFile(ref json, utf8, part.Field, draft); break;
        }
        json.End();
    }

    private static string PlainText(ReadOnlySpan<byte> utf8) => Encoding.UTF8.GetString(utf8).Trim();

    /// <summary>A file may hold a whole request, or any of the objects on the way from one to its problem.</summary>
    private static void ReadJsonFile(ref JsonCursor json, ReadOnlySpan<byte> utf8, string field, RequestDraft draft)
    {
        string? telling = JsonText.FirstField(
            utf8, draft.Limits, "problem", "explicit", "ppddl", "map", "initial", "actions", "start", "content", "passages",
            "defaults");
        switch (telling)
        {
            case "problem": ReadRequest(ref json, draft, RequestFields); break;
            case "explicit" or "ppddl" or "map": ReadProblem(ref json, draft); break;
            case "initial" or "actions": draft.AddExplicit(ExplicitJson.Read(ref json)); break;
            case null when field != "map" && JsonText.FirstField(utf8, draft.Limits, MapMissionJson.MissionFields.Names) is null:
                ReadRequest(ref json, draft, RequestFields);
                break;
            default: ReadMap(ref json, draft); break;
        }
    }

    private static void ReadRequest(ref JsonCursor json, RequestDraft draft, JsonFields fields)
    {
        var scope = json.BeginObject(fields);
        while (json.NextField(ref scope, out string field))
            ReadRequestField(ref json, field, draft);
    }

    private static void ReadRequestField(ref JsonCursor json, string field, RequestDraft draft)
    {
        switch (field)
        {
            case "problem": ReadProblem(ref json, draft); break;
            case "name": draft.Name = json.Name().ToString(); break;
            case "constraints": draft.Constraints = OptionsJson.ReadConstraints(ref json, draft.Constraints); break;
            case "policy": draft.Policy = PolicyJson.Read(ref json); break;
            default:
                var costs = draft.Costs;
                draft.Options = OptionsJson.ReadOptions(ref json, draft.Options, ref costs);
                draft.Costs = costs;
                break;
        }
    }

    private static void ReadProblem(ref JsonCursor json, RequestDraft draft)
    {
        const string ExactlyOne = "A problem holds exactly one of 'explicit', 'ppddl' and 'map'";
        string? kind = null;
        var scope = json.BeginObject(ProblemFields);
        while (json.NextField(ref scope, out string field))
        {
            switch (field)
            {
                case var _ when kind is not null: throw json.Fault($"{ExactlyOne}, but this has both '{kind}' and '{field}'.");
                case "explicit": draft.AddExplicit(ExplicitJson.Read(ref json)); break;
                case "ppddl": ReadPpddl(ref json, draft); break;
                default: ReadMap(ref json, draft); break;
            }
            kind = field;
        }
        if (kind is null)
            throw json.Fault(scope.Start, $"{ExactlyOne}, but this has none.");
    }

    private static void ReadPpddl(ref JsonCursor json, RequestDraft draft)
    {
        int before = draft.Ppddl.Count;
        var scope = json.BeginObject(PpddlFields);
        while (json.NextField(ref scope, out string field))
        {
            if (field == "name")
                draft.ProblemName = json.Text();
            else if (json.Text().TrimStart('\uFEFF') is var text && !string.IsNullOrWhiteSpace(text))
                draft.Ppddl.Add(new(field, text));
        }
        if (draft.Ppddl.Count == before)
            throw json.Fault(scope.Start, "PPDDL needs the text of a 'domain' and of a 'problem'. One field may hold both.");
    }

    private static void ReadMap(ref JsonCursor json, RequestDraft draft)
    {
        var mission = MapMissionJson.Read(ref json, out byte[]? content);
        draft.AddMission(mission);
        if (content is not null)
            draft.AddMapFile($"{mission.Path}.content", JsonText.Clean(content, $"{mission.Path}.content"));
    }
}
