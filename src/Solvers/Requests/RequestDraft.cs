using CoGNeRe.Planning.Kinds;

namespace CoGNeRe.Solvers.Requests;

/// <summary>What the parts of a request have said so far. They come in any order, so the problem is made last.</summary>
internal sealed class RequestDraft(ReadContext context)
{
    private const int LongestName = 1000;

    private readonly OrderedDictionary<string, ProblemDraft> drafts =
        new(ProblemKinds.All.Select(kind => KeyValuePair.Create(kind.Field, kind.NewDraft(context))));

    /// <summary>The fields of <c>problem</c>, listed for a message.</summary>
    public static string KindList { get; } =
        $"{string.Join(", ", ProblemKinds.All.SkipLast(1).Select(kind => $"'{kind.Field}'"))} and '{ProblemKinds.All[^1].Field}'";

    public InputLimits Limits => context.Limits;

    public string? Name { get; set; }

    /// <summary>A form's <c>name</c>, which overrides the one in a JSON file.</summary>
    public string? FormName { get; set; }

    public SolveOptions Options { get; set; } = new();

    public int Priority { get; set; }

    public CostMode Costs { get; set; }

    public Constraints? Constraints { get; set; }

    public Policy? Policy { get; set; }

    /// <summary>The draft of the kind of problem that has this field of <c>problem</c>.</summary>
    public ProblemDraft this[string field] => drafts[field];

    /// <summary>Offers a part of a form to each kind of problem, until one takes it.</summary>
    public bool TryTake(FormPart part) => drafts.Values.Any(draft => draft.TryTake(part));

    public PlanningRequest Finish()
    {
        string? name = FormName ?? Name;
        if (name?.Length > LongestName)
            throw new InputException($"name: must have at most {LongestName} characters, but has {name.Length}.");
        return new(MakeProblem()) { Name = name, Priority = Priority, Options = Options, Constraints = Constraints };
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
        return only.Finish(Costs, FormName);
    }
}
