using System.Text;
using CoGNeRe.Planning.Kinds;
using CoGNeRe.Solvers.Requests;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Solvers;

/// <summary>One piece of a request: a whole JSON body, or one field or file of a form.</summary>
/// <param name="Field">
/// <c>request</c> for a JSON body. For a form, <c>domain</c>, <c>problem</c>, <c>map</c>, <c>start</c>, <c>goals</c>,
/// <c>options</c>, <c>constraints</c>, <c>name</c>, <c>priority</c> or <c>problemName</c>.
/// </param>
/// <param name="FileName">The file's name, for messages, or null if the part is no file.</param>
/// <param name="Content">The bytes as they were sent, in any usual encoding.</param>
public sealed record RequestPart(string Field, string? FileName, ReadOnlyMemory<byte> Content);

/// <summary>Reads and checks a request. A file counts for what its content is, whichever field it came in.</summary>
public static class RequestReader
{
    private static readonly string[] KindFormFields = [.. ProblemKinds.All.SelectMany(kind => kind.FormFields)];
    private static readonly string[] FormFields =
        ["domain", "problem", "map", "options", "constraints", "name", "priority", .. KindFormFields];

    private static readonly JsonFields RequestFields = new([], "problem", "name", "priority", "options", "constraints");
    private static readonly JsonFields EvaluationFields =
        new(["problem", "policy"], "name", "priority", "options", "constraints");
    private static readonly JsonFields ProblemFields = new([], [.. ProblemKinds.All.Select(kind => kind.Field)]);

    /// <summary>Reads a request from its parts. A form's own fields override those of a JSON file sent with them.</summary>
    /// <param name="parts">A JSON body, or the fields and files of a form.</param>
    /// <param name="limits">The limits to enforce, or null for the default ones.</param>
    /// <exception cref="InputException">The request is at fault. The message says where and why.</exception>
    public static PlanningRequest Read(IReadOnlyList<RequestPart> parts, InputLimits? limits = null) =>
        Read(parts, limits ?? InputLimits.Default, services: null);

    /// <summary>Reads a request from its JSON.</summary>
    /// <param name="json">The body that <c>POST /v1/jobs</c> takes.</param>
    /// <param name="limits">The limits to enforce, or null for the default ones.</param>
    /// <exception cref="InputException">The request is at fault. The message says where and why.</exception>
    public static PlanningRequest Read(string json, InputLimits? limits = null) =>
        Read([new("request", null, Encoding.UTF8.GetBytes(json))], limits);

    /// <summary>Reads a request that may draw on <see cref="ReadContext.Services"/>.</summary>
    internal static PlanningRequest Read(IReadOnlyList<RequestPart> parts, InputLimits limits, IServiceProvider? services)
    {
        var (request, _) = ReadParts(parts, new(limits, services), wantsPolicy: false);
        RequestChecks.Check(request);
        return request;
    }

    /// <summary>
    /// Reads a request that also has a <c>policy</c>. No algorithm will run, so none is asked what it can honour.
    /// </summary>
    internal static (PlanningRequest Request, Policy Policy) ReadWithPolicy(
        IReadOnlyList<RequestPart> parts, InputLimits? limits = null, IServiceProvider? services = null)
    {
        var (request, policy) = ReadParts(parts, new(limits ?? InputLimits.Default, services), wantsPolicy: true);
        RequestChecks.CheckValues(request);
        return (request, policy ?? throw new InputException("The field 'policy' is missing."));
    }

    private static (PlanningRequest Request, Policy? Policy) ReadParts(
        IReadOnlyList<RequestPart> parts, ReadContext context, bool wantsPolicy) => Decoding(parts, guesses =>
        {
            var draft = Collect(parts, context, wantsPolicy);
            return (draft.Finish() with { ReadingWarnings = [.. guesses] }, draft.Policy);
        });

    /// <summary>Runs a reader of the parts, and adds to a fault whatever about their encoding may be its cause.</summary>
    /// <param name="parts">What was sent.</param>
    /// <param name="read">Is given the warnings about encodings that have to be guessed.</param>
    internal static T Decoding<T>(IReadOnlyList<RequestPart> parts, Func<IEnumerable<string>, T> read)
    {
        ArgumentNullException.ThrowIfNull(parts);
        try
        {
            return read(parts.Select(part => TextDecoder.Guess(part.Content.Span, SourceOf(part))).OfType<string>());
        }
        catch (InputException fault)
        {
            // A part that is no text at all is refused again here, in the same words.
            string[] suspicions = [.. parts.SelectMany(part => TextDecoder.Suspicions(part.Content, SourceOf(part)))];
            if (suspicions is [])
                throw;
            throw new InputException($"{fault.Message} This may be the cause: {string.Join(' ', suspicions)}");
        }
    }

    private static string SourceOf(RequestPart part) => part.FileName is { Length: > 0 } name ? name : part.Field;

    private static RequestDraft Collect(IReadOnlyList<RequestPart> parts, ReadContext context, bool wantsPolicy)
    {
        var draft = new RequestDraft(context);
        string[] known = wantsPolicy ? [.. FormFields, "policy"] : FormFields;
        var named = parts.Select(part => part with { Field = FieldOf(part, known) }).ToList();
        var seen = new HashSet<string>();
        foreach (var part in named.OrderBy(part => !HoldsProblem(part.Field)))
        {
            var utf8 = JsonText.Clean(part.Content, SourceOf(part));
            if (part.Field != "request" && utf8.Span.Trim(" \t\r\n"u8).IsEmpty)
            {
                // Browsers and Swagger UI send the fields that were left blank, too.
                if (string.IsNullOrEmpty(part.FileName))
                    continue;
                throw new InputException($"The file {Quote(part.FileName)} in the field '{part.Field}' is empty.");
            }
            if (!seen.Add(part.Field) && !HoldsProblem(part.Field) && !KindFormFields.Contains(part.Field))
                throw new InputException($"The form field '{part.Field}' is given twice.");
            ReadPart(new(part.Field, part.FileName, utf8, part.Content), draft, wantsPolicy);
        }
        return draft;
    }

    private static bool HoldsProblem(string field) => field is "request" or "domain" or "problem" or "map";

    private static string FieldOf(RequestPart part, string[] known) =>
        known.Append("request").FirstOrDefault(field => field.Equals(part.Field, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException(
            $"Unknown form field {Quote(part.Field)}.{Suggest(part.Field, known)} The known fields are " +
            $"{string.Join(", ", known)}.");

    private static void ReadPart(FormPart part, RequestDraft draft, bool wantsPolicy)
    {
        if (part.Field == "name")
        {
            draft.FormName = part.PlainText;
            return;
        }
        if (draft.TryTake(part))
            return;
        var json = new JsonCursor(part.Utf8.Span, part.FileName, draft.Limits, HoldsProblem(part.Field) ? "" : part.Field);
        switch (part.Field)
        {
            case "request": ReadRequest(ref json, draft, wantsPolicy ? EvaluationFields : RequestFields); break;
            case "options" or "constraints" or "priority" or "policy": ReadRequestField(ref json, part.Field, draft); break;
            default: ReadJsonFile(ref json, part, draft); break;
        }
        json.End();
    }

    /// <summary>A file may hold a whole request, the value of its <c>problem</c>, or the value of one field of that.</summary>
    private static void ReadJsonFile(ref JsonCursor json, FormPart part, RequestDraft draft)
    {
        if (Has(["problem"]))
            ReadRequest(ref json, draft, RequestFields);
        else if (ProblemKinds.All.FirstOrDefault(kind => Has([.. kind.TellingFields])) is { } told)
            draft[told.Field].Read(ref json);
        else if (Has(ProblemFields.Names))
            ReadProblem(ref json, draft);
        else if (ProblemFields.Names.Contains(part.Field))
            draft[part.Field].Read(ref json);
        else
            ReadRequest(ref json, draft, RequestFields);

        bool Has(string[] fields) => fields.Length > 0 && JsonText.FirstField(part.Utf8.Span, draft.Limits, fields) is not null;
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
            case "priority": draft.Priority = json.Integer(); break;
            case "constraints": draft.Constraints = OptionsJson.ReadConstraints(ref json, draft.Constraints); break;
            case "policy": draft.Policy = PolicyJson.Read(ref json); break;
            default: draft.ReadOptions(ref json); break;
        }
    }

    private static void ReadProblem(ref JsonCursor json, RequestDraft draft)
    {
        string? kind = null;
        var scope = json.BeginObject(ProblemFields);
        while (json.NextField(ref scope, out string field))
        {
            if (kind is not null)
                throw json.Fault(NotExactlyOne($"both '{kind}' and '{field}'"));
            draft[kind = field].Read(ref json);
        }
        if (kind is null)
            throw json.Fault(scope.Start, NotExactlyOne("none"));

        static string NotExactlyOne(string has) => $"A problem holds exactly one of {RequestDraft.KindList}, but this has {has}.";
    }
}
