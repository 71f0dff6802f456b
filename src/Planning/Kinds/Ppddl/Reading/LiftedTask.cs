namespace CoGNeRe.Planning.Kinds.Ppddl.Reading;

/// <summary>
/// A domain and a problem as written, with every name resolved. A term is an object's number, or the complement of a
/// variable's slot in the binding of its schema.
/// </summary>
/// <param name="Names">The objects, predicates and functions.</param>
/// <param name="Schemas">The actions.</param>
/// <param name="Facts">The atoms that are certainly true at the start.</param>
/// <param name="Draw">The probabilistic part of the initial state, if any, as an action without parameters.</param>
/// <param name="Goal">The goal, as the precondition of an action without parameters.</param>
/// <param name="Values">The initial values of functions.</param>
internal sealed record LiftedTask(
    Vocabulary Names,
    IReadOnlyList<Schema> Schemas,
    IReadOnlyList<AtomFormula> Facts,
    Schema? Draw,
    Schema Goal,
    IReadOnlyList<(FunctionTerm Term, double Value)> Values)
{
    /// <summary>The rules of derived predicates, stratum by stratum. Each is an action that adds its head.</summary>
    public required IReadOnlyList<Schema> Axioms { get; init; }

    public required Metric Metric { get; init; }

    public StatedObjective? Objective { get; init; }
}

/// <summary>A predicate or a function.</summary>
internal sealed class Symbol(string name, int id, ObjectSet[] parameters)
{
    public string Name { get; } = name;

    public int Id { get; } = id;

    public ObjectSet[] Parameters { get; } = parameters;

    /// <summary>Whether an effect or the initial draw mentions it, or it is derived.</summary>
    public bool Changes { get; set; }

    /// <summary>Whether rules define this predicate, so that neither effects nor <c>:init</c> may set it.</summary>
    public bool IsDerived { get; set; }

    /// <summary>For a function that counts a resource, the number of its first instance among the resources, else -1.</summary>
    public int FirstResource { get; set; } = -1;

    /// <summary>Whether this is one of the two functions that hold an action's cost.</summary>
    public bool IsCost => Name is "reward" or "total-cost";
}

/// <summary>The objects of a type, in ascending order.</summary>
internal sealed class ObjectSet(string name, int[] members)
{
    public string Name { get; } = name;

    public int[] Members { get; private set; } = members;

    /// <summary>Adds an object with a higher number than any member's.</summary>
    public void Append(int member) => Members = [.. Members, member];

    public int IndexOf(int member) => Members.AsSpan().BinarySearch(member);

    public bool Contains(int member) => IndexOf(member) >= 0;
}

internal sealed record Variable(int Slot, ObjectSet Type);

/// <summary>An action. Its parameters take the first of the slots, and each quantified variable has one of its own.</summary>
internal sealed record Schema(string Name, Variable[] Parameters, int SlotCount, Formula Precondition, Change Effect, Expr Source)
{
    /// <summary>The precondition as written, without the guard that <see cref="WithGuardHoisted"/> adds to it.</summary>
    public Formula WrittenPrecondition { get; private init; } = Precondition;

    /// <summary>
    /// Moves a <c>when</c> that guards all that the action does to the state into the precondition, where grounding can
    /// join on it. Where the guard is false the action changes nothing, and so is never worth taking.
    /// </summary>
    public Schema WithGuardHoisted()
    {
        var schema = this;
        while (true)
        {
            Change[] parts = schema.Effect is AllChanges all ? all.Parts : [schema.Effect];
            if (parts.Where(part => part is not CounterChange).Take(2).ToArray() is not [ConditionalChange guarded])
                return schema;
            schema = schema with
            {
                Precondition = Junction.Of(isAnd: true, [schema.Precondition, guarded.Condition]),
                Effect = AllChanges.Of([.. parts.OfType<CounterChange>(), guarded.Body]),
            };
        }
    }
}

/// <summary>A condition, with negation only on atoms, equalities and comparisons.</summary>
internal abstract record Formula
{
    public static Formula True { get; } = new Junction(IsAnd: true, []);

    /// <summary>The operands if this is an <c>and</c> (or an <c>or</c>), otherwise the formula itself.</summary>
    public Formula[] Operands(bool ofAnd) => this is Junction junction && junction.IsAnd == ofAnd ? junction.Parts : [this];
}

internal sealed record AtomFormula(Symbol Predicate, int[] Terms, bool Positive) : Formula;

internal sealed record Equality(int Left, int Right, bool Positive) : Formula;

internal sealed record Comparison(string Operator, Quantity Left, Quantity Right, bool Positive) : Formula;

internal sealed record Quantified(bool IsForall, Variable[] Variables, Formula Body) : Formula;

internal sealed record Junction(bool IsAnd, Formula[] Parts) : Formula
{
    public static Formula Of(bool isAnd, Formula[] parts)
    {
        if (Array.Exists(parts, part => part is Junction inner && inner.IsAnd == isAnd))
            parts = [.. parts.SelectMany(part => part.Operands(isAnd))];
        return parts.Length == 1 ? parts[0] : new Junction(isAnd, parts);
    }
}

/// <summary>An effect.</summary>
internal abstract record Change
{
    public static Change Nothing { get; } = new AllChanges([]);
}

internal sealed record AtomChange(AtomFormula Atom) : Change;

internal sealed record ConditionalChange(Formula Condition, Change Body) : Change;

internal sealed record ForallChange(Variable[] Variables, Change Body) : Change
{
    /// <summary>
    /// The variables of this and of directly nested <c>forall</c>s, the <c>when</c> inside them if any, and its effect.
    /// </summary>
    public (Variable[] Variables, Formula Guard, Change Body) Unnest() => Body switch
    {
        ForallChange inner => new ForallChange([.. Variables, .. inner.Variables], inner.Body).Unnest(),
        ConditionalChange guarded => (Variables, guarded.Condition, guarded.Body),
        _ => (Variables, Formula.True, Body),
    };
}

/// <summary>One of several effects. The probabilities are positive and add up to 1.</summary>
internal sealed record RandomChange((double Probability, Change Body)[] Branches) : Change;

/// <summary>Spends <paramref name="Sign"/> times <paramref name="Amount"/> of cost or of a resource.</summary>
internal sealed record CounterChange(FunctionTerm Counter, int Sign, Quantity Amount, Expr Source) : Change;

internal sealed record AllChanges(Change[] Parts) : Change
{
    public static Change Of(Change[] parts)
    {
        if (Array.Exists(parts, part => part is AllChanges))
            parts = [.. parts.SelectMany(part => part is AllChanges inner ? inner.Parts : [part])];
        return parts.Length == 1 ? parts[0] : new AllChanges(parts);
    }
}

/// <summary>A numeric expression over functions that never change.</summary>
internal abstract record Quantity;

internal sealed record Constant(double Value) : Quantity;

internal sealed record FunctionTerm(Symbol Function, int[] Terms, Expr Source) : Quantity;

internal sealed record Arithmetic(char Operator, Quantity[] Operands) : Quantity
{
    /// <summary>The result, given the operands' values.</summary>
    public double Apply(Func<Quantity, double> valueOf)
    {
        double result = valueOf(Operands[0]);
        foreach (var operand in Operands.AsSpan(1))
        {
            double value = valueOf(operand);
            result = Operator switch { '+' => result + value, '-' => result - value, '*' => result * value, _ => result / value };
        }
        return Operands.Length == 1 && Operator == '-' ? -result : result;
    }
}
