using System.CommandLine;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using CoGNeRe.Planning.Input;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Cli;

/// <summary>A flag that stands for one field of a request's JSON.</summary>
/// <param name="Name">The flag without its dashes.</param>
/// <param name="Path">The field, such as <c>options.cognere.master</c>.</param>
/// <param name="Placeholder">What the help calls its value.</param>
/// <param name="Description">What the help says of it.</param>
internal sealed record Setting(string Name, string Path, string Placeholder, string Description);

/// <summary>
/// Flags for a request's options and constraints. They are turned into the JSON that the service takes and given to the same
/// reader, so both accept and refuse the same things.
/// </summary>
internal sealed partial class SettingFlags
{
    private readonly List<(Setting Setting, Option<string[]> Option)> flags = [];

    /// <summary>Adds a flag to <paramref name="command"/> for each setting.</summary>
    public SettingFlags(Command command, IEnumerable<Setting> settings)
    {
        foreach (var setting in settings)
        {
            var option = new Option<string[]>($"--{setting.Name}")
            {
                Description = setting.Description,
                HelpName = setting.Placeholder,
                Arity = ArgumentArity.OneOrMore,
            };
            command.Options.Add(option);
            flags.Add((setting, option));
        }
    }

    /// <summary>The settings that say what is to be solved.</summary>
    public static IReadOnlyList<Setting> OfTask { get; } =
    [
        new("objective", "options.objective", "name", $"{Names<Objective>()}. The default is finitePenalty, or mcmp for a map."),
        new("dead-end-penalty", "options.deadEndPenalty", "D", "What giving up costs. The default is 500."),
        new("replan-penalty", "options.replanPenalty", "U", "The FP cost of reaching an undecided state. The default is D."),
        new("costs", "options.costs", "name", $"What PPDDL actions cost: {Names<CostMode>()}."),
        new("min-goal-probability", "constraints.minGoalProbability", "p", "The least acceptable chance of reaching a goal."),
        new("budget", "constraints.budgets", "resource=amount", "A limit on the expected use of a resource. May be repeated."),
    ];

    public static Setting SnapshotInterval { get; } =
        new("snapshot-interval", "options.snapshotIntervalSeconds", "seconds", "The least time between snapshots.");

    public static IReadOnlyList<Setting> OfLimits { get; } =
    [
        new("time-limit", "options.timeLimitSeconds", "seconds", "The time for one solve. The default is 60."),
        new("memory-limit", "options.memoryLimitMegabytes", "megabytes", "The memory for one solve. The default is half of all."),
        SnapshotInterval,
        new("threads", "options.threads", "count", "The most threads to use. With 1, a run to the end is repeatable."),
    ];

    /// <summary>The settings that say how to solve it.</summary>
    public static IReadOnlyList<Setting> OfPlanner { get; } =
    [
        new("algorithm", "options.algorithm", "name", $"{Names<Algorithm>()}."),
        new("master", "options.cognere.master", "name", $"{Names<Master>()}."),
        new("regrouping", "options.cognere.regrouping", "name", $"For the thesis's masters: {Names<Regrouping>()}."),
        new("pricing", "options.cognere.pricing", "name+name", $"For the thesis's masters, in order: {Names<PricingSolver>()}."),
        new("depth-probe", "options.cognere.depthProbe", "length", "For the thesis's masters: the depth probe's outside length."),
        new("relative-gap", "options.relativeGap", "gap", "Stop once the proved gap is no more than this. The default is 1e-6."),
        new("merge-states", "options.mergeStates", "true|false", "Whether PPDDL states may be merged. The default is true."),
    ];

    public static Setting Seed { get; } = new("seed", "options.seed", "number", "The seed of the algorithms that sample.");

    private static IEnumerable<Setting> All => [.. OfTask, .. OfLimits, .. OfPlanner, Seed];

    /// <summary>
    /// The request parts that say what <paramref name="values"/> say. Of two values for one field, the later wins.
    /// </summary>
    public static IEnumerable<RequestPart> ToParts(IEnumerable<(Setting Setting, string Value)> values)
    {
        var request = new JsonObject();
        foreach (var (setting, value) in values)
        {
            string[] path = setting.Path.Split('.');
            var parent = path[..^1].Aggregate(request, Child);
            switch (path[^1])
            {
                case "pricing":
                    var solvers = parent[path[^1]] ??= new JsonArray();
                    foreach (string solver in value.Split(['+', ','], StringSplitOptions.TrimEntries))
                        solvers.AsArray().Add((JsonNode)solver);
                    break;
                case "budgets" when value.LastIndexOf('=') is > 0 and int equals:
                    Child(parent, path[^1])[value[..equals]] = value[(equals + 1)..];
                    break;
                case "budgets":
                    throw new InputException($"--budget: {Quote(value)} is not of the form resource=amount, such as energy=40.");
                default:
                    parent[path[^1]] = bool.TryParse(value, out bool truth) ? truth : value;
                    break;
            }
        }
        return request.Select(field => new RequestPart(field.Key, null, Encoding.UTF8.GetBytes($"{field.Value}")));

        static JsonObject Child(JsonObject parent, string name) => (parent[name] ??= new JsonObject()).AsObject();
    }

    /// <summary>Makes a message about options or constraints name their flags, unless it points at a place in a file.</summary>
    public static string Reword(string message) => AboutSettings().IsMatch(message)
        ? All.Aggregate(PlaceInJson().Replace(message, "", 1), (text, setting) => text.Replace(setting.Path, $"--{setting.Name}"))
        : message;

    public static string Suggest(string unknownFlag) =>
        NearestNames.Suggest(unknownFlag, All.Select(setting => $"--{setting.Name}"));

    public IEnumerable<(Setting Setting, string Value)> Given(ParseResult parsed) =>
        from flag in flags from value in parsed.GetValue(flag.Option) ?? [] select (flag.Setting, value);

    private static string Names<T>() where T : struct, Enum => string.Join(", ", JsonEnum.Names<T>());

    [GeneratedRegex(@"^(options|constraints)\.[^\s:]+( \(line \d+, column \d+\))?: ")]
    private static partial Regex AboutSettings();

    [GeneratedRegex(@" \(line \d+, column \d+\)")]
    private static partial Regex PlaceInJson();
}
