using CoGNeRe.Planning.Kinds.Ppddl.Reading;

namespace CoGNeRe.Planning.Kinds.Ppddl.Grounding;

/// <summary>
/// Finds the atoms and actions that can be reached when nothing is ever deleted, by semi-naive evaluation of a Datalog
/// program (Helmert 2009). Each action is a rule, and so is each <c>when</c> or <c>forall</c> that adds something. A
/// rule derives a fact of a relation of its own, which holds its variables and on which the rules nested in it join.
/// </summary>
internal sealed class Reachability
{
    /// <summary>The actions are counted ahead once one in this many of the most allowed have been found.</summary>
    private const int EarlyCountShare = 8;

    private readonly LiftedTask task;
    private readonly Budget budget;
    private readonly FactBase facts;
    private readonly Valuation valuation;
    private readonly InputLimits limits;
    private readonly List<Rule> rules = [];

    /// <summary>
    /// The patterns that a new fact may match: those with variables by relation, and the others by their tuple.
    /// </summary>
    private readonly Dictionary<int, List<Trigger>> openTriggers = [];
    private readonly List<List<Trigger>> groundTriggers = [];
    private readonly TupleTable groundPatterns;
    private readonly int[] binding;
    private int[] tuple = new int[8];
    private int actionCount;

    public Reachability(LiftedTask task, FactBase facts, Valuation valuation, InputLimits limits, Budget budget)
    {
        (this.task, this.facts, this.valuation, this.limits, this.budget) = (task, facts, valuation, limits, budget);
        groundPatterns = new(budget);
        binding = new int[task.Schemas.Concat(task.Axioms).Append(task.Draw ?? task.Goal).Max(schema => schema.SlotCount)];
    }

    public static InputException TooManyActions(Schema schema, InputLimits limits) => schema.Source.Fault(
        $"with {NearestNames.Quote(schema.Name)}, the problem has "
        + $"more than {limits.MaxGroundActions} ground actions, which is the limit.");

    /// <summary>
    /// Fills the fact base, and returns for each action and then each axiom the relation that holds its reachable bindings.
    /// </summary>
    public int[] Explore()
    {
        for (int predicate = 0; predicate < task.Names.Predicates.Count; predicate++)
            facts.AddRelation();
        int[] relations = [.. task.Schemas.Concat(task.Axioms)
            .Select(schema => AddRule(schema, null, schema.Parameters, schema.Precondition, schema.Effect))];
        if (task.Draw is { } draw)
            AddRule(null, null, [], Formula.True, draw.Effect);

        foreach (var fact in task.Facts.Where(fact => !fact.Predicate.Changes))
            Add(fact.Predicate.Id, fact.Terms);
        int published = 0;
        for (; published < facts.Facts.Count; published++)
            facts.Publish(published);
        foreach (var fact in task.Facts.Where(fact => fact.Predicate.Changes))
            Add(fact.Predicate.Id, fact.Terms);
        foreach (var rule in rules.Where(rule => !rule.IsTriggered))
            Fire(rule, new(facts, rule.Variables, rule.Body), -1);

        for (; published < facts.Facts.Count; published++)
        {
            facts.Publish(published);
            if (openTriggers.TryGetValue(facts.Facts[published][0], out var triggers))
                Fire(triggers, published);
            if (groundPatterns.Find(facts.Facts[published]) is >= 0 and int pattern)
                Fire(groundTriggers[pattern], published);
        }
        return relations;
    }

    private static bool AddsAtoms(Change change) => change switch
    {
        AtomChange atom => atom.Atom.Positive,
        AllChanges all => all.Parts.Any(AddsAtoms),
        RandomChange random => random.Branches.Any(branch => AddsAtoms(branch.Body)),
        ConditionalChange conditional => AddsAtoms(conditional.Body),
        ForallChange forall => AddsAtoms(forall.Body),
        _ => false,
    };

    /// <summary>The atoms that a condition needs, with the variables of any <c>exists</c> that they lie in.</summary>
    private static void CollectNeeds(Formula condition, List<AtomFormula> atoms, List<Variable> variables)
    {
        foreach (var part in condition.Operands(ofAnd: true))
        {
            if (part is AtomFormula { Positive: true } atom)
            {
                atoms.Add(atom);
            }
            else if (part is Quantified { IsForall: false } exists)
            {
                int first = atoms.Count;
                CollectNeeds(exists.Body, atoms, variables);
                var used = atoms.Skip(first).SelectMany(inner => inner.Terms).ToHashSet();
                variables.AddRange(exists.Variables.Where(variable => used.Contains(~variable.Slot)));
            }
        }
    }

    private int AddRule(Schema? action, Rule? parent, Variable[] ownVariables, Formula condition, Change effect)
    {
        Variable[] scope = [.. parent?.Scope ?? [], .. ownVariables];
        List<Variable> variables = [.. scope];
        List<AtomFormula> needs = [];
        CollectNeeds(condition, needs, variables);
        var head = new Pattern(facts.AddRelation(), Array.ConvertAll(scope, variable => ~variable.Slot));
        var rule = new Rule(action, scope, [.. variables], condition, head);
        rules.Add(rule);
        if (parent is not null)
            AddPattern(rule, parent.Head, changes: true);
        foreach (var atom in needs.OrderBy(atom => atom.Predicate.Changes).Take(Join.MostPatterns - 1))
            AddPattern(rule, Pattern.Of(atom), atom.Predicate.Changes);
        AddEffects(rule, effect);
        return head.Relation;
    }

    private void AddPattern(Rule rule, Pattern pattern, bool changes)
    {
        facts.Step();
        rule.Body.Add(pattern);
        if (!changes)
            return;
        rule.IsTriggered = true;
        if (Array.Exists(pattern.Terms, term => term < 0))
        {
            openTriggers.TryAdd(pattern.Relation, []);
            openTriggers[pattern.Relation].Add(new(rule, pattern));
            return;
        }
        int id = groundPatterns.Intern([pattern.Relation, .. pattern.Terms]);
        if (id == groundTriggers.Count)
            groundTriggers.Add([]);
        groundTriggers[id].Add(new(rule, pattern));
    }

    private void AddEffects(Rule rule, Change change)
    {
        facts.Step();
        switch (change)
        {
            case AtomChange { Atom.Positive: true } add:
                rule.Adds.Add(add.Atom);
                break;
            case AllChanges all:
                foreach (var part in all.Parts)
                    AddEffects(rule, part);
                break;
            case RandomChange random:
                foreach (var (_, body) in random.Branches)
                    AddEffects(rule, body);
                break;
            case ConditionalChange conditional when AddsAtoms(change):
                AddRule(null, rule, [], conditional.Condition, conditional.Body);
                break;
            case ForallChange when AddsAtoms(change):
                var (variables, guard, inner) = ((ForallChange)change).Unnest();
                AddRule(null, rule, variables, guard, inner);
                break;
        }
    }

    private void Fire(List<Trigger> triggers, int fact)
    {
        foreach (var trigger in triggers)
            Fire(trigger.Rule, trigger.Join ??= new(facts, trigger.Rule.Variables, trigger.Rule.Body, trigger.Pattern), fact);
    }

    private void Fire(Rule rule, Join join, int fact)
    {
        for (join.Start(fact); join.MoveNext(binding);)
        {
            if (!valuation.MayHold(rule.Condition, binding) || !Add(rule.Head.Relation, rule.Head.Terms))
                continue;
            if (rule.Action is { } action && ++actionCount > limits.MaxGroundActions)
                throw TooManyActions(action, limits);
            if (rule.Action is not null && actionCount == limits.MaxGroundActions / EarlyCountShare)
                CountAhead();
            foreach (var atom in rule.Adds)
                Add(atom.Predicate.Id, atom.Terms);
        }
    }

    /// <summary>
    /// Counts, without storing them, the actions that the atoms found so far allow. That meets the limit far sooner, if at all.
    /// </summary>
    private void CountAhead()
    {
        var scratch = new Budget(budget, CancellationToken.None);
        var known = new FactBase(scratch);
        for (int predicate = 0; predicate < task.Names.Predicates.Count; predicate++)
            known.AddRelation();
        for (int fact = 0; fact < facts.Facts.Count; fact++)
        {
            if (facts.Facts[fact][0] < task.Names.Predicates.Count)
                known.Publish(known.Facts.Intern(facts.Facts[fact]));
        }
        int[] trial = new int[binding.Length];
        long count = 0;
        // The variables of an exists would count one action many times.
        foreach (var rule in rules.Where(rule => rule.Action is not null && rule.Variables.Length == rule.Scope.Length))
        {
            var join = new Join(known, rule.Variables, rule.Body);
            for (join.Start(); join.MoveNext(trial);)
            {
                if (valuation.MayHold(rule.Condition, trial) && ++count > limits.MaxGroundActions)
                    throw TooManyActions(rule.Action!, limits);
            }
        }
        scratch.Release(scratch.ChargedBytes);
    }

    /// <summary>Adds a fact under the current binding, and returns whether it is new.</summary>
    private bool Add(int relation, int[] terms)
    {
        facts.Step();
        if (tuple.Length <= terms.Length)
            tuple = new int[terms.Length + 1];
        tuple[0] = relation;
        for (int i = 0; i < terms.Length; i++)
            tuple[i + 1] = Valuation.ObjectOf(terms[i], binding);
        int known = facts.Facts.Count;
        return facts.Facts.Intern(tuple.AsSpan(0, terms.Length + 1)) == known;
    }

    private sealed record Rule(Schema? Action, Variable[] Scope, Variable[] Variables, Formula Condition, Pattern Head)
    {
        public List<Pattern> Body { get; } = [];

        public List<AtomFormula> Adds { get; } = [];

        public bool IsTriggered { get; set; }
    }

    private sealed record Trigger(Rule Rule, Pattern Pattern)
    {
        public Join? Join { get; set; }
    }
}
