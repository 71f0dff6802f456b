using System.Text.Json;

namespace CoGNeRe.Planning.Kinds.Explicit;

/// <summary>Reads an explicit problem token by token into the builder's flat lists, in linear time.</summary>
internal static class ExplicitJson
{
    public static readonly JsonFields ProblemFields = new(["initial", "goals", "actions"]);
    private static readonly JsonFields ActionFields = new(["state", "name", "outcomes"], "cost", "resources");
    private static readonly JsonFields OutcomeFields = new(["state", "probability"]);

    public static ExplicitProblem Read(ref JsonCursor json)
    {
        var builder = new ExplicitProblemBuilder();
        string initial = "";
        var scope = json.BeginObject(ProblemFields);
        while (json.NextField(ref scope, out string field))
        {
            switch (field)
            {
                case "initial":
                    initial = json.Name().ToString();
                    builder.States.Add(initial);
                    break;
                case "goals":
                    var goals = json.Names();
                    if (goals.Count == 0)
                        throw json.Fault("At least one goal is needed.");
                    goals.ForEach(goal => builder.AddGoal(goal));
                    break;
                default:
                    ReadActions(ref json, builder);
                    break;
            }
        }
        try
        {
            return builder.Build(initial);
        }
        catch (InputException fault)
        {
            throw json.Fault(scope.Start, fault.Message);
        }
    }

    private static void ReadActions(ref JsonCursor json, ExplicitProblemBuilder builder)
    {
        // For each resource, the offset of the last object that named it: this finds a repeated key without a set per action.
        var lastNamedAt = new List<int>();
        json.BeginList("actions");
        while (json.NextItem())
        {
            var (state, name, cost) = (0, 0, 1.0);
            var scope = json.BeginObject(ActionFields);
            while (json.NextField(ref scope, out string field))
            {
                switch (field)
                {
                    case "state": state = builder.States.Add(json.Name()); break;
                    case "name": name = builder.ActionNames.Add(json.Name()); break;
                    case "cost": cost = json.Number(); break;
                    case "outcomes": ReadOutcomes(ref json, builder); break;
                    default: ReadUses(ref json, builder, lastNamedAt); break;
                }
            }
            if (builder.EndAction(state, name, cost) is { } fault)
                throw json.Fault(scope.Start, fault);
        }
    }

    private static void ReadOutcomes(ref JsonCursor json, ExplicitProblemBuilder builder)
    {
        json.BeginList("outcomes");
        for (int count = 1; json.NextItem(); count++)
        {
            if (count > json.Limits.MaxOutcomesPerAction)
            {
                throw json.Fault(
                    $"This action has more than {json.Limits.MaxOutcomesPerAction} outcomes, the limit for one action.");
            }

            var (target, probability) = (0, 0.0);
            var scope = json.BeginObject(OutcomeFields);
            while (json.NextField(ref scope, out string field))
            {
                if (field == "state")
                    target = builder.States.Add(json.Name());
                else
                    probability = json.Number();
            }
            builder.AddOutcome(target, probability);
        }
    }

    private static void ReadUses(ref JsonCursor json, ExplicitProblemBuilder builder, List<int> lastNamedAt)
    {
        int start = json.Offset;
        json.BeginDictionary("""an object such as {"energy": 2}""");
        while (json.NextKey(out var key))
        {
            int resource = builder.Resources.Add(key);
            if (resource == lastNamedAt.Count)
                lastNamedAt.Add(-1);
            if (lastNamedAt[resource] == start)
                throw json.Fault($"{NearestNames.Quote(builder.Resources[resource])} is given twice.");
            lastNamedAt[resource] = start;
            if (json.Token != JsonTokenType.Null)
                builder.AddUse(resource, json.Number());
        }
    }
}
