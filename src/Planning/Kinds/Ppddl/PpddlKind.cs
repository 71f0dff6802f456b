using System.Text.Json;
using System.Text.RegularExpressions;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Kinds.Ppddl;

/// <summary>Problems written in PPDDL. A state is the list of its true atoms.</summary>
internal sealed partial class PpddlKind : IProblemKind
{
    private static readonly JsonFields Fields = new([], "domain", "problem", "name");

    public string Field => "ppddl";

    public IReadOnlyList<string> FormFields => ["problemName"];

    public ProblemDraft NewDraft(ReadContext context) => new Draft(context.Limits);

    public StateDescription? TryReadState(ref JsonCursor json, NameTable names) =>
        json.Token == JsonTokenType.StartArray ? new AtomState(NameLists.Read(ref json, names)) : null;

    public StateDescription? TryRestoreState(int tag, IStateReader reader) =>
        tag == AtomState.StoredTag ? new AtomState(reader.Names()) : null;

    [GeneratedRegex(@"\(\s*problem\s+([^\s()]+)", RegexOptions.IgnoreCase | RegexOptions.NonBacktracking)]
    private static partial Regex ProblemHeader();

    private sealed class Draft(InputLimits limits) : ProblemDraft
    {
        private readonly List<SourceText> files = [];
        private string? nameInJson, nameInForm;

        public override string? Description => files.Count == 0 ? null : $"PPDDL in {Quote(files[0].Name)}";

        public override void Read(ref JsonCursor json)
        {
            int before = files.Count;
            var scope = json.BeginObject(Fields);
            while (json.NextField(ref scope, out string field))
            {
                if (field == "name")
                    nameInJson = json.Text();
                else if (json.Text().TrimStart('\uFEFF') is var text && !string.IsNullOrWhiteSpace(text))
                    files.Add(new(field, text));
            }
            if (files.Count == before)
                throw json.Fault(scope.Start, "PPDDL needs the text of a 'domain' and of a 'problem'. One field may hold both.");
        }

        public override bool TryTake(FormPart part)
        {
            if (part.Field == "problemName")
            {
                nameInForm = nameInForm is null
                    ? part.PlainText
                    : throw new InputException("The form field 'problemName' is given twice.");
                return true;
            }
            if (part.Field is not ("domain" or "problem") || JsonText.IsJson(part.Utf8.Span))
                return false;
            files.Add(new(part.Source, TextDecoder.Decode(part.AsSent.Span, part.Source)));
            return true;
        }

        public override void RefuseStrayFields(string actual)
        {
            if (nameInForm is not null)
                throw new InputException($"The form field 'problemName' picks a PPDDL problem, but this is {actual}.");
        }

        public override Problem Finish(CostMode costs, string? label) =>
            PpddlProblem.Read(files, nameInForm ?? nameInJson ?? ProblemNamedBy(label), costs, limits);

        /// <summary>A job's label also picks the problem, if one is so named.</summary>
        private string? ProblemNamedBy(string? label) =>
            label is not null && files.SelectMany(file => ProblemHeader().Matches(file.Text))
                .Any(header => header.Groups[1].ValueSpan.Equals(label, StringComparison.OrdinalIgnoreCase))
                ? label
                : null;
    }
}
