namespace CoGNeRe.Planning.Kinds.Ppddl.Reading;

/// <summary>Reads conditions, effects and numeric expressions, resolving their names and variables.</summary>
internal sealed class FormulaReader(Vocabulary names, WarningList warnings)
{
    public const string ChangingFluents = "numeric fluents that change";

    private static readonly string[] Keywords =
        ["and", "or", "not", "imply", "exists", "forall", "when", "probabilistic", "increase", "decrease"];

    private readonly Dictionary<string, Variable> scope = [];

    /// <summary>
    /// Whether an undeclared name is one more constant, as it is in a domain. In a problem it is an error, since a misspelt
    /// object in the initial state or the goal changes the answer.
    /// </summary>
    public bool AdmitsConstants { get; set; }

    /// <summary>The slots that the current schema has used so far.</summary>
    public int SlotCount { get; private set; }

    /// <summary>Every effect on a cost or a resource.</summary>
    public List<CounterChange> CounterChanges { get; } = [];

    /// <summary>Every place where a function's value is read.</summary>
    public List<FunctionTerm> FunctionReads { get; } = [];

    /// <summary>Starts a schema, whose parameters stay in scope until the next one starts.</summary>
    public Variable[] BeginSchema(Expr? parameters = null)
    {
        scope.Clear();
        SlotCount = 0;
        return parameters is { } list ? Bind(list, []) : [];
    }

    /// <summary>Starts the rule of a derived predicate, whose parameters are the variables in its head.</summary>
    public Variable[] BeginRule(Expr head)
    {
        BeginSchema();
        return Bind(head.Items(skip: 1), []);
    }

    public Formula Condition(Expr expr, bool positive = true)
    {
        switch (expr.Head)
        {
            case null when expr.IsEmptyList:
                return new Junction(IsAnd: positive, []);
            case "and" or "or":
                var parts = Array.ConvertAll(expr.Items(skip: 1), part => Condition(part, positive));
                return Junction.Of(expr.Head == "and" == positive, parts);
            case "not":
                return Condition(expr.Operands(1, "'(not condition)'")[0], !positive);
            case "imply":
                var sides = expr.Operands(2, "'(imply condition condition)'");
                return Junction.Of(!positive, [Condition(sides[0], !positive), Condition(sides[1], positive)]);
            case "forall" or "exists":
                var (variables, body) = Quantify(expr, inner => Condition(inner, positive));
                return new Quantified(expr.Head == "forall" == positive, variables, body);
            case "=" or "<" or ">" or "<=" or ">=":
                var operands = expr.Operands(2, $"two operands after '{expr.Head}'");
                return expr.Head == "=" && !operands.Any(IsQuantity)
                    ? new Equality(Term(operands[0]), Term(operands[1]), positive)
                    : new Comparison(expr.Head, Quantity(operands[0]), Quantity(operands[1]), positive);
            default:
                return Atom(expr, positive);
        }
    }

    public Change Effect(Expr expr)
    {
        switch (expr.Head)
        {
            case null when expr.IsEmptyList:
                return Change.Nothing;
            case "and":
                return AllChanges.Of(Array.ConvertAll(expr.Items(skip: 1), Effect));
            case "not":
                return AtomEffect(expr.Operands(1, "'(not atom)'")[0], positive: false);
            case "when":
                var parts = expr.Operands(2, "'(when condition effect)', with several effects inside '(and …)'");
                return new ConditionalChange(Condition(parts[0]), Effect(parts[1]));
            case "forall":
                var (variables, body) = Quantify(expr, Effect);
                return new ForallChange(variables, body);
            case "probabilistic":
                return Lottery(expr);
            case "increase" or "decrease" when !names.Predicates.ContainsKey(expr.Head):
                return Counter(expr);
            default:
                return AtomEffect(expr, positive: true);
        }
    }

    /// <summary>An atom. One without arguments may be written without parentheses.</summary>
    public AtomFormula Atom(Expr expr, bool positive)
    {
        string name = expr.Word ?? expr.Head ?? throw expr.Expected("an atom such as '(at robot dock)'");
        return names.Predicates.TryGetValue(name, out var predicate)
            ? new(predicate, Arguments(expr, predicate), positive)
            : throw NoPredicate(expr, name);
    }

    /// <summary>An atom that an effect or the initial state sets.</summary>
    public AtomFormula BasicAtom(Expr expr, bool positive) => Atom(expr, positive) is { Predicate.IsDerived: false } atom
        ? atom
        : throw expr.Fault($"{expr.Quoted} is of a derived predicate, which only its rules can make true or false.");

    public FunctionTerm Function(Expr expr)
    {
        string name = expr.Word ?? expr.Head ?? throw expr.Expected("a number or a function such as '(distance a b)'");
        return names.Functions.TryGetValue(name, out var function)
            ? new(function, Arguments(expr, function), expr)
            : throw (expr.IsList ? expr.First : expr).Unknown("function", names.Functions.Keys);
    }

    private InputException NoPredicate(Expr expr, string name) => name switch
    {
        "oneof" or "unknown" => expr.Unsupported($"outcomes without probabilities ('{name}')"),
        "assign" or "scale-up" or "scale-down" => expr.Unsupported(ChangingFluents),
        "preference" => expr.Unsupported("preferences"),
        _ when expr.IsList && (Keywords.Contains(name) || name is "=" or "<" or ">" or "<=" or ">=") =>
            expr.Fault($"'{name}' cannot be used here: {expr.Quoted}."),
        _ => (expr.IsList ? expr.First : expr).Unknown("predicate", names.Predicates.Keys.Concat(Keywords)),
    };

    private AtomChange AtomEffect(Expr expr, bool positive)
    {
        var atom = BasicAtom(expr, positive);
        atom.Predicate.Changes = true;
        return new(atom);
    }

    private RandomChange Lottery(Expr expr)
    {
        var items = expr.Items(skip: 1);
        double[] probabilities = Numbers.ReadDistribution([.. items.Where((_, i) => i % 2 == 0)], expr);
        if (items.Length == 0 || items.Length % 2 != 0)
            throw expr.Expected("pairs of a probability and an effect");
        List<(double, Change)> branches = [];
        for (int i = 0; i < probabilities.Length; i++)
        {
            var body = 2 * i < items.Length ? Effect(items[(2 * i) + 1]) : Change.Nothing;
            if (probabilities[i] > 0)
                branches.Add((probabilities[i], body));
        }
        return new([.. branches]);
    }

    private CounterChange Counter(Expr expr)
    {
        var operands = expr.Operands(2, $"'({expr.Head} (function) amount)'");
        var counter = Function(operands[0]);
        counter.Function.Changes = true;
        int sign = expr.Head == "increase" == (counter.Function.Name != "reward") ? 1 : -1;
        CounterChanges.Add(new(counter, sign, Quantity(operands[1]), expr));
        return CounterChanges[^1];
    }

    private bool IsQuantity(Expr expr) =>
        expr.Word is not { } word
            || (!names.ObjectIds.ContainsKey(word) && (Numbers.LooksNumeric(expr) || names.Functions.ContainsKey(word)));

    private Quantity Quantity(Expr expr)
    {
        if (Numbers.LooksNumeric(expr))
            return new Constant(Numbers.Read(expr));
        if (expr.Head is not ['+' or '-' or '*' or '/'])
        {
            FunctionReads.Add(Function(expr));
            return FunctionReads[^1];
        }
        var arithmetic = new Arithmetic(expr.Head[0], Array.ConvertAll(expr.Items(skip: 1), Quantity));
        if (arithmetic.Operands.Length < (expr.Head == "-" ? 1 : 2))
            throw expr.Expected($"two operands after '{expr.Head}'");
        if (!arithmetic.Operands.All(operand => operand is Constant))
            return arithmetic;
        double value = arithmetic.Apply(operand => ((Constant)operand).Value);
        return double.IsFinite(value) ? new Constant(value) : throw expr.Fault($"{expr.Quoted} is not a finite number.");
    }

    private int[] Arguments(Expr expr, Symbol symbol)
    {
        var arguments = expr.Items(skip: 1);
        int expected = symbol.Parameters.Length;
        if (arguments.Length != expected)
        {
            throw expr.Fault($"{NearestNames.Quote(symbol.Name)} takes {expected} argument{(expected == 1 ? "" : "s")}, "
                + $"but {expr.Quoted} has {arguments.Length}.");
        }
        int[] terms = expected == 0 ? [] : new int[expected];
        for (int i = 0; i < expected; i++)
        {
            terms[i] = Term(arguments[i]);
            if (terms[i] < 0 || symbol.Parameters[i].Contains(terms[i]))
                continue;
            names.RefuseMisspeltType(terms[i]);
            if (names.IsDeclared(terms[i]))
                WarnOfType(expr, arguments[i], symbol.Parameters[i]);
        }
        return terms;
    }

    private void WarnOfType(Expr atom, Expr argument, ObjectSet type) => warnings.AddOnce("misfit", argument, () =>
        $"in {atom.Quoted}, {argument.Quoted} is not of the declared type {NearestNames.Quote(type.Name)}. "
        + "Are the arguments in the right order?");

    private int Term(Expr expr)
    {
        string word = expr.Word ?? throw expr.Expected("an object or a variable");
        if (word[0] == '?')
            return scope.TryGetValue(word, out var variable) ? ~variable.Slot : throw expr.Unknown("variable", scope.Keys);
        if (names.ObjectIds.TryGetValue(word, out int id))
            return id;
        // A variable that has lost its '?' is a slip, and no constant.
        return AdmitsConstants && !scope.ContainsKey($"?{word}")
            ? names.DeclareImplicitConstant(expr)
            : throw expr.Unknown("object", names.Objects.Concat(scope.Keys));
    }

    private (Variable[] Variables, T Body) Quantify<T>(Expr expr, Func<Expr, T> read)
    {
        var operands = expr.Operands(2, $"'({expr.Head} (variables) body)'");
        List<(string Name, Variable? Outer)> hidden = [];
        var result = (Bind(operands[0], hidden), read(operands[1]));
        foreach (var (name, outer) in hidden)
        {
            if (outer is null)
                scope.Remove(name);
            else
                scope[name] = outer;
        }
        return result;
    }

    private Variable[] Bind(Expr list, List<(string Name, Variable? Outer)> hidden) =>
        list.IsList ? Bind(list.Items(), hidden) : throw list.Expected("a list of variables such as '(?x - place)'");

    private Variable[] Bind(Expr[] items, List<(string Name, Variable? Outer)> hidden)
    {
        int firstSlot = SlotCount;
        List<Variable> variables = [];
        foreach (var (item, type) in names.Variables(items))
        {
            string name = item.Word ?? "";
            if (scope.TryGetValue(name, out var outer) && outer.Slot >= firstSlot)
                throw item.Fault($"the variable {item.Quoted} is declared twice.");
            hidden.Add((name, outer));
            variables.Add(scope[name] = new(SlotCount++, type));
        }
        return [.. variables];
    }
}
