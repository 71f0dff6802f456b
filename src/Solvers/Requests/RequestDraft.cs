using System.Text.RegularExpressions;
using CoGNeRe.Planning.Kinds.Maps.Missions;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Solvers.Requests;

/// <summary>What the parts of a request have said so far. They come in any order, so the problem is made last.</summary>
internal sealed partial class RequestDraft(InputLimits limits)
{
    private const int LongestName = 1000;

    private ExplicitProblem? explicitProblem;
    private MapMission? mission;
    private (string Name, ReadOnlyMemory<byte> Utf8)? mapFile;

    public InputLimits Limits { get; } = limits;

    public string? Name { get; set; }

    /// <summary>A form's <c>name</c>: the job's label, and also the choice of a PPDDL problem if one is so named.</summary>
    public string? FormName { get; set; }

    public SolveOptions Options { get; set; } = new();

    public CostMode Costs { get; set; }

    public Constraints? Constraints { get; set; }

    public Policy? Policy { get; set; }

    public List<SourceText> Ppddl { get; } = [];

    public string? ProblemName { get; set; }

    public string? Start { get; set; }

    public List<string> Goals { get; } = [];

    public void AddExplicit(ExplicitProblem problem) =>
        explicitProblem = explicitProblem is null
            ? problem
            : throw new InputException("Two explicit problems were sent. Send one.");

    public void AddMission(MapMission given) =>
        mission = mission is null
            ? given
            : throw new InputException("Two JSON objects describe the mission on the map. Send one.");

    public void AddMapFile(string name, ReadOnlyMemory<byte> utf8) => mapFile = mapFile is { Name: var earlier }
        ? throw new InputException($"Two maps were sent: {Quote(earlier)} and {Quote(name)}. Send one.")
        : (name, utf8);

    public PlanningRequest Finish()
    {
        string? name = FormName ?? Name;
        if (name?.Length > LongestName)
            throw new InputException($"name: must have at most {LongestName} characters, but has {name.Length}.");
        return new(MakeProblem()) { Name = name, Options = Options, Constraints = Constraints };
    }

    [GeneratedRegex(@"\(\s*problem\s+([^\s()]+)", RegexOptions.IgnoreCase | RegexOptions.NonBacktracking)]
    private static partial Regex ProblemHeader();

    private Problem MakeProblem()
    {
        bool isMap = mission is not null || mapFile is not null;
        string[] kinds =
        [
            .. explicitProblem is null ? [] : new[] { "an explicit problem" },
            .. Ppddl.Count == 0 ? [] : new[] { $"PPDDL in {Quote(Ppddl[0].Name)}" },
            .. isMap ? new[] { "a map" } : [],
        ];
        if (kinds.Length == 0)
        {
            throw new InputException(
                "The field 'problem' is missing. In JSON it holds one of 'explicit', 'ppddl' and 'map'; " +
                "in a form, send files as 'domain' and 'problem', or as 'map'.");
        }
        if (kinds.Length > 1)
            throw new InputException($"A request holds exactly one problem, but this has {string.Join(" and ", kinds)}.");
        if (!isMap && (Start is not null || Goals.Count > 0))
            throw new InputException($"The form fields 'start' and 'goals' belong to a map, but this is {kinds[0]}.");
        if (Ppddl.Count > 0)
            return PpddlProblem.Read(Ppddl, ProblemName ?? ProblemNamedByLabel(), Costs, Limits);
        if (ProblemName is not null)
            throw new InputException($"The form field 'problemName' picks a PPDDL problem, but this is {kinds[0]}.");
        if (Costs == CostMode.Unit)
            throw new InputException($"options.costs: 'unit' applies only to PPDDL. In {kinds[0]}, actions cost what is given.");
        return explicitProblem ?? (Problem)MakeMapProblem();
    }

    private string? ProblemNamedByLabel() =>
        FormName is not null && Ppddl.SelectMany(file => ProblemHeader().Matches(file.Text))
            .Any(header => header.Groups[1].ValueSpan.Equals(FormName, StringComparison.OrdinalIgnoreCase))
            ? FormName
            : null;

    private MapProblem MakeMapProblem()
    {
        var given = mission ?? new(null, []);
        given = given with { Start = Start ?? given.Start, Goals = Goals.Count > 0 ? Goals : given.Goals };
        if (mapFile is not var (name, utf8))
        {
            throw new InputException(
                $"{given.Path}: The field 'content' is missing. It holds the map's text, unless a form sends the file as 'map'.");
        }

        return MapProblem.Read(utf8, name, given, Limits);
    }
}
