using CoGNeRe.Planning.Kinds.Ppddl.Reading;

namespace CoGNeRe.Planning.Kinds.Ppddl.Grounding;

/// <summary>A relation applied to terms.</summary>
internal sealed record Pattern(int Relation, int[] Terms)
{
    public static Pattern Of(AtomFormula atom) => new(atom.Predicate.Id, atom.Terms);
}

/// <summary>
/// Enumerates the values of some variables under which every pattern is a published fact. Patterns are matched most bound
/// first, each through an index, and variables that none mentions then range over their types. It backtracks without recursion.
/// </summary>
internal sealed class Join
{
    /// <summary>
    /// Ordering takes time quadratic in the patterns. Leaving some out only lets more bindings through to the caller's test.
    /// </summary>
    public const int MostPatterns = 32;

    private readonly FactBase facts;
    private readonly Step[] steps;
    private readonly bool isSeeded;
    private int seedFact;
    private int depth;

    /// <param name="facts">The facts to match.</param>
    /// <param name="variables">The variables to bind. Any others in the patterns are bound already.</param>
    /// <param name="patterns">The patterns.</param>
    /// <param name="seed">The pattern, if any, that matches only the fact given to <see cref="Start"/>.</param>
    public Join(FactBase facts, Variable[] variables, IEnumerable<Pattern> patterns, Pattern? seed = null)
    {
        this.facts = facts;
        isSeeded = seed is not null;
        var free = variables.ToDictionary(variable => ~variable.Slot);
        List<Pattern> rest = [.. patterns.Where(pattern => !ReferenceEquals(pattern, seed)).Take(MostPatterns)];
        List<Step> plan = seed is null ? [] : [new(seed, default, Take(seed, free))];
        while (rest.Count > 0)
        {
            int best = 0;
            for (int i = 1; i < rest.Count; i++)
                best = Openness(rest[i], free) < Openness(rest[best], free) ? i : best;
            var next = rest[best];
            rest.RemoveAt(best);
            ulong bound = 0;
            for (int i = 0; i < Math.Min(next.Terms.Length, FactBase.IndexedPositions); i++)
                bound |= free.ContainsKey(next.Terms[i]) ? 0 : 1UL << i;
            plan.Add(new(next, facts.IndexOn(next.Relation, bound), Take(next, free)));
        }
        foreach (var variable in variables)
        {
            if (free.ContainsKey(~variable.Slot))
                plan.Add(new(null, default, [variable]));
        }
        steps = [.. plan];
    }

    public void Start(int fact = -1) => (seedFact, depth) = (fact, -1);

    /// <summary>Writes the next match into <paramref name="binding"/>, or returns false when there is none left.</summary>
    public bool MoveNext(int[] binding)
    {
        if (depth < 0)
        {
            depth = 0;
            if (steps.Length == 0)
                return true;
            Open(binding);
        }
        while (depth < steps.Length)
        {
            if (!Advance(steps[depth], binding))
                depth = depth == 0 ? steps.Length : depth - 1;
            else if (depth == steps.Length - 1)
                return true;
            else
                Open(binding, ++depth);
        }
        return false;
    }

    /// <summary>
    /// Lower for a pattern that is likely to have fewer matches: all bound, then partly bound, then not at all.
    /// </summary>
    private static int Openness(Pattern pattern, Dictionary<int, Variable> free)
    {
        int open = 0;
        foreach (int term in pattern.Terms)
            open += free.ContainsKey(term) ? 1 : 0;
        return open > 0 && open == pattern.Terms.Length ? FactBase.IndexedPositions + open : open;
    }

    private static Variable?[] Take(Pattern pattern, Dictionary<int, Variable> free) =>
        Array.ConvertAll(pattern.Terms, term => free.Remove(term, out var variable) ? variable : null);

    private void Open(int[] binding, int level = 0)
    {
        var step = steps[level];
        step.Cursor = step.Pattern is null || (isSeeded && level == 0)
            ? 0
            : facts.FirstLink(step.Index, step.Pattern.Terms, binding);
    }

    private bool Advance(Step step, int[] binding)
    {
        facts.Step();
        if (step is { Pattern: null, Binds: [{ } variable] })
        {
            if (step.Cursor == variable.Type.Members.Length)
                return false;
            binding[variable.Slot] = variable.Type.Members[step.Cursor++];
            return true;
        }
        if (isSeeded && depth == 0)
            return step.Cursor++ == 0 && Unify(step, seedFact, binding);
        while (step.Cursor != 0)
        {
            facts.Step();
            (int fact, step.Cursor) = facts.Follow(step.Cursor);
            if (Unify(step, fact, binding))
                return true;
        }
        return false;
    }

    private bool Unify(Step step, int fact, int[] binding)
    {
        var objects = facts.Facts[fact][1..];
        int[] terms = step.Pattern?.Terms ?? [];
        for (int i = 0; i < terms.Length; i++)
        {
            if (step.Binds[i] is { } variable && variable.Type.Contains(objects[i]))
                binding[variable.Slot] = objects[i];
            else if (step.Binds[i] is not null || Valuation.ObjectOf(terms[i], binding) != objects[i])
                return false;
        }
        return true;
    }

    /// <summary>A pattern with the variable that each position binds, or no pattern and the one variable to enumerate.</summary>
    private sealed record Step(Pattern? Pattern, FactBase.Index Index, Variable?[] Binds)
    {
        public int Cursor { get; set; }
    }
}
