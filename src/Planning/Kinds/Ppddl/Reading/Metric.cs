namespace CoGNeRe.Planning.Kinds.Ppddl.Reading;

/// <summary>
/// What a problem asks to minimise, as a weighted sum of what actions add to functions. Under
/// <c>(:metric minimize (+ (* 2 (fuel-used)) (total-time)))</c>, an action that uses 3 of fuel costs 2 × 3 + 1.
/// </summary>
/// <param name="Terms">The functions in the sum, each with its weight.</param>
/// <param name="PerStep">The weight of <c>total-time</c>, which every action raises by 1.</param>
internal sealed record Metric(IReadOnlyList<(FunctionTerm Term, double Weight)> Terms, double PerStep)
{
    /// <summary>Whether any action changes the sum.</summary>
    public bool HasCosts => PerStep > 0 || Terms.Any(part => part.Term.Function.Changes);

    /// <summary>The metric of a file that states none: the <c>total-cost</c> gained plus the <c>reward</c> lost.</summary>
    public static Metric Default(Vocabulary names, Expr source) =>
        new([(new(names.Functions["total-cost"], [], source), 1), (new(names.Functions["reward"], [], source), -1)], 0);

    /// <summary>Whether any instance of a function is in the sum.</summary>
    public bool Counts(Symbol function) => Terms.Any(part => part.Term.Function == function);

    /// <summary>Whether every instance of a function that is in the sum is better for being higher.</summary>
    public bool Maximises(Symbol function) =>
        Counts(function) && Terms.All(part => part.Term.Function != function || part.Weight < 0);

    /// <summary>The cost of raising one instance of a function by 1.</summary>
    public double WeightOf(FunctionTerm counter, int[] binding)
    {
        double total = 0;
        foreach (var (term, weight) in Terms)
        {
            bool matches = term.Function == counter.Function;
            for (int i = 0; matches && i < term.Terms.Length; i++)
                matches = term.Terms[i] == (counter.Terms[i] >= 0 ? counter.Terms[i] : binding[~counter.Terms[i]]);
            total += matches ? weight : 0;
        }
        return total;
    }

    /// <summary>Whether an effect has a negative cost that shows without grounding.</summary>
    public bool IsEvidentGain(CounterChange change) =>
        change.Amount is Constant amount
        && (change.Counter.Terms.All(term => term >= 0) || change.Counter.Function.IsCost)
        && change.Sign * amount.Value * CostWeightOf(change.Counter, []) < 0;

    /// <summary>The cost of spending 1 of a function, as <see cref="CounterChange.Sign"/> counts spending.</summary>
    public double CostWeightOf(FunctionTerm counter, int[] binding) =>
        counter.Function.Name == "reward" ? -WeightOf(counter, binding) : WeightOf(counter, binding);
}
