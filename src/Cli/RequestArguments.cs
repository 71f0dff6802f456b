using System.CommandLine;
using System.Text;

namespace CoGNeRe.Cli;

/// <summary>The files and flags that make one request, as <c>solve</c> and <c>validate</c> take them.</summary>
internal sealed class RequestArguments
{
    private readonly Argument<string[]> files = new("files")
    {
        Description = "PPDDL (a domain and a problem), a JSON problem or request, or a map and its mission. - is standard input.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Dictionary<string, Option<string[]>> textFields = new()
    {
        ["problemName"] = Text("--problem-name", "name", "Picks one of several PPDDL problems."),
        ["start"] = Text("--start", "node", "Where the robot starts on a map."),
        ["goals"] = Text("--goal", "node", "A goal on a map. May be repeated."),
        ["graph"] = Text("--graph", "number|name", "Picks one of an Open-RMF building's or site's nav graphs."),
        ["vehicleType"] = Text("--vehicle-type", "name", "The vehicle type to read a map for."),
        ["loaded"] = Text("--loaded", "true|false", "Whether the robot carries a load, on a LIF map."),
        ["loadSet"] = Text("--load-set", "name", "The LIF load set that the robot carries."),
    };

    private readonly SettingFlags settings;

    public RequestArguments(Command command)
    {
        command.Arguments.Add(files);
        foreach (var option in textFields.Values)
            command.Options.Add(option);
        settings = new(command, [.. SettingFlags.OfTask, .. SettingFlags.OfLimits, .. SettingFlags.OfPlanner, SettingFlags.Seed]);
    }

    public string[] Paths(ParseResult parsed) => parsed.GetRequiredValue(files);

    /// <exception cref="InputException">A file cannot be read, or the request is at fault.</exception>
    public PlanningRequest Read(ParseResult parsed) => RequestReader.Read(Parts(parsed));

    /// <exception cref="InputException">A file cannot be read.</exception>
    public IReadOnlyList<RequestPart> Parts(ParseResult parsed) =>
    [
        .. Paths(parsed).Select(Files.Read),
        .. from field in textFields
           from value in parsed.GetValue(field.Value) ?? []
           select new RequestPart(field.Key, null, Encoding.UTF8.GetBytes(value)),
        .. SettingFlags.ToParts(settings.Given(parsed)),
    ];

    private static Option<string[]> Text(string name, string placeholder, string description) =>
        new(name) { Description = description, HelpName = placeholder, Arity = ArgumentArity.OneOrMore };
}
