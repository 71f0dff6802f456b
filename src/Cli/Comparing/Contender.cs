using CoGNeRe.Planning.Input;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Cli.Comparing;

/// <summary>An algorithm with its settings, and what to call it in the tables.</summary>
internal sealed record Contender(string Label, IReadOnlyList<(Setting Setting, string Value)> Settings)
{
    private const string LabelKey = "label";

    /// <summary>The planners of the thesis's chapter 6, after the default.</summary>
    public static IReadOnlyList<string> DefaultSpecs { get; } =
    [
        "cognere",
        "leakage",
        "leakage,depth-probe=1",
        "leakage,depth-probe=0,pricing=aStarAdd+modifiedBellmanFord",
        "ffReplan",
        "robustFf",
    ];

    /// <summary>Reads an algorithm or a master, followed by settings: <c>leakage,depth-probe=1,label=Probed</c>.</summary>
    /// <exception cref="InputException">A name is unknown. The values are judged when a request is read.</exception>
    public static Contender Parse(string spec)
    {
        InputException Fault(string cause) => new($"--planner {Quote(spec)}: {cause}");
        InputException Unknown(string what, string name, string[] known) =>
            Fault($"Unknown {what} {Quote(name)}.{Suggest(name, known)} The known ones are {string.Join(", ", known)}.");
        static Setting? Named(string name) => SettingFlags.OfPlanner.FirstOrDefault(setting => setting.Name == name);

        string[] items = spec.Split(',', StringSplitOptions.TrimEntries);
        string[] algorithms = [.. JsonEnum.Names<Algorithm>()], masters = [.. JsonEnum.Names<Master>()];
        bool IsOneOf(string[] names) => names.Contains(items[0], StringComparer.OrdinalIgnoreCase);
        items[0] = IsOneOf(algorithms) ? $"algorithm={items[0]}"
            : IsOneOf(masters) ? $"master={items[0]}"
            : throw Unknown("algorithm or master", items[0], [.. algorithms, .. masters]);

        string[] keys = [.. SettingFlags.OfPlanner.Select(setting => setting.Name), LabelKey];
        string label = spec;
        List<(Setting, string)> settings = [];
        foreach (string item in items)
        {
            if (item.Split('=', 2, StringSplitOptions.TrimEntries) is not [string key, [_, ..] value])
                throw Fault($"{Quote(item)} is not of the form setting=value. Join a list with +.");
            if (key == LabelKey)
                label = value;
            else
                settings.Add((Named(key) ?? throw Unknown("setting", key, keys), value));
        }
        return new(label, settings);
    }
}
