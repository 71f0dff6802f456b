using CoGNeRe.Planning;

namespace CoGNeRe.Support;

/// <summary>
/// A small seeded PPDDL problem that uses every construct, with a direct interpreter of its own. Each piece is made as text
/// and as a function at once, so the interpreter shares nothing with the reader or the grounder. A state is a bit per atom.
/// </summary>
internal sealed class RandomPpddl
{
    private static readonly string[] Objects = ["a", "b", "c"];

    /// <summary>
    /// Actions change all but the last two. The position moves as a token does, which gives mutually exclusive atoms.
    /// </summary>
    private static readonly (string Name, int Arity)[] Predicates =
        [("at", 1), ("has", 1), ("lit", 1), ("on", 0), ("ok", 0), ("big", 1), ("link", 2)];

    private static readonly List<string> Atoms =
        [.. Predicates.SelectMany(p => Bindings(p.Arity).Select(objects => Spell(p.Name, objects)))];
    private static readonly int Changeable = Atoms.IndexOf("(big a)");

    private readonly Random random;
    private readonly List<(string Name, int Arity, Test Precondition, Draw Effect)> actions = [];
    private readonly Test goal;
    private readonly Draw start;
    private readonly int facts;

    /// <summary>The derived predicates so far, each of one object.</summary>
    private readonly List<(string Name, Func<int, string, bool> Holds)> derived = [];

    public RandomPpddl(int seed, bool derives = false)
    {
        random = new(seed);
        string ruleText = derives ? Rule("near") + Rule("far") : "";
        string actionText = string.Concat(Enumerable.Range(0, random.Next(4, 8)).Select(i => Action($"act{i}")));
        facts = Enumerable.Range(3, Atoms.Count - 3).Where(atom => random.Next(atom < Changeable ? 3 : 2) == 0)
            .Sum(atom => 1 << atom) | 1;
        (string drawText, start) = random.Next(4) == 0 ? Lottery(() => SetAtom(0, true)) : ("", (_, _) => [new(1, 0, 0, 0, 0)]);
        (string goalText, goal) = All([Atom(0, random.Next(2)), Atom(0, random.Next(1, 5)), Condition(0, 1)]);
        Text = $"""
            (define (domain random) (:constants a b c)
              (:predicates (at ?x) (has ?x) (lit ?x) (on) (ok) (big ?x) (link ?x ?y)) (:functions (total-cost) (energy))
            {ruleText}{actionText})
            (define (problem p{seed}) (:domain random)
              (:init {string.Join(' ', Atoms.Where((_, atom) => (facts >> atom & 1) == 1))} {drawText})
              (:goal {goalText}))
            """;
    }

    private delegate bool Test(int state, string[] binding);

    private delegate List<Result> Draw(int state, string[] binding);

    public string Text { get; }

    public PpddlProblem Read() => PpddlProblem.Read([new("random.pddl", Text)], costs: CostMode.Declared);

    public Dictionary<int, double> InitialStates() => Distribution(facts, start(facts, []));

    public bool IsGoal(int state) => goal(state, []);

    public static AtomState Describe(int state) => new([.. Atoms.Where((_, atom) => (state >> atom & 1) == 1)]);

    /// <summary>Every action whose precondition holds, idle ones included.</summary>
    public IEnumerable<(string Name, double Cost, double Energy, Dictionary<int, double> Successors)> Actions(int state) =>
        from action in actions
        from binding in Bindings(action.Arity)
        where action.Precondition(state, binding)
        let results = action.Effect(state, binding)
        select (Spell(action.Name, binding), results.Sum(r => r.Chance * r.Cost), results.Sum(r => r.Chance * r.Energy),
            Distribution(state, results));

    private static Dictionary<int, double> Distribution(int state, List<Result> results) =>
        results.GroupBy(r => (state & ~r.Deleted) | r.Added).ToDictionary(same => same.Key, same => same.Sum(r => r.Chance));

    private static IEnumerable<string[]> Bindings(int count) =>
        count == 0 ? [[]] : Bindings(count - 1).SelectMany(rest => Objects.Select(name => (string[])[.. rest, name]));

    private static string Spell(string head, IEnumerable<string> terms) => $"({string.Join(' ', terms.Prepend(head))})";

    private static string Resolve(string term, string[] binding) => term[0] == '?' ? binding[term[2] - '0'] : term;

    private static int Bit(string predicate, string[] terms, string[] binding) =>
        1 << Atoms.IndexOf(Spell(predicate, terms.Select(term => Resolve(term, binding))));

    private static (string Text, Test Test) Holds(string predicate, params string[] terms) =>
        (Spell(predicate, terms), (state, binding) => (state & Bit(predicate, terms, binding)) != 0);

    private static (string Text, Test Test) All((string Text, Test Test)[] parts) =>
        (Spell("and", parts.Select(part => part.Text)), (state, binding) => parts.All(part => part.Test(state, binding)));

    private static (string Text, Draw Draw) Set(bool value, string predicate, params string[] terms) =>
        (value ? Spell(predicate, terms) : $"(not {Spell(predicate, terms)})",
            (_, binding) =>
                [new(1, value ? Bit(predicate, terms, binding) : 0, value ? 0 : Bit(predicate, terms, binding), 0, 0)]);

    private static (string Text, Draw Draw) Together((string Text, Draw Draw)[] parts) =>
        (Spell("and", parts.Select(part => part.Text)), (state, binding) =>
            Product(parts.Select(part => part.Draw(state, binding))));

    private static List<Result> Product(IEnumerable<List<Result>> factors) => factors.Aggregate((left, right) =>
    [
        .. from x in left
           from y in right
           select new Result(x.Chance * y.Chance, x.Added | y.Added, x.Deleted | y.Deleted, x.Cost + y.Cost, x.Energy + y.Energy),
    ]);

    /// <summary>A predicate that holds where a random condition does, and spreads along links and lit objects.</summary>
    private string Rule(string name)
    {
        var (text, test) = Condition(1, 2);
        derived.Add((name, (state, target) => Spreads(state, target, Objects.Length)));
        return $"""
              (:derived ({name} ?v0) (exists (?v1) (and ({name} ?v1) (link ?v1 ?v0) (lit ?v1))))
              (:derived ({name} ?v0) {text})

            """;

        bool Spreads(int state, string to, int steps) => test(state, [to]) || (steps > 1 && Objects.Any(from =>
            (state & Bit("link", [from, to], [])) != 0 && (state & Bit("lit", [from], [])) != 0
                && Spreads(state, from, steps - 1)));
    }

    private string Action(string name)
    {
        bool moves = random.Next(3) == 0;
        int arity = moves ? 2 : random.Next(3);
        var precondition =
            All([moves ? Holds("at", "?v0") : Atom(arity, random.Next(7)), .. Many(0, 2, () => Condition(arity, 2))]);
        var effect = Together([.. Many(1, 3, () => Effect(arity, 2)), Spend(cost: true)]);
        if (moves)
        {
            var move = Together([Set(false, "at", "?v0"), Set(true, "at", "?v1")]);
            effect =
                Together([random.Next(2) == 0 ? move : Lottery(() => move), random.Next(2) == 0 ? effect : Spend(cost: true)]);
        }
        else if (random.Next(3) == 0)
        {
            (precondition, effect) = (All([]), When(precondition, effect));
        }
        actions.Add((name, arity, precondition.Test, effect.Draw));
        string parameters = string.Join(' ', Enumerable.Range(0, arity).Select(i => $"?v{i}"));
        return $"  (:action {name} :parameters ({parameters}) :precondition {precondition.Text} :effect {effect.Text})\n";
    }

    private T[] Many<T>(int least, int end, Func<T> make) =>
        [.. Enumerable.Range(0, random.Next(least, end)).Select(_ => make())];

    private string[] Terms(int scope, int count) =>
        Many(count, count + 1, () => scope > 0 && random.Next(5) > 0 ? $"?v{random.Next(scope)}" : Objects[random.Next(3)]);

    private (string Text, Test Test) Atom(int scope, int predicate) =>
        Holds(Predicates[predicate].Name, Terms(scope, Predicates[predicate].Arity));

    private (string Text, Draw Draw) SetAtom(int scope, bool value)
    {
        var (name, arity) = Predicates[random.Next(1, 5)];
        return Set(value, name, Terms(scope, arity));
    }

    private (string Text, Test Test) Condition(int scope, int depth)
    {
        int kind = depth == 0 ? 0 : random.Next(10);
        if (kind < 3 && derived.Count > 0 && random.Next(2) == 0)
        {
            var ((name, holds), term) = (derived[random.Next(derived.Count)], Terms(scope, 1)[0]);
            return ($"({name} {term})", (s, b) => holds(s, Resolve(term, b)));
        }
        if (kind < 3)
            return Atom(scope, random.Next(7));
        string[] terms = Terms(scope, 2);
        var (x, y) = (Condition(kind >= 8 ? scope + 1 : scope, depth - 1), Condition(scope, depth - 1));
        return kind switch
        {
            3 => ($"(not {x.Text})", (s, b) => !x.Test(s, b)),
            4 => ($"(not {Spell("=", terms)})", (_, b) => Resolve(terms[0], b) != Resolve(terms[1], b)),
            5 => ($"(or {x.Text} {y.Text})", (s, b) => x.Test(s, b) || y.Test(s, b)),
            6 => ($"(imply {x.Text} {y.Text})", (s, b) => !x.Test(s, b) || y.Test(s, b)),
            7 => All([x, y]),
            8 => ($"(exists (?v{scope}) {x.Text})", (s, b) => Objects.Any(o => x.Test(s, [.. b, o]))),
            _ => ($"(forall (?v{scope}) {x.Text})", (s, b) => Objects.All(o => x.Test(s, [.. b, o]))),
        };
    }

    private (string Text, Draw Draw) Effect(int scope, int depth)
    {
        switch (depth == 0 ? 0 : random.Next(8))
        {
            case 2 or 3:
                return When(Condition(scope, 1), Effect(scope, depth - 1));
            case 4 or 5:
                return Lottery(() => Effect(scope, depth - 1));
            case 6:
                var body = Effect(scope + 1, depth - 1);
                return ($"(forall (?v{scope}) {body.Text})", (s, b) => Product(Objects.Select(o => body.Draw(s, [.. b, o]))));
            case 7:
                return Together([Effect(scope, depth - 1), Effect(scope, depth - 1), Spend(cost: random.Next(2) == 0)]);
            default:
                return SetAtom(scope, random.Next(3) > 0);
        }
    }

    private static (string Text, Draw Draw) When((string Text, Test Test) condition, (string Text, Draw Draw) body) =>
        ($"(when {condition.Text} {body.Text})", (s, b) => condition.Test(s, b) ? body.Draw(s, b) : [new(1, 0, 0, 0, 0)]);

    private (string Text, Draw Draw) Lottery(Func<(string Text, Draw Draw)> make)
    {
        var branches = Many(1, 3, () => (Tenths: random.Next(1, 6), Body: make()));
        int rest = 10 - branches.Sum(branch => branch.Tenths);
        return (Spell("probabilistic", branches.Select(branch => $"0.{branch.Tenths} {branch.Body.Text}")), (s, b) =>
        [
            .. branches.SelectMany(branch =>
                branch.Body.Draw(s, b).Select(r => r with { Chance = r.Chance * branch.Tenths / 10 })),
            .. rest > 0 ? [new Result(rest / 10.0, 0, 0, 0, 0)] : Array.Empty<Result>(),
        ]);
    }

    private (string Text, Draw Draw) Spend(bool cost)
    {
        int amount = random.Next(4);
        return ($"(increase ({(cost ? "total-cost" : "energy")}) {amount})", (_, _) =>
            [new(1, 0, 0, cost ? amount : 0, cost ? 0 : amount)]);
    }

    private sealed record Result(double Chance, int Added, int Deleted, double Cost, double Energy);
}
