using System.Text.Json;

namespace CoGNeRe.Planning.Kinds.Fleets;

/// <summary>
/// A fleet's policy as JSON: <c>{"assignments": [{"robot", "mission", "rules"}], "unassigned": [], "shared": []}</c>.
/// </summary>
internal static class FleetPolicyJson
{
    private static readonly JsonFields PolicyFields = new(["assignments"], "unassigned", "shared", "snapshot", "merged", "rules");
    private static readonly JsonFields AssignmentFields =
        new(["robot", "mission", "rules"], "merged", "fpCost", "goalProbability");

    public static void WriteFields(Utf8JsonWriter writer, FleetPolicy policy, Action<Utf8JsonWriter, Policy> writeRules)
    {
        WriteList("assignments", policy.Assignments, assignment =>
        {
            writer.WriteString("robot", assignment.Robot);
            writer.WriteString("mission", assignment.Mission);
            writer.WriteNumber("fpCost", assignment.FpCost);
            writer.WriteNumber("goalProbability", assignment.GoalProbability);
            writer.WriteBoolean("merged", assignment.Policy.Merged);
            writer.WritePropertyName("rules");
            writeRules(writer, assignment.Policy);
        });
        WriteList("unassigned", policy.Unassigned, left =>
        {
            writer.WriteString("mission", left.Mission);
            writer.WriteString("cause", JsonEnum.Name(left.Cause));
            writer.WriteString("reason", left.Reason);
        });
        WriteList("shared", policy.Shared, entry =>
        {
            writer.WriteString("name", entry.Name);
            writer.WriteNumber("load", entry.Load);
            writer.WriteNumber("price", entry.Price);
            if (entry.Capacity is { } capacity)
                writer.WriteNumber("capacity", capacity);
            else
                writer.WriteNull("capacity");
        });

        void WriteList<T>(string field, IEnumerable<T> items, Action<T> writeFields)
        {
            writer.WriteStartArray(field);
            foreach (var item in items)
            {
                writer.WriteStartObject();
                writeFields(item);
                writer.WriteEndObject();
            }
            writer.WriteEndArray();
        }
    }

    /// <summary>Reads the assignments. The loads, the prices and the reasons follow from a solve, and are left out.</summary>
    public static FleetPolicy Read(ref JsonCursor json, RulesReader readRules)
    {
        var assignments = new List<FleetAssignment>();
        var scope = json.BeginObject(PolicyFields);
        while (json.NextField(ref scope, out string field))
        {
            if (field != "assignments")
            {
                json.Skip();
                continue;
            }
            json.BeginList("assignments");
            while (json.NextItem())
                assignments.Add(ReadAssignment(ref json, readRules));
        }
        return new(assignments, [], []);
    }

    private static FleetAssignment ReadAssignment(ref JsonCursor json, RulesReader readRules)
    {
        var (robot, mission, cost, probability, merged, rules) = ("", "", 0.0, 0.0, false, new List<PolicyRule>());
        var scope = json.BeginObject(AssignmentFields);
        while (json.NextField(ref scope, out string field))
        {
            switch (field)
            {
                case "robot": robot = json.Name().ToString(); break;
                case "mission": mission = json.Name().ToString(); break;
                case "fpCost": cost = json.Number(); break;
                case "goalProbability": probability = json.Number(); break;
                case "merged": merged = json.Boolean(); break;
                default: rules = readRules(ref json); break;
            }
        }
        return new(robot, mission, cost, probability, new(rules, merged));
    }
}
