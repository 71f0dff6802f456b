using CoGNeRe.Planning.Kinds.Ppddl.Grounding;
using CoGNeRe.Planning.Kinds.Ppddl.States;

namespace CoGNeRe.Solvers.Heuristics.OperatorCounting;

/// <summary>
/// Bounds how much one try of an action changes each atom in expectation, where true is 1 and false is 0. An action that
/// needs an atom and deletes it with probability 0.8 changes it by exactly −0.8. One that deletes it without needing it changes
/// it by between −0.8 and 0, unless a mutex shows that it was false.
/// </summary>
internal sealed class NetChanges(Mutexes mutexes)
{
    /// <summary>The atoms that an action may change, each with the least and the most that it does.</summary>
    public IEnumerable<(int Atom, double Least, double Most)> Of(GroundAction action)
    {
        foreach (var (atom, (adds, deletes)) in ChancesIn(action.Effect))
        {
            // An add beats a delete.
            double mostLost = Math.Min(deletes.Most, 1 - adds.Least), leastLost = Math.Max(0, deletes.Least - adds.Most);
            yield return ValueBefore(action.Precondition, atom) switch
            {
                true => (atom, -mostLost, -leastLost),
                false => (atom, adds.Least, adds.Most),
                null => (atom, -mostLost, adds.Most),
            };
        }
    }

    /// <summary>An atom's value wherever a condition holds, or null if that does not settle it.</summary>
    public bool? ValueBefore(Condition condition, int atom)
    {
        if (condition.Requires(Literal.Of(atom, positive: true)))
            return true;
        foreach (int literal in condition.Literals)
        {
            if (Literal.IsPositive(literal) ? Bits.Has(mutexes.Of(Literal.Atom(literal)), atom) : Literal.Atom(literal) == atom)
                return false;
        }
        return null;
    }

    private static Dictionary<int, (Chance Adds, Chance Deletes)> ChancesIn(Effect effect)
    {
        Dictionary<int, (Chance Adds, Chance Deletes)> all = [];
        foreach (int literal in effect.Literals)
            all[Literal.Atom(literal)] = Literal.IsPositive(literal) ? (new(1, 1), default) : (default, new(1, 1));
        foreach (var (_, body) in effect.Conditionals)
        {
            foreach (var (atom, (adds, deletes)) in ChancesIn(body))
                Include(atom, adds with { Least = 0 }, deletes with { Least = 0 });
        }
        foreach (var lottery in effect.Lotteries)
        {
            Dictionary<int, (Chance Adds, Chance Deletes)> drawn = [];
            foreach (var (probability, body) in lottery)
            {
                foreach (var (atom, (adds, deletes)) in ChancesIn(body))
                {
                    var sum = drawn.GetValueOrDefault(atom);
                    drawn[atom] = (sum.Adds.Plus(probability, adds), sum.Deletes.Plus(probability, deletes));
                }
            }
            foreach (var (atom, (adds, deletes)) in drawn)
                Include(atom, adds, deletes);
        }
        return all;

        void Include(int atom, Chance adds, Chance deletes)
        {
            var known = all.GetValueOrDefault(atom);
            all[atom] = (known.Adds.Or(adds), known.Deletes.Or(deletes));
        }
    }

    /// <summary>Bounds on the probability of an event.</summary>
    private readonly record struct Chance(double Least, double Most)
    {
        /// <summary>This or another event, however they depend on each other.</summary>
        public Chance Or(Chance other) => new(Math.Max(Least, other.Least), Math.Min(1, Most + other.Most));

        /// <summary>This event, or one in another branch of the same lottery.</summary>
        public Chance Plus(double branch, Chance other) =>
            new(Math.Min(1, Least + (branch * other.Least)), Math.Min(1, Most + (branch * other.Most)));
    }
}
