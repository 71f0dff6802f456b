using CoGNeRe.Planning.Kinds;
using CoGNeRe.Solvers.Algorithms;

namespace CoGNeRe.Solvers.Requests;

/// <summary>What the parts of a request have said so far. They come in any order, so the problem is made last.</summary>
internal sealed class RequestDraft(ReadContext context)
{
    private const int LongestName = 1000;

    /// <summary>Each <c>options</c> object as it was sent, to be read again over defaults that are known only later.</summary>
    private readonly List<byte[]> sentOptions = [];
    private SolveOptions options = new();
    private CostMode costs;

    private readonly OrderedDictionary<string, ProblemDraft> drafts =
        new(ProblemKinds.All.Select(kind => KeyValuePair.Create(kind.Field, kind.NewDraft(context))));

    /// <summary>The fields of <c>problem</c>, listed for a message.</summary>
    public static string KindList { get; } =
        $"{string.Join(", ", ProblemKinds.All.SkipLast(1).Select(kind => $"'{kind.Field}'"))} and '{ProblemKinds.All[^1].Field}'";

    public InputLimits Limits => context.Limits;

    public string? Name { get; set; }

    /// <summary>A form's <c>name</c>, which overrides the one in a JSON file.</summary>
    public string? FormName { get; set; }

    public int Priority { get; set; }

    public Constraints? Constraints { get; set; }

    public Policy? Policy { get; set; }

    /// <summary>The draft of the kind of problem that has this field of <c>problem</c>.</summary>
    public ProblemDraft this[string field] => drafts[field];

    /// <summary>Offers a part of a form to each kind of problem, until one takes it.</summary>
    public bool TryTake(FormPart part) => drafts.Values.Any(draft => draft.TryTake(part));

    public void ReadOptions(ref JsonCursor json)
    {
        var start = json;
        options = OptionsJson.ReadOptions(ref json, options, ref costs);
        sentOptions.Add(start.Skip().ToArray());
    }

    public PlanningRequest Finish()
    {
        string? name = FormName ?? Name;
        if (name?.Length > LongestName)
            throw new InputException($"name: must have at most {LongestName} characters, but has {name.Length}.");
        var problem = MakeProblem();
        var stored = (context.Services?.GetService(typeof(IOptionDefaults)) as IOptionDefaults)?.Options;
        if (AlgorithmCatalog.DefaultsFor(problem, stored) is { } defaults)
            options = sentOptions.Aggregate(defaults, ReadOver);
        return new(problem) { Name = name, Priority = Priority, Options = options, Constraints = Constraints };
    }

    private SolveOptions ReadOver(SolveOptions below, byte[] sent)
    {
        var json = new JsonCursor(sent, null, Limits, "options");
        return OptionsJson.ReadOptions(ref json, below, ref costs);
    }

    private Problem MakeProblem()
    {
        var sent = drafts.Values.Where(draft => draft.Description is not null).ToList();
        var absorbed = sent.Where(part => sent.Exists(whole => whole != part && whole.TryAbsorb(part))).ToList();
        sent.RemoveAll(absorbed.Contains);
        if (sent is not [var only])
        {
            throw new InputException(sent.Count == 0
                ? $"The field 'problem' is missing. In JSON it holds one of {KindList}; " +
                    "in a form, send files as 'domain' and 'problem', or as 'map'."
                : "A request holds exactly one problem, but this has " +
                    $"{string.Join(" and ", sent.Select(draft => draft.Description))}.");
        }
        foreach (var other in drafts.Values.Where(draft => draft != only))
            other.RefuseStrayFields(only.Description!);
        return only.Finish(costs, FormName);
    }
}
