using CoGNeRe.Planning.Kinds.Ppddl.Reading;

namespace CoGNeRe.Planning.Kinds.Ppddl.Grounding;

/// <summary>What grounding needs besides the task.</summary>
/// <param name="Costs">Declared or unit costs.</param>
/// <param name="ResourceCount">The number of resources.</param>
/// <param name="Limits">The limits.</param>
internal sealed record GroundingOptions(CostMode Costs, int ResourceCount, InputLimits Limits);

/// <summary>Turns a <see cref="LiftedTask"/> into a <see cref="GroundTask"/>.</summary>
internal static class Grounder
{
    /// <summary>
    /// The ground task, and the first effect that gains reward. If there is one, the task's costs mean nothing.
    /// </summary>
    public static (GroundTask Task, CounterChange? Gain) Ground(LiftedTask task, GroundingOptions options, Budget budget)
    {
        var facts = new FactBase(budget);
        var valuation = new Valuation(task, facts.Facts, budget);
        int[] relations = new Reachability(task, facts, valuation, options.Limits, budget).Explore();

        int[] factOfAtom = [.. task.Names.Predicates.Values.Where(p => p.Changes).SelectMany(p => facts.FactsOf(p.Id))];
        int[] atomOfFact = budget.Allocate<int>(facts.Facts.Count);
        Array.Fill(atomOfFact, -1);
        for (int atom = 0; atom < factOfAtom.Length; atom++)
            atomOfFact[factOfAtom[atom]] = atom;

        var conditions = new ConditionGrounder(facts, valuation, atomOfFact, budget);
        var grounder = new ActionGrounder(task, facts, valuation, conditions, options, budget);
        List<GroundAction> actions = [];
        foreach (var (schema, relation) in task.Schemas.Zip(relations))
        {
            foreach (int fact in facts.FactsOf(relation))
            {
                if (grounder.Ground(schema, fact) is { } action)
                    actions.Add(action);
            }
        }

        var goal = conditions.Ground(task.Goal.Precondition, new int[task.Goal.SlotCount], Condition.Always) ?? Condition.Never;
        int[] initialAtoms = [.. task.Facts.Where(fact => fact.Predicate.Changes).Select(fact => conditions.AtomOf(fact, []))];
        int atomCount = factOfAtom.Length;
        var draw = task.Draw is null ? null : grounder.Ground(task.Draw, -1);
        if (draw is not null)
        {
            int start = atomCount++;
            actions.Add(StartingDraw(draw.Effect, initialAtoms, start));
            goal = new([.. goal.Literals, Literal.Of(start, positive: false)], goal.Disjunctions);
            initialAtoms = [start];
        }
        ulong[] initial = new ulong[Bits.WordsFor(atomCount)];
        foreach (int atom in initialAtoms)
            Bits.Set(initial, atom);
        var axioms = task.Axioms.Count == 0 ? null : GroundAxioms();
        if (draw is null)
            axioms?.Derive(initial);
        var names = new GroundNames(task, relations, facts.Facts, valuation, factOfAtom, atomOfFact);
        var (readLiterals, readAtoms) = FindRead(actions, goal, axioms, atomCount, budget);
        var ground = new GroundTask(atomCount, [.. actions], initial, goal, draw is not null, names)
        {
            ReadLiterals = readLiterals,
            ReadAtoms = readAtoms,
            Axioms = axioms,
        };
        return (ground, grounder.Gain);

        Axioms GroundAxioms()
        {
            List<Axiom> rules = [];
            ulong[] derived = new ulong[initial.Length];
            foreach (var (schema, relation) in task.Axioms.Zip(relations.Skip(task.Schemas.Count)))
            {
                int[] binding = new int[schema.SlotCount];
                foreach (int fact in facts.FactsOf(relation))
                {
                    facts.Facts[fact][1..].CopyTo(binding);
                    int head = conditions.AtomOf(((AtomChange)schema.Effect).Atom, binding);
                    Bits.Set(derived, head);
                    if (conditions.Ground(schema.Precondition, binding, Condition.Always) is { } body)
                        rules.Add(new(head, body));
                }
            }
            return new([.. rules], derived, budget);
        }
    }

    private static (ulong[] Literals, ulong[] Atoms) FindRead(
        List<GroundAction> actions, Condition goal, Axioms? axioms, int atomCount, Budget budget)
    {
        ulong[] literals = new ulong[Bits.WordsFor(2 * atomCount)], atoms = new ulong[Bits.WordsFor(atomCount)];
        List<int> read = [];
        goal.CollectLiterals(read);
        foreach (var rule in axioms?.Rules ?? [])
            rule.Body.CollectLiterals(read);
        Mark();
        foreach (var action in actions)
        {
            budget.Check();
            action.Precondition.CollectLiterals(read);
            action.Effect.CollectLiterals(null, read);
            Charge.CollectLiterals(action.Charges, read);
            Mark();
        }
        return (literals, atoms);

        void Mark()
        {
            foreach (int literal in read)
            {
                Bits.Set(literals, literal);
                Bits.Set(atoms, Literal.Atom(literal));
            }
            read.Clear();
        }
    }

    /// <summary>
    /// The free action that leads from the state with only <paramref name="start"/> to the real initial states.
    /// </summary>
    private static GroundAction StartingDraw(Effect draw, int[] certainAtoms, int start)
    {
        var adds = certainAtoms.Select(atom => Literal.Of(atom, positive: true)).Union(draw.Literals.Where(Literal.IsPositive));
        var effect = new Effect([.. adds.Order(), Literal.Of(start, positive: false)], draw.Conditionals, draw.Lotteries);
        return new(-1, new([Literal.Of(start, positive: true)], []), effect, 0, [], []);
    }
}
