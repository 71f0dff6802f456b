using System.Runtime.InteropServices;
using CoGNeRe.Planning.Kinds.Ppddl.Reading;

namespace CoGNeRe.Planning.Kinds.Ppddl.Grounding;

/// <summary>
/// Instantiates conditions once reachability is known. Static and unreachable atoms are compiled away, and a quantifier
/// visits only the bindings that its guard lets through. Parts are gathered on shared stacks, and copied off when complete.
/// </summary>
internal sealed class ConditionGrounder(FactBase facts, Valuation valuation, int[] atomOfFact, Budget budget)
{
    /// <summary>What a small object with its arrays' headers takes, for the memory budget.</summary>
    public const int ObjectBytes = 72;

    private readonly Dictionary<Quantified, Join> joins = new(ReferenceEqualityComparer.Instance);
    private readonly List<int> literals = [];
    private readonly List<Condition[]> disjunctions = [];
    private Condition given = Condition.Always;

    /// <summary>The condition where <paramref name="known"/> holds, or null if it is false there.</summary>
    public Condition? Ground(Formula formula, int[] binding, Condition known)
    {
        given = known;
        return Ground(formula, binding);
    }

    /// <summary>The atom's number, or -1 if it is never true.</summary>
    public int AtomOf(AtomFormula atom, int[] binding) =>
        valuation.FactOf(atom, binding) is >= 0 and int fact ? atomOfFact[fact] : -1;

    /// <summary>Sorts the top of a stack of literals and drops repeats.</summary>
    public static Span<int> SortDistinct(List<int> stack, int from)
    {
        var top = CollectionsMarshal.AsSpan(stack)[from..];
        top.Sort();
        int kept = 0;
        foreach (int literal in top)
        {
            if (kept == 0 || top[kept - 1] != literal)
                top[kept++] = literal;
        }
        return top[..kept];
    }

    /// <summary>Takes the top off a stack.</summary>
    public static T[] Pop<T>(List<T> stack, int from)
    {
        var top = CollectionsMarshal.AsSpan(stack)[from..].ToArray();
        CollectionsMarshal.SetCount(stack, from);
        return top;
    }

    private Condition? Ground(Formula formula, int[] binding)
    {
        int firstLiteral = literals.Count, firstDisjunction = disjunctions.Count;
        bool possible = Conjoin(formula, binding);
        int[] own = possible ? SortDistinct(literals, firstLiteral).ToArray() : [];
        CollectionsMarshal.SetCount(literals, firstLiteral);
        var ownDisjunctions = Pop(disjunctions, firstDisjunction);
        for (int i = 1; i < own.Length; i++)
            possible &= own[i] != Literal.Negate(own[i - 1]);
        if (!possible)
            return null;
        if (own.Length == 0 && ownDisjunctions.Length == 0)
            return Condition.Always;
        budget.Charge(ObjectBytes + (8L * (own.Length + ownDisjunctions.Length)));
        return new(own, ownDisjunctions);
    }

    /// <summary>Pushes what a formula requires, and returns false if it cannot hold.</summary>
    private bool Conjoin(Formula formula, int[] binding)
    {
        facts.Step();
        switch (formula)
        {
            case AtomFormula { Predicate.Changes: true } atom:
                int number = AtomOf(atom, binding), literal = Literal.Of(number, atom.Positive);
                if (number < 0)
                    return !atom.Positive;
                if (!given.Requires(literal))
                    literals.Add(literal);
                return !given.Requires(Literal.Negate(literal));
            case Junction { IsAnd: true } all:
                foreach (var part in all.Parts)
                {
                    if (!Conjoin(part, binding))
                        return false;
                }
                return true;
            case Quantified { IsForall: true } forall:
                for (var join = Start(forall); join.MoveNext(binding);)
                {
                    if (!Conjoin(forall.Body, binding))
                        return false;
                }
                return true;
            case Junction any:
                return Disjoin(any.Parts, binding);
            case Quantified exists:
                return Disjoin(Instances(exists, binding), binding);
            default:
                return valuation.MayHold(formula, binding);
        }
    }

    private IEnumerable<Formula> Instances(Quantified exists, int[] binding)
    {
        for (var join = Start(exists); join.MoveNext(binding);)
            yield return exists.Body;
    }

    private bool Disjoin(IEnumerable<Formula> parts, int[] binding)
    {
        List<Condition> alternatives = [];
        foreach (var part in parts)
        {
            var alternative = Ground(part, binding);
            if (alternative == Condition.Always)
                return true;
            if (alternative is not null)
                alternatives.Add(alternative);
        }
        if (alternatives is [var only])
        {
            literals.AddRange(only.Literals);
            disjunctions.AddRange(only.Disjunctions);
        }
        else
        {
            disjunctions.Add([.. alternatives]);
        }
        return alternatives.Count > 0;
    }

    /// <summary>
    /// An <c>exists</c> needs the atoms that it conjoins, and a <c>forall</c> says nothing unless those that it presumes hold.
    /// </summary>
    private Join Start(Quantified quantified)
    {
        if (!joins.TryGetValue(quantified, out var join))
            joins[quantified] = join = new(facts, quantified.Variables, Guards(quantified.Body, positive: !quantified.IsForall));
        join.Start();
        return join;
    }

    public static IEnumerable<Pattern> Guards(Formula formula, bool positive) =>
        formula.Operands(ofAnd: positive).OfType<AtomFormula>().Where(atom => atom.Positive == positive).Select(Pattern.Of);
}
