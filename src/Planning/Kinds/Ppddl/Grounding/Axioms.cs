using CoGNeRe.Planning.Graphs;

namespace CoGNeRe.Planning.Kinds.Ppddl.Grounding;

/// <summary>A ground rule of a derived predicate: its head atom is true wherever its body holds.</summary>
internal readonly record struct Axiom(int Head, Condition Body);

/// <summary>
/// Works out the derived atoms of a state from its other atoms. Derived atoms have bits like any other, so conditions read
/// them at no extra cost, but no effect sets them: whoever makes a state calls <see cref="Derive"/>. Threads may share it.
/// </summary>
internal sealed class Axioms
{
    /// <summary>By derived atom, the rules that read it.</summary>
    private readonly Lists readers;

    /// <param name="rules">The rules, stratum by stratum. One reads negated derived atoms only of earlier strata.</param>
    /// <param name="atoms">All atoms of derived predicates.</param>
    /// <param name="budget">The budget.</param>
    public Axioms(Axiom[] rules, ulong[] atoms, Budget budget)
    {
        (Rules, Atoms) = (rules, atoms);
        var reads = new ListsBuilder(budget);
        List<int> literals = [];
        foreach (var rule in Rules)
        {
            literals.Clear();
            rule.Body.CollectLiterals(literals);
            foreach (int atom in literals.Select(Literal.Atom).Where(Defines).Distinct())
                reads.Add(atom);
            reads.EndList();
        }
        readers = reads.Build().Invert(64 * atoms.Length, budget);
    }

    public Axiom[] Rules { get; }

    public ulong[] Atoms { get; }

    public bool Defines(int atom) => Bits.Has(Atoms, atom);

    /// <summary>Replaces a state's derived atoms by the least set that satisfies the rules.</summary>
    public void Derive(Span<ulong> state)
    {
        Bits.AndNot(state, state, Atoms);
        Stack<int>? derived = null;
        for (int rule = 0; rule < Rules.Length; rule++)
        {
            // A new atom may satisfy rules that have had their turn, and those are tried again at once.
            for (bool isNew = TryFire(rule, state, ref derived); isNew && derived!.TryPop(out int atom);)
            {
                foreach (int reader in readers[atom])
                {
                    if (reader >= rule)
                        break;
                    TryFire(reader, state, ref derived);
                }
            }
        }
    }

    private bool TryFire(int rule, Span<ulong> state, ref Stack<int>? derived)
    {
        var (head, body) = Rules[rule];
        if (Bits.Has(state, head) || !body.Holds(state))
            return false;
        Bits.Set(state, head);
        (derived ??= new()).Push(head);
        return true;
    }
}
