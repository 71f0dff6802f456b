using CoGNeRe.Planning.Kinds.Maps;

namespace CoGNeRe.Planning.Kinds.Fleets;

/// <summary>Several robots and missions on one map. Its states are those of a map, for one robot at a time.</summary>
internal sealed class FleetKind : IProblemKind, IJointPolicyKind
{
    public string Field => "fleet";

    public IReadOnlyList<string> TellingFields => ["robots", "missions"];

    public string PolicyField => "assignments";

    public ProblemDraft NewDraft(ReadContext context) => new Draft(context);

    public IJointPolicy Read(ref JsonCursor json, RulesReader readRules) => FleetPolicyJson.Read(ref json, readRules);

    public IJointPolicy? TryRestore(int tag, IStateReader reader, Func<Policy> restoreRules) =>
        tag == StoredFleetPolicy.Tag ? StoredFleetPolicy.Read(reader, restoreRules) : null;

    private sealed class Draft(ReadContext context) : ProblemDraft
    {
        private FleetSettings? settings;
        private MapDraft? map;

        public override string? Description => settings is null ? null : "a fleet";

        public override void Read(ref JsonCursor json) => settings = settings is null
            ? FleetSettings.Read(ref json)
            : throw new InputException("Two JSON objects describe the fleet. Send one.");

        /// <summary>A form may send the fleet's map as a file of its own.</summary>
        public override bool TryAbsorb(ProblemDraft other)
        {
            if (other is not MapDraft { HasMission: false } file)
                return false;
            (map, file.IsAbsorbed) = (file, true);
            return true;
        }

        public override Problem Finish(CostMode costs, string? label)
        {
            RefuseUnitCosts(costs);
            return new FleetProblem((map?.Complete(settings!.Map) ?? settings!.Map).Open(context), settings!);
        }
    }
}
