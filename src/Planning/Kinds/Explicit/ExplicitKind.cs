using System.Text.Json;

namespace CoGNeRe.Planning.Kinds.Explicit;

/// <summary>Problems that list all their states and actions in JSON. A state is its name.</summary>
internal sealed class ExplicitKind : IProblemKind
{
    public string Field => "explicit";

    public IReadOnlyList<string> TellingFields => ["initial", "actions"];

    public ProblemDraft NewDraft(ReadContext context) => new Draft();

    public StateDescription? TryReadState(ref JsonCursor json, NameTable names) =>
        json.Token is JsonTokenType.StartArray or JsonTokenType.StartObject ? null : new NamedState(json.Name().ToString());

    public StateDescription? TryRestoreState(int tag, IStateReader reader) =>
        tag == NamedState.StoredTag ? new NamedState(reader.Name()!) : null;

    private sealed class Draft : ProblemDraft
    {
        private ExplicitProblem? problem;

        public override string? Description => problem is null ? null : "an explicit problem";

        public override void Read(ref JsonCursor json) => problem = problem is null
            ? ExplicitJson.Read(ref json)
            : throw new InputException("Two explicit problems were sent. Send one.");

        public override Problem Finish(CostMode costs, string? label)
        {
            RefuseUnitCosts(costs);
            return problem ?? throw new InvalidOperationException("No explicit problem has been read.");
        }
    }
}
