using System.Runtime.CompilerServices;

namespace CoGNeRe.Planning.Kinds.Ppddl.Grounding;

/// <summary>
/// A problem over numbered atoms: the reachable instances of the predicates that change. A state is one bit per atom. A
/// literal is twice an atom's number, plus 1 if it is negated. Nothing here changes, and threads may share it.
/// </summary>
/// <param name="AtomCount">The number of atoms.</param>
/// <param name="Actions">The actions.</param>
/// <param name="Initial">The initial state.</param>
/// <param name="Goal">The goal.</param>
/// <param name="StartsByChance">
/// Whether the initial state is drawn. It then holds only the last atom, which no predicate has, and the last action is the draw.
/// </param>
/// <param name="Names">What users call the atoms and actions.</param>
internal sealed record GroundTask(
    int AtomCount, GroundAction[] Actions, ulong[] Initial, Condition Goal, bool StartsByChance, GroundNames Names)
{
    /// <summary>The length of a state.</summary>
    public int Words => Initial.Length;

    /// <summary>The literals that the goal, a precondition, an effect's condition, a charge or an axiom reads.</summary>
    public required ulong[] ReadLiterals { get; init; }

    /// <summary>The atoms of <see cref="ReadLiterals"/>.</summary>
    public required ulong[] ReadAtoms { get; init; }

    /// <summary>The rules of the derived atoms, or null if there are none.</summary>
    public Axioms? Axioms { get; init; }

    public bool IsDerived(int atom) => Axioms?.Defines(atom) == true;

    /// <summary>
    /// One possible successor, with every branch of a lottery equally likely, so that rare outcomes are seen too.
    /// </summary>
    public ulong[] SampleSuccessor(int action, ReadOnlySpan<ulong> state, Random random)
    {
        ulong[] next = Actions[action].Effect.Sample(state, random);
        Axioms?.Derive(next);
        return next;
    }

    /// <summary>Whether any of <see cref="ReadLiterals"/> is negated, and so has an odd number.</summary>
    public bool ReadsNegations => Array.Exists(ReadLiterals, word => (word & 0xAAAA_AAAA_AAAA_AAAA) != 0);
}

/// <summary>An action with objects for its parameters.</summary>
/// <param name="Fact">Its schema and objects, for <see cref="GroundNames"/>.</param>
/// <param name="Precondition">Where it can be taken.</param>
/// <param name="Effect">What it does.</param>
/// <param name="Cost">Its expected cost, without <paramref name="Charges"/>.</param>
/// <param name="Resources">Its expected use of each resource, without <paramref name="Charges"/>. Empty if it uses none.</param>
/// <param name="Charges">What it spends only in some states.</param>
internal sealed record GroundAction(
    int Fact, Condition Precondition, Effect Effect, double Cost, double[] Resources, Charge[] Charges);

/// <summary>An expected amount of a resource, or of cost if that is -1, which is spent where all the conditions hold.</summary>
internal sealed record Charge(Condition[] Conditions, int Resource, double Amount)
{
    /// <summary>Appends every literal that the charges read.</summary>
    public static void CollectLiterals(Charge[] charges, List<int> into)
    {
        foreach (var charge in charges)
        {
            foreach (var condition in charge.Conditions)
                condition.CollectLiterals(into);
        }
    }
}

internal static class Literal
{
    public static int Of(int atom, bool positive) => (2 * atom) + (positive ? 0 : 1);

    public static int Atom(int literal) => literal >> 1;

    public static bool IsPositive(int literal) => (literal & 1) == 0;

    public static int Negate(int literal) => literal ^ 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Holds(int literal, ReadOnlySpan<ulong> state) => Bits.Has(state, Atom(literal)) == IsPositive(literal);
}

/// <summary>Holds where all its literals do, and one alternative of each disjunction.</summary>
/// <param name="literals">In ascending order, with no atom twice.</param>
/// <param name="disjunctions">The alternatives of each disjunction.</param>
internal sealed class Condition(int[] literals, Condition[][] disjunctions)
{
    public static Condition Always { get; } = new([], []);

    public static Condition Never { get; } = new([], [[]]);

    public int[] Literals { get; } = literals;

    public Condition[][] Disjunctions { get; } = disjunctions;

    public bool Requires(int literal) => Literals.AsSpan().BinarySearch(literal) >= 0;

    public bool Holds(ReadOnlySpan<ulong> state)
    {
        foreach (int literal in Literals)
        {
            if (!Literal.Holds(literal, state))
                return false;
        }
        foreach (var alternatives in Disjunctions)
        {
            int tried = 0;
            while (tried < alternatives.Length && !alternatives[tried].Holds(state))
                tried++;
            if (tried == alternatives.Length)
                return false;
        }
        return true;
    }

    /// <summary>Appends every literal in the condition, those in disjunctions included.</summary>
    public void CollectLiterals(List<int> into)
    {
        into.AddRange(Literals);
        foreach (var alternatives in Disjunctions)
        {
            foreach (var alternative in alternatives)
                alternative.CollectLiterals(into);
        }
    }
}

/// <summary>
/// Sets its literals, applies each conditional effect whose condition held in the old state, and draws one branch of each
/// lottery independently. An add beats a delete.
/// </summary>
/// <param name="literals">In ascending order, with no atom twice.</param>
/// <param name="conditionals">The conditional effects.</param>
/// <param name="lotteries">The branches of each lottery, whose probabilities add up to 1.</param>
internal sealed class Effect(int[] literals, Conditional[] conditionals, Branch[][] lotteries)
{
    public static Effect None { get; } = new([], [], []);

    public int[] Literals { get; } = literals;

    public Conditional[] Conditionals { get; } = conditionals;

    public Branch[][] Lotteries { get; } = lotteries;

    /// <summary>Appends every literal that the effect may set and, if asked, every literal that its conditions read.</summary>
    public void CollectLiterals(List<int>? set, List<int>? read = null)
    {
        set?.AddRange(Literals);
        foreach (var (condition, body) in Conditionals)
        {
            if (read is not null)
                condition.CollectLiterals(read);
            body.CollectLiterals(set, read);
        }
        foreach (var lottery in Lotteries)
        {
            foreach (var branch in lottery)
                branch.Body.CollectLiterals(set, read);
        }
    }

    /// <summary>
    /// One possible successor, with every branch of a lottery equally likely, so that rare outcomes are seen too.
    /// </summary>
    public ulong[] Sample(ReadOnlySpan<ulong> state, Random random)
    {
        ulong[] next = state.ToArray(), added = new ulong[state.Length];
        Sample(state, random, next, added);
        Bits.Or(next, added);
        return next;
    }

    private void Sample(ReadOnlySpan<ulong> state, Random random, ulong[] kept, ulong[] added)
    {
        foreach (int literal in Literals)
        {
            if (Literal.IsPositive(literal))
                Bits.Set(added, Literal.Atom(literal));
            else
                Bits.Clear(kept, Literal.Atom(literal));
        }
        foreach (var (condition, body) in Conditionals)
        {
            if (condition.Holds(state))
                body.Sample(state, random, kept, added);
        }
        foreach (var lottery in Lotteries)
            lottery[random.Next(lottery.Length)].Body.Sample(state, random, kept, added);
    }
}

internal readonly record struct Conditional(Condition Condition, Effect Body);

internal readonly record struct Branch(double Probability, Effect Body);
