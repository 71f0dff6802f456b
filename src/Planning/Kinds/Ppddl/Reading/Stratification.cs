using CoGNeRe.Planning.Graphs;

namespace CoGNeRe.Planning.Kinds.Ppddl.Reading;

/// <summary>
/// Orders the rules of derived predicates into strata, so that a predicate is complete before any rule reads its negation
/// (Thiébaux, Hoffmann and Nebel 2005). Predicates that are defined through each other share a stratum.
/// </summary>
internal static class Stratification
{
    /// <exception cref="InputException">A predicate depends on its own negation, and so has no meaning.</exception>
    public static Schema[] Of(IReadOnlyList<Schema> rules, int predicateCount)
    {
        if (rules.Count == 0)
            return [];
        var rulesOf = rules.ToLookup(rule => HeadOf(rule).Id);
        var uses = new ListsBuilder(Budget.Unlimited);
        for (int predicate = 0; predicate < predicateCount; predicate++, uses.EndList())
        {
            foreach (var atom in rulesOf[predicate].SelectMany(rule => AtomsIn(rule.Precondition)))
                uses.Add(atom.Predicate.Id);
        }
        var (graph, components) = (uses.Build(), new StrongComponents(Budget.Unlimited));
        components.Find(graph.Starts, graph.Items);
        foreach (var rule in rules)
        {
            int stratum = components.ComponentOf(HeadOf(rule).Id);
            if (AtomsIn(rule.Precondition).Any(atom => !atom.Positive && components.ComponentOf(atom.Predicate.Id) == stratum))
                throw rule.Source.Fault($"the derived predicate {NearestNames.Quote(rule.Name)} depends on its own negation.");
        }
        return [.. rules.OrderBy(rule => components.ComponentOf(HeadOf(rule).Id))];
    }

    private static Symbol HeadOf(Schema rule) => ((AtomChange)rule.Effect).Atom.Predicate;

    private static IEnumerable<AtomFormula> AtomsIn(Formula formula) => formula switch
    {
        AtomFormula atom => [atom],
        Junction junction => junction.Parts.SelectMany(AtomsIn),
        Quantified quantified => AtomsIn(quantified.Body),
        _ => [],
    };
}
