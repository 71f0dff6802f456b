using CoGNeRe.Planning.Kinds.Ppddl.Grounding;
using CoGNeRe.Planning.Kinds.Ppddl.Reading;

namespace CoGNeRe.Planning.Kinds.Ppddl.Reductions;

/// <summary>
/// Finds the classes of interchangeable objects, such as identical parcels with one destination. Two objects are
/// interchangeable if exchanging their names changes no action, unchanging fact, function value or goal. Where they are at the
/// start does not matter. States that differ only by such an exchange have the same optimal value.
/// </summary>
internal sealed class ObjectSymmetry
{
    /// <summary>An object is tried against at most this many classes that look like it, which keeps the search linear.</summary>
    private const int MostTrials = 8;

    /// <summary>What every exchange must preserve, as tuples: a kind of fact, and then its objects.</summary>
    private readonly TupleTable facts;
    private readonly Dictionary<(int Tag, int Symbol, double Value), int> kinds = [];
    private readonly List<int>[] factsOf;
    private readonly bool[] isFixed;
    private readonly HashSet<ObjectSet> types = [];
    private readonly Budget budget;

    private ObjectSymmetry(int objectCount, Budget budget)
    {
        (this.budget, facts, isFixed) = (budget, new(budget), new bool[objectCount]);
        factsOf = [.. isFixed.Select(_ => new List<int>())];
    }

    private enum Tag
    {
        Atom,
        Value,
        Goal,
        Type,
    }

    /// <summary>The classes of two or more objects.</summary>
    public static List<int[]> Classes(GroundTask ground, Budget budget)
    {
        var scratch = new Budget(budget, CancellationToken.None);
        var symmetry = new ObjectSymmetry(ground.Names.Lifted.Names.Objects.Count, scratch);
        symmetry.Describe(ground);
        var classes = symmetry.Partition();
        scratch.Release(scratch.ChargedBytes);
        return classes;
    }

    private void Describe(GroundTask ground)
    {
        var task = ground.Names.Lifted;
        foreach (var schema in task.Schemas.Concat(task.Axioms))
        {
            types.UnionWith(schema.Parameters.Select(parameter => parameter.Type));
            Visit(schema.Precondition);
            Visit(schema.Effect);
        }
        foreach (var part in task.Goal.Precondition.Operands(ofAnd: true))
        {
            if (part is AtomFormula atom)
                Add(Tag.Goal, atom.Predicate.Id, atom.Positive ? 1 : 0, atom.Terms);
            else
                Visit(part);
        }
        foreach (var (term, _) in task.Metric.Terms)
            Fix(term.Terms);
        foreach (var fact in task.Facts.Where(fact => !fact.Predicate.Changes))
            Add(Tag.Atom, fact.Predicate.Id, 0, fact.Terms);
        foreach (var (term, value) in task.Values.Where(given => !given.Term.Function.Changes))
            Add(Tag.Value, term.Function.Id, value, term.Terms);
        foreach (var (index, type) in types.Index())
            Array.ForEach(type.Members, member => Add(Tag.Type, index, 0, [member]));

        // Grounding kept only the atoms that can be reached, and an exchange must map those to each other.
        for (int atom = 0; atom < ground.AtomCount; atom++)
        {
            if (ground.Names.PredicateOf(atom) is >= 0 and int predicate)
                Add(Tag.Atom, predicate, 0, ground.Names.ObjectsOf(atom));
        }
    }

    private void Add(Tag tag, int symbol, double value, ReadOnlySpan<int> objects)
    {
        budget.CheckEvery(facts.Count);
        kinds.TryAdd(((int)tag, symbol, value), kinds.Count);
        int known = facts.Count;
        if (facts.Intern([kinds[((int)tag, symbol, value)], .. objects]) < known)
            return;
        foreach (int member in objects)
            factsOf[member].Add(known);
    }

    /// <summary>An object that an action or a compound goal names is like no other.</summary>
    private void Fix(params ReadOnlySpan<int> terms)
    {
        foreach (int term in terms)
        {
            if (term >= 0)
                isFixed[term] = true;
        }
    }

    private void Visit(Formula formula)
    {
        switch (formula)
        {
            case AtomFormula atom:
                Fix(atom.Terms);
                break;
            case Equality equality:
                Fix(equality.Left, equality.Right);
                break;
            case Comparison comparison:
                Visit(comparison.Left);
                Visit(comparison.Right);
                break;
            case Junction junction:
                Array.ForEach(junction.Parts, Visit);
                break;
            case Quantified quantified:
                types.UnionWith(quantified.Variables.Select(variable => variable.Type));
                Visit(quantified.Body);
                break;
        }
    }

    private void Visit(Change change)
    {
        switch (change)
        {
            case AtomChange set:
                Fix(set.Atom.Terms);
                break;
            case AllChanges all:
                Array.ForEach(all.Parts, Visit);
                break;
            case ConditionalChange conditional:
                Visit(conditional.Condition);
                Visit(conditional.Body);
                break;
            case ForallChange forall:
                types.UnionWith(forall.Variables.Select(variable => variable.Type));
                Visit(forall.Body);
                break;
            case RandomChange random:
                Array.ForEach(random.Branches, branch => Visit(branch.Body));
                break;
            case CounterChange counter:
                // Each instance of a resource may have a budget of its own.
                foreach (var type in counter.Counter.Function.Parameters)
                    Fix(type.Members);
                Visit(counter.Amount);
                break;
        }
    }

    private void Visit(Quantity quantity)
    {
        if (quantity is FunctionTerm term)
            Fix(term.Terms);
        else if (quantity is Arithmetic arithmetic)
            Array.ForEach(arithmetic.Operands, Visit);
    }

    /// <summary>Being interchangeable is transitive, so an object is compared with one member of each class.</summary>
    private List<int[]> Partition()
    {
        List<int[]> found = [];
        foreach (var alike in Enumerable.Range(0, isFixed.Length).Where(id => !isFixed[id]).GroupBy(Signature))
        {
            List<List<int>> classes = [];
            foreach (int member in alike)
            {
                budget.Check();
                if (classes.TakeLast(MostTrials).FirstOrDefault(known => CanExchange(known[0], member)) is { } home)
                    home.Add(member);
                else
                    classes.Add([member]);
            }
            found.AddRange(classes.Where(members => members.Count > 1).Select(members => members.ToArray()));
        }
        return found;
    }

    /// <summary>A hash of the kinds of fact that an object is in, which interchangeable objects share.</summary>
    private ulong Signature(int member) =>
        factsOf[member].Aggregate(0UL, (sum, fact) => sum + Bits.Mix(Bits.Mix(1, (ulong)facts[fact][0]), 1));

    private bool CanExchange(int a, int b)
    {
        foreach (int fact in factsOf[a].Concat(factsOf[b]))
        {
            int[] tuple = facts[fact].ToArray();
            for (int i = 1; i < tuple.Length; i++)
                tuple[i] = tuple[i] == a ? b : tuple[i] == b ? a : tuple[i];
            if (facts.Find(tuple) < 0)
                return false;
        }
        return true;
    }
}
