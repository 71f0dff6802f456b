using CoGNeRe.Planning.Kinds.Ppddl.Reading;

namespace CoGNeRe.Planning.Kinds.Ppddl.Grounding;

/// <summary>
/// Looks up atoms and works out static conditions and quantities under a binding. Threads may share it once it is filled.
/// </summary>
internal sealed class Valuation
{
    private const int LongestOnStack = 32;

    private readonly TupleTable facts;
    private readonly TupleTable terms;
    private readonly double[] values;

    public Valuation(LiftedTask task, TupleTable facts, Budget budget)
    {
        this.facts = facts;
        terms = new(budget);
        values = budget.Allocate<double>(task.Values.Count);
        foreach (var (term, value) in task.Values)
        {
            budget.Check();
            values[terms.Intern([term.Function.Id, .. term.Terms])] = value;
        }
    }

    public static int ObjectOf(int term, int[] binding) => term >= 0 ? term : binding[~term];

    /// <summary>The atom's id among the reachable facts, or -1.</summary>
    public int FactOf(AtomFormula atom, int[] binding) => Find(facts, atom.Predicate.Id, atom.Terms, binding);

    /// <summary>The value, or NaN if a function in it has none.</summary>
    public double ValueOf(Quantity quantity, int[] binding) => quantity switch
    {
        Constant constant => constant.Value,
        FunctionTerm term => Find(terms, term.Function.Id, term.Terms, binding) is >= 0 and int id ? values[id] : double.NaN,
        _ => Calculate((Arithmetic)quantity, binding),
    };

    /// <summary>Whether a condition can hold, judging only by what never changes and lies outside quantifiers.</summary>
    public bool MayHold(Formula formula, int[] binding)
    {
        switch (formula)
        {
            case AtomFormula atom:
                return atom.Predicate.Changes || FactOf(atom, binding) >= 0 == atom.Positive;
            case Equality equality:
                return ObjectOf(equality.Left, binding) == ObjectOf(equality.Right, binding) == equality.Positive;
            case Comparison comparison:
                return Compare(comparison, ValueOf(comparison.Left, binding), ValueOf(comparison.Right, binding));
            case Junction junction:
                foreach (var part in junction.Parts)
                {
                    if (MayHold(part, binding) != junction.IsAnd)
                        return !junction.IsAnd;
                }
                return junction.IsAnd;
            default:
                return true;
        }
    }

    /// <summary>As in PDDL 2.1, a comparison with a missing value is false, and so is its negation.</summary>
    private static bool Compare(Comparison comparison, double left, double right) =>
        !double.IsNaN(left) && !double.IsNaN(right) && comparison.Positive == comparison.Operator switch
        {
            "<" => left < right,
            ">" => left > right,
            "<=" => left <= right,
            ">=" => left >= right,
            _ => left == right,
        };

    private double Calculate(Arithmetic arithmetic, int[] binding) => arithmetic.Apply(operand => ValueOf(operand, binding));

    private static int Find(TupleTable table, int head, int[] terms, int[] binding)
    {
        Span<int> tuple = terms.Length < LongestOnStack ? stackalloc int[terms.Length + 1] : new int[terms.Length + 1];
        tuple[0] = head;
        for (int i = 0; i < terms.Length; i++)
            tuple[i + 1] = ObjectOf(terms[i], binding);
        return table.Find(tuple);
    }
}
