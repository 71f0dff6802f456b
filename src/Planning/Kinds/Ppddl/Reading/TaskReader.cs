namespace CoGNeRe.Planning.Kinds.Ppddl.Reading;

/// <summary>
/// Reads the sections of a domain and a problem, in whatever order they were written, into a <see cref="LiftedTask"/>.
/// </summary>
internal sealed class TaskReader
{
    private const string RuleForm = "'(:derived (predicate ?variables) condition)'";

    private static readonly string[] DomainSections =
        [":requirements", ":types", ":constants", ":predicates", ":functions", ":derived", ":action"];
    private static readonly string[] ProblemSections =
        [":domain", ":requirements", ":objects", ":init", ":goal", ":goal-reward", ":metric", ":length"];
    private static readonly string[] ActionParts = [":parameters", ":precondition", ":effect"];

    private readonly Vocabulary names;
    private readonly WarningList warnings;
    private readonly List<AtomFormula> facts = [];
    private readonly List<Change> draws = [];
    private readonly List<(FunctionTerm, double)> values = [];
    private readonly Dictionary<string, double> valuesBySpelling = [];

    public TaskReader(WarningList warnings)
    {
        (this.warnings, names) = (warnings, new(warnings));
        Formulas = new(names, warnings);
    }

    public FormulaReader Formulas { get; }

    public LiftedTask Read(Definition domainDefinition, Definition problemDefinition)
    {
        var domain = Sections(domainDefinition, DomainSections);
        var problem = Sections(problemDefinition, ProblemSections);
        Expr[] goals = [.. problem[":goal"]];
        if (goals.Length == 0)
            throw problemDefinition.Source.Fault("the problem has no ':goal', so it is not a shortest-path problem.");
        if (goals.Length > 1)
            throw goals[1].Fault("the problem has a second ':goal'. Join the two with '(and …)'.");

        foreach (var section in domain[":types"])
            names.DeclareTypes(section);
        foreach (var section in domain[":constants"].Concat(problem[":objects"]))
            names.DeclareObjects(section);
        foreach (var section in domain[":predicates"])
            names.DeclarePredicates(section);
        foreach (var section in domain[":functions"])
            names.DeclareFunctions(section);
        names.DeclareCostFunctions();

        foreach (var section in domain[":derived"])
            DeclareDerived(section);
        Formulas.AdmitsConstants = true;
        var axioms = Stratification.Of([.. domain[":derived"].Select(ReadRule)], names.Predicates.Count);
        var schemas = ReadActions(domain[":action"]);
        Formulas.AdmitsConstants = false;

        var draw = ReadInit(problem[":init"], problemDefinition.Source);
        Formulas.BeginSchema();
        var condition = Formulas.Condition(goals[0].Operands(1, "one condition after ':goal', with several inside '(and …)'")[0]);
        var goal = new Schema("goal", [], Formulas.SlotCount, condition, Change.Nothing, goals[0]);
        var (metric, objective) = new MetricReader(names, Formulas, warnings)
            .Read([.. problem[":metric"]], [.. problem[":goal-reward"]], problemDefinition.Source);
        return new(names, schemas, facts, draw, goal, values)
        {
            Axioms = axioms,
            Metric = metric,
            Objective = objective,
        };
    }

    /// <summary>
    /// Where actions share a name, the later ones get <c>#2</c>, <c>#3</c> and so on, so that a policy tells them apart.
    /// </summary>
    private List<Schema> ReadActions(IEnumerable<Expr> sections)
    {
        List<Schema> written = [.. sections.Select(ReadAction)], schemas = [];
        var taken = written.Select(schema => schema.Name).ToHashSet();
        Dictionary<string, int> uses = [];
        foreach (var schema in written)
        {
            string name = schema.Name;
            if (!uses.TryAdd(name, 1))
            {
                while (!taken.Add(name))
                    name = $"{schema.Name}#{++uses[schema.Name]}";
                warnings.Add(schema.Source, $"there is already an action named {NearestNames.Quote(schema.Name)}. "
                    + $"Both are kept, and policies call this one {NearestNames.Quote(name)}.");
            }
            schemas.Add(schema with { Name = name });
        }
        return schemas;
    }

    private static Expr HeadOf(Expr rule) =>
        rule.Operands(2, RuleForm)[0] is { Head: not null } head ? head : throw rule.Expected(RuleForm);

    private void DeclareDerived(Expr rule)
    {
        var head = HeadOf(rule);
        names.DeclarePredicate(head);
        var predicate = names.Predicates[head.Head!];
        (predicate.IsDerived, predicate.Changes) = (true, true);
    }

    private Schema ReadRule(Expr rule)
    {
        var head = HeadOf(rule);
        var parameters = Formulas.BeginRule(head);
        var body = Formulas.Condition(rule.Operands(2, RuleForm)[1]);
        var atom =
            new AtomFormula(names.Predicates[head.Head!], [.. parameters.Select(variable => ~variable.Slot)], Positive: true);
        return new(atom.Predicate.Name, parameters, Formulas.SlotCount, body, new AtomChange(atom), rule);
    }

    private ILookup<string?, Expr> Sections(Definition definition, string[] known)
    {
        var sections = definition.Source.Items(skip: 2);
        foreach (var section in sections.Where(section => !known.Contains(section.Head)))
        {
            if (section.Word is [':', ..] || section.IsList)
                throw NoSection(section, known);
            warnings.Add(section, $"ignored the stray text {section.Quoted}.");
        }
        return sections.ToLookup(section => section.Head);
    }

    private static InputException NoSection(Expr section, string[] known) => section.Head switch
    {
        ":durative-action" => section.Unsupported("durative actions"),
        ":axiom" => section.Fault("':axiom' is not supported. Write the rule as '(:derived (predicate ?variables) condition)'."),
        ":process" or ":event" => section.Unsupported("processes and events"),
        ":constraints" => section.Unsupported("trajectory constraints"),
        ":task" or ":method" or ":htn" => section.Unsupported("hierarchical tasks"),
        ":horizon" or ":discount" => section.Unsupported("horizons and discounts"),
        [':', ..] => section.First.Unknown("section", known),
        _ => section.Fault($"{section.Quoted} is not a section. Is there a closing parenthesis too many before it?"),
    };

    private Schema ReadAction(Expr section)
    {
        var items = section.Items(skip: 1);
        string name = Vocabulary.NameOf(items.Length > 0 ? items[0] : section, "the action's name");
        Dictionary<string, Expr> parts = [];
        for (int i = 1; i < items.Length; i += 2)
        {
            var key = items[i];
            if (key.Word is ":observe" or ":observation")
                throw key.Unsupported("observations");
            if (key.Word is not [':', ..])
            {
                throw key.Expected(
                    "':parameters', ':precondition' or ':effect', each with one expression, and several inside '(and …)'");
            }

            if (!ActionParts.Contains(key.Word))
                throw key.Unknown("part of an action", ActionParts);
            if (i + 1 == items.Length || items[i + 1].Word is [':', ..])
                throw key.Fault($"nothing follows {key.Quoted}.");
            if (!parts.TryAdd(key.Word, items[i + 1]))
                throw key.Fault($"the action has a second {key.Quoted}.");
        }
        var parameters = Formulas.BeginSchema(parts.TryGetValue(":parameters", out var part) ? part : null);
        var precondition = parts.TryGetValue(":precondition", out part) ? Formulas.Condition(part) : Formula.True;
        var effect = parts.TryGetValue(":effect", out part) ? Formulas.Effect(part) : Change.Nothing;
        return new Schema(name, parameters, Formulas.SlotCount, precondition, effect, section).WithGuardHoisted();
    }

    private Schema? ReadInit(IEnumerable<Expr> sections, Expr problem)
    {
        Formulas.BeginSchema();
        int counterChanges = Formulas.CounterChanges.Count;
        foreach (var item in sections.SelectMany(section => section.Items(skip: 1)))
            ReadFact(item);
        if (Formulas.CounterChanges.Count > counterChanges)
            throw Formulas.CounterChanges[^1].Source.Fault("':init' cannot increase or decrease a function.");
        return draws.Count == 0 ? null : new("start", [], Formulas.SlotCount, Formula.True, AllChanges.Of([.. draws]), problem);
    }

    private void ReadFact(Expr item)
    {
        switch (item.Head)
        {
            case "and":
                Array.ForEach(item.Items(skip: 1), ReadFact);
                break;
            case "not":
                // Whatever is not listed is false already, so only the names need checking.
                Formulas.Atom(item.Operands(1, "'(not atom)'")[0], positive: false);
                break;
            case "probabilistic":
                draws.Add(Formulas.Effect(item));
                break;
            case "=":
                ReadValue(item);
                break;
            case "at" when item.Items(skip: 1) is [var time, { IsList: true }] && Numbers.LooksNumeric(time):
                throw item.Unsupported("timed initial literals");
            default:
                facts.Add(Formulas.BasicAtom(item, positive: true));
                break;
        }
    }

    private void ReadValue(Expr item)
    {
        var operands = item.Operands(2, "'(= (function objects) number)'");
        var term = Formulas.Function(operands[0]);
        double value = Numbers.Read(operands[1]);
        string spelling = names.Spell(term.Function.Name, term.Terms);
        if (valuesBySpelling.TryAdd(spelling, value))
            values.Add((term, value));
        else if (valuesBySpelling[spelling] != value)
            throw item.Fault($"{operands[0].Quoted} already has another value.");
    }
}
