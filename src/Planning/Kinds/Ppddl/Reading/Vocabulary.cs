namespace CoGNeRe.Planning.Kinds.Ppddl.Reading;

/// <summary>The declared types, objects, predicates and functions. Declare them in that order.</summary>
internal sealed class Vocabulary(WarningList warnings)
{
    private const string RootType = "object";

    /// <summary>Types times their objects can grow with the square of the text, so the total is limited.</summary>
    private const long MostTypeMembers = 50_000_000;

    /// <summary>
    /// Each one is compared with every known name and copies the sets that hold it, so their number is limited.
    /// </summary>
    private const int MostUndeclared = 100;

    private readonly Dictionary<string, TypeNode> types = new() { [RootType] = new() };
    private readonly Dictionary<string, ObjectSet> objectSets = [];
    private long typeMembers;

    /// <summary>By object, its type where that is undeclared and looks like a misspelling of a declared one.</summary>
    private readonly Dictionary<int, Expr> misspeltTypes = [];
    private readonly HashSet<ObjectSet> universalSets = [];
    private int undeclaredObjects;

    private IEnumerable<string> DeclaredTypes => types.Where(type => !type.Value.IsImplicit).Select(type => type.Key);

    public List<string> Objects { get; } = [];

    public Dictionary<string, int> ObjectIds { get; } = [];

    public OrderedDictionary<string, Symbol> Predicates { get; } = [];

    public OrderedDictionary<string, Symbol> Functions { get; } = [];

    /// <summary>An atom, a function term or an action as users read it.</summary>
    public string Spell(string head, ReadOnlySpan<int> objects)
    {
        string[] words = new string[objects.Length + 1];
        words[0] = head;
        for (int i = 0; i < objects.Length; i++)
            words[i + 1] = Objects[objects[i]];
        return $"({string.Join(' ', words)})";
    }

    /// <summary>The lower-case words of an atom or an action that a client wrote, with or without parentheses.</summary>
    public static string[] Words(string text) =>
        text.Trim().TrimStart('(').TrimEnd(')').ToLowerInvariant().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>An atom of a state that a client described.</summary>
    /// <exception cref="InputException">It names something unknown.</exception>
    public AtomFormula ParseAtom(string text)
    {
        string[] words = Words(text);
        if (words.Length == 0)
            throw Fault("it is empty.");
        if (!Predicates.TryGetValue(words[0], out var predicate))
            throw Unknown("predicate", words[0], Predicates.Keys);
        if (words.Length - 1 != predicate.Parameters.Length)
            throw Fault($"the predicate has {predicate.Parameters.Length} parameters, not {words.Length - 1}.");
        return new(predicate, Array.ConvertAll(words[1..], IdOf), Positive: true);

        int IdOf(string word) => ObjectIds.TryGetValue(word, out int id) ? id : throw Unknown("object", word, Objects);

        InputException Unknown(string kind, string word, IEnumerable<string> known) =>
            Fault($"unknown {kind} {NearestNames.Quote(word)}.{NearestNames.Suggest(word, known)}");

        InputException Fault(string message) => new($"In the atom {NearestNames.Quote(text)}: {message}");
    }

    public void DeclareTypes(Expr section)
    {
        foreach (var (item, parents) in TypedList(section.Items(skip: 1)))
        {
            var type = Declare(NameOf(item, "a type's name"));
            foreach (var (parent, _) in parents)
                Declare(parent).Subtypes.Add(type);
        }

        TypeNode Declare(string name) => types.TryGetValue(name, out var type) ? type : types[name] = new();
    }

    /// <summary>An object that is declared again keeps its number and has both types.</summary>
    public void DeclareObjects(Expr section)
    {
        foreach (var (item, ofTypes) in TypedList(section.Items(skip: 1)))
        {
            string name = NameOf(item, "an object's name");
            if (ObjectIds.TryAdd(name, Objects.Count))
            {
                Objects.Add(name);
            }
            else
            {
                warnings.AddOnce(
                    "twice", item, () => $"{item.Quoted} is declared twice. It is one object, with every type given.");
            }

            CountMembers(ofTypes.Length, item);
            foreach (var type in ofTypes)
            {
                var node = types.GetValueOrDefault(type.Name) ?? DeclareImplicitly(type);
                node.Objects.Add(ObjectIds[name]);
                if (node.Misspelling is { } source)
                    misspeltTypes[ObjectIds[name]] = source;
            }
        }
    }

    public bool IsDeclared(int id) => id < Objects.Count - undeclaredObjects;

    /// <summary>Reads a name that an action uses, and nothing declares, as one more constant without a type.</summary>
    public int DeclareImplicitConstant(Expr item)
    {
        string name = NameOf(item, "an object or a variable");
        if (++undeclaredObjects > MostUndeclared)
            throw item.Unknown("object", Objects);
        warnings.Add(
            item, $"{item.Quoted} is not declared, and was read as one more constant.{NearestNames.Suggest(name, Objects)}");
        ObjectIds[name] = Objects.Count;
        Objects.Add(name);
        foreach (var set in universalSets)
            set.Append(ObjectIds[name]);
        return ObjectIds[name];
    }

    /// <summary>
    /// Refuses an object that does not fit where it is used, if a misspelt type is the likely cause: actions would pass it by.
    /// </summary>
    public void RefuseMisspeltType(int misfit)
    {
        if (misspeltTypes.TryGetValue(misfit, out var type))
            throw type.Unknown("type", DeclaredTypes);
    }

    public void DeclarePredicates(Expr section)
    {
        foreach (var declaration in section.Items(skip: 1))
            DeclarePredicate(declaration);
    }

    public void DeclarePredicate(Expr declaration) => DeclareSymbol(Predicates, declaration);

    public void DeclareFunctions(Expr section)
    {
        foreach (var (declaration, results) in TypedList(section.Items(skip: 1)))
        {
            if (results is not ([] or [("number" or "int" or "integer" or "float" or "real", _)]))
                throw declaration.Unsupported("functions whose values are objects (object fluents)");
            DeclareSymbol(Functions, declaration);
        }
    }

    /// <summary>Declares the cost functions, which files use without declaring them.</summary>
    public void DeclareCostFunctions()
    {
        foreach (string name in (string[])["reward", "total-cost"])
            Functions.TryAdd(name, new(name, Functions.Count, []));
    }

    /// <summary>The variables of a parameter list, each with the objects that it ranges over.</summary>
    /// <param name="items">The list.</param>
    /// <param name="isSignature">
    /// Whether the types only describe a predicate or a function. An undeclared one then changes nothing and is let through.
    /// </param>
    public List<(Expr Name, ObjectSet Type)> Variables(Expr[] items, bool isSignature = false)
    {
        List<(Expr, ObjectSet)> variables = [];
        (string, Expr)[]? previous = null;
        ObjectSet? objects = null;
        foreach (var (item, ofTypes) in TypedList(items))
        {
            if (item.Word is not ['?', _, ..])
                throw item.Expected("a variable such as '?x'");
            objects = ofTypes == previous && objects is not null ? objects
                : ObjectsOf(isSignature && HasUndeclared(ofTypes) ? [] : ofTypes, item);
            previous = ofTypes;
            variables.Add((item, objects));
        }
        return variables;
    }

    public static string NameOf(Expr item, string what) =>
        item.Word is [not ('?' or ':'), ..] word && !word.Any(char.IsControl) ? word : throw item.Expected(what);

    private void DeclareSymbol(OrderedDictionary<string, Symbol> symbols, Expr declaration)
    {
        if (declaration.IsEmptyList || declaration.Word is ['-', ..])
            throw declaration.Expected("a declaration such as '(at ?x - place)'");
        string name = NameOf(declaration.IsList ? declaration.First : declaration, "a name");
        ObjectSet[] parameters =
            [.. Variables(declaration.Items(skip: 1), isSignature: true).Select(variable => variable.Type)];
        if (!symbols.TryAdd(name, new(name, symbols.Count, parameters)) && symbols[name].Parameters.Length != parameters.Length)
            throw declaration.Fault($"{NearestNames.Quote(name)} is declared twice, with different numbers of parameters.");
    }

    /// <summary>Splits <c>a b - t c - (either u v) d</c> into items with their types. The dash may touch the type.</summary>
    private static List<(Expr Item, (string Name, Expr Source)[] Types)> TypedList(Expr[] items)
    {
        List<(Expr Item, (string, Expr)[] Types)> typed = [];
        int untyped = 0;
        for (int i = 0; i < items.Length; i++)
        {
            if (items[i].Word is not ['-' or '–' or '—' or '−', .. string attached])
            {
                typed.Add((items[i], []));
                continue;
            }
            if (attached.Length == 0 && ++i == items.Length)
                throw items[i - 1].Fault("a type must follow '-'.");
            (string, Expr)[] ofTypes = attached.Length > 0 ? [(attached, items[i])] : TypeNames(items[i]);
            for (; untyped < typed.Count; untyped++)
                typed[untyped] = (typed[untyped].Item, ofTypes);
        }
        return typed;
    }

    private static (string, Expr)[] TypeNames(Expr type)
    {
        const string Form = "a type's name or '(either type …)'";
        var alternatives = type.Head == "either" ? type.Items(skip: 1) : [type];
        return alternatives.Length > 0
            ? Array.ConvertAll(alternatives, name => (NameOf(name, Form), name))
            : throw type.Expected(Form);
    }

    private bool HasUndeclared((string Name, Expr Source)[] ofTypes)
    {
        if (Array.FindIndex(ofTypes, type => !types.ContainsKey(type.Name)) is not (>= 0 and int index))
            return false;
        var (name, source) = ofTypes[index];
        warnings.AddOnce($"type {name}", source, () => $"the type {NearestNames.Quote(name)} is not declared, so any object may "
            + $"stand here.{NearestNames.Suggest(name, DeclaredTypes)}");
        return true;
    }

    private TypeNode DeclareImplicitly((string Name, Expr Source) type)
    {
        if (types.Values.Count(node => node.IsImplicit) == MostUndeclared)
            throw type.Source.Unknown("type", DeclaredTypes);
        string suggestion = NearestNames.Suggest(type.Name, DeclaredTypes);
        warnings.Add(type.Source,
            $"the type {NearestNames.Quote(type.Name)} is not declared, and was read as a type of its own.{suggestion}");
        return types[type.Name] = new() { IsImplicit = true, Misspelling = suggestion.Length > 0 ? type.Source : null };
    }

    private TypeNode Find((string Name, Expr Source) type) =>
        types.TryGetValue(type.Name, out var node) ? node : throw type.Source.Unknown("type", types.Keys);

    private ObjectSet ObjectsOf((string Name, Expr Source)[] ofTypes, Expr user)
    {
        string name = ofTypes.Length == 0 ? RootType : string.Join(" or ", ofTypes.Select(type => type.Name));
        if (objectSets.TryGetValue(name, out var known))
            return known;
        HashSet<TypeNode> seen = ofTypes.Length == 0 ? [types[RootType]] : [.. ofTypes.Select(Find)];
        var pending = new Stack<TypeNode>(seen);
        HashSet<int> members = [];
        while (pending.TryPop(out var type))
        {
            CountMembers(type.Objects.Count + type.Subtypes.Count, user);
            members.UnionWith(type.Objects);
            foreach (var subtype in type.Subtypes.Where(seen.Add))
                pending.Push(subtype);
        }
        int[] sorted = seen.Contains(types[RootType]) ? [.. Enumerable.Range(0, Objects.Count)] : [.. members];
        CountMembers(sorted.Length, user);
        Array.Sort(sorted);
        objectSets[name] = new(name, sorted);
        if (seen.Contains(types[RootType]))
            universalSets.Add(objectSets[name]);
        return objectSets[name];
    }

    private void CountMembers(int count, Expr where)
    {
        if ((typeMembers += count) > MostTypeMembers)
            throw where.Fault($"the types have more than {MostTypeMembers} members in all, which is the limit.");
    }

    private sealed class TypeNode
    {
        public List<TypeNode> Subtypes { get; } = [];

        public List<int> Objects { get; } = [];

        /// <summary>Whether only the declaration of an object names it.</summary>
        public bool IsImplicit { get; init; }

        /// <summary>Where an implicit type was first named, if its name is close to a declared one.</summary>
        public Expr? Misspelling { get; init; }
    }
}
