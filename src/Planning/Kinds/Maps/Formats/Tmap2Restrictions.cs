using System.Text.RegularExpressions;
using CoGNeRe.Planning.Input.Trees;
using CoGNeRe.Planning.Kinds.Maps.Graph;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Kinds.Maps.Formats;

/// <summary>
/// Evaluates the conditions under which a tmap2's node or edge may be used, such as <c>robot_short &amp; ~task_uv</c>. Only
/// <c>robot_TYPE</c> can be known here, so the logic has three values, with null for unknown. What is not false stays open.
/// </summary>
internal sealed partial class Tmap2Restrictions(string? vehicleType, MapGraph graph)
{
    private const string RobotPrefix = "robot_";

    /// <summary>Bounds the depth of the parser's recursion. Real conditions have a handful of tokens.</summary>
    private const int MostTokens = 256;

    private static readonly string[] Keys = ["restrictions_planning", "restrictions_runtime"];

    private readonly Dictionary<string, (bool? Holds, string Doubt)> evaluated = [];
    private readonly SortedSet<string> robotTypes = new(StringComparer.OrdinalIgnoreCase);
    private readonly string? ownType = vehicleType is null ? null : RobotTypeOf(vehicleType) ?? vehicleType;
    private Queue<string> tokens = [];

    /// <summary>Null unless a condition on the node or edge is false.</summary>
    public string? WhyClosed(DocumentNode owner)
    {
        foreach (string key in Keys)
        {
            if (owner[key] is not { } condition)
                continue;
            string text = condition.Text ?? "{…}";
            if (!evaluated.TryGetValue(text, out var result))
                evaluated[text] = result = Evaluate(text);
            if (result.Holds is false)
                return $"its '{key}', {Quote(text)}, excludes this vehicle";
            if (result.Holds is null)
                graph.Warn(condition, $"The '{key}' {Quote(text)} is taken to hold, because {result.Doubt}.");
        }
        return null;
    }

    /// <summary>Records the robot types that the conditions named.</summary>
    public void Finish()
    {
        graph.VehicleTypes = new([.. robotTypes], ownType);
        if (ownType is not null && !robotTypes.Contains(ownType))
        {
            graph.Warnings.Add(
                $"No restriction of this map names the vehicle type {Quote(ownType)}.{Suggest(ownType, robotTypes)} They name " +
                $"{graph.VehicleTypes.Listed}.");
        }
    }

    private static string? RobotTypeOf(string atom) =>
        atom.StartsWith(RobotPrefix, StringComparison.Ordinal) ? atom[RobotPrefix.Length..] : null;

    [GeneratedRegex(@"\w+|\S")]
    private static partial Regex Token();

    private (bool? Holds, string Doubt) Evaluate(string text)
    {
        const string Malformed = "it is not made of names, &, |, ~ and brackets";
        tokens = new(Token().Matches(text).Take(MostTokens + 1).Select(match => match.Value));
        if (tokens.Count is 0 or > MostTokens)
            return (tokens.Count == 0 ? true : null, "it is too long to evaluate");
        string doubt = ownType is null && tokens.Any(token => RobotTypeOf(token) is not null)
            ? "'vehicleType' is not given"
            : "it cannot be evaluated here";
        try
        {
            bool? holds = Disjunction();
            return tokens.Count == 0 ? (holds, doubt) : (null, Malformed);
        }
        catch (FormatException)
        {
            return (null, Malformed);
        }
    }

    private bool Takes(string token) => tokens.TryPeek(out string? next) && next == token && tokens.TryDequeue(out _);

    private bool? Disjunction()
    {
        bool? value = Conjunction();
        while (Takes("|"))
            value |= Conjunction();
        return value;
    }

    private bool? Conjunction()
    {
        bool? value = Operand();
        while (Takes("&"))
            value &= Operand();
        return value;
    }

    private bool? Operand()
    {
        if (Takes("~"))
            return !Operand();
        if (Takes("("))
        {
            bool? inner = Disjunction();
            return Takes(")") ? inner : throw new FormatException();
        }
        if (!tokens.TryDequeue(out string? atom) || !char.IsLetterOrDigit(atom[0]))
            throw new FormatException();
        if (RobotTypeOf(atom) is not { } type)
            return bool.TryParse(atom, out bool constant) ? constant : null;
        robotTypes.Add(type);
        return ownType?.Equals(type, StringComparison.OrdinalIgnoreCase);
    }
}
