namespace CoGNeRe.Planning.Kinds.Ppddl.Grounding;

/// <summary>
/// The facts known to be reachable, each a relation's number followed by objects, with hash indexes made on demand. A
/// fact is first added and later published, in the order of the ids; joins see only what is published.
/// </summary>
internal sealed class FactBase(Budget budget)
{
    /// <summary>An index tells bound positions by one bit each, so it ignores those past this many.</summary>
    public const int IndexedPositions = 64;

    private const int StepsPerCheck = 1024;

    private readonly List<Relation> relations = [];
    private readonly TupleTable keys = new(budget);
    private readonly int[] key = new int[IndexedPositions + 1];

    /// <summary>By key, its newest link. A link is a position in <see cref="links"/>, and 0 ends a chain.</summary>
    private int[] chains = [];
    private (int Fact, int Next)[] links = [];
    private int linkCount;
    private int indexCount;
    private int steps;

    public TupleTable Facts { get; } = new(budget);

    public int AddRelation()
    {
        relations.Add(new());
        return relations.Count - 1;
    }

    /// <summary>The published facts of a relation.</summary>
    public List<int> FactsOf(int relation) => relations[relation].Facts;

    public void Publish(int fact)
    {
        var relation = relations[Facts[fact][0]];
        relation.Facts.Add(fact);
        foreach (var index in relation.Indexes)
            Link(index, fact);
    }

    /// <summary>The index of a relation by the argument positions whose bits are set.</summary>
    public Index IndexOn(int relation, ulong positions)
    {
        foreach (var known in relations[relation].Indexes)
        {
            if (known.Positions == positions)
                return known;
        }
        var index = new Index(indexCount++, positions);
        relations[relation].Indexes.Add(index);
        foreach (int fact in relations[relation].Facts)
            Link(index, fact);
        return index;
    }

    /// <summary>The first link to the facts that agree with the terms at the index's positions, or 0.</summary>
    public int FirstLink(Index index, int[] terms, int[] binding)
    {
        int found = keys.Find(KeyOf(index, terms, binding));
        return found < 0 ? 0 : chains[found];
    }

    public (int Fact, int Next) Follow(int link) => links[link];

    /// <summary>Counts one small step of grounding, and checks the budget now and then.</summary>
    public void Step()
    {
        if (++steps % StepsPerCheck == 0)
            budget.Check();
    }

    private void Link(Index index, int fact)
    {
        Step();
        int chain = keys.Intern(KeyOf(index, Facts[fact][1..], []));
        budget.Grow(ref chains, chain + 1L);
        budget.Grow(ref links, linkCount + 2L);
        links[++linkCount] = (fact, chains[chain]);
        chains[chain] = linkCount;
    }

    private ReadOnlySpan<int> KeyOf(Index index, ReadOnlySpan<int> terms, int[] binding)
    {
        int length = 0;
        key[length++] = index.Id;
        for (ulong rest = index.Positions; rest != 0; rest &= rest - 1)
            key[length++] = Valuation.ObjectOf(terms[(int)ulong.TrailingZeroCount(rest)], binding);
        return key.AsSpan(0, length);
    }

    internal readonly record struct Index(int Id, ulong Positions);

    private sealed class Relation
    {
        public List<int> Facts { get; } = [];

        public List<Index> Indexes { get; } = [];
    }
}
