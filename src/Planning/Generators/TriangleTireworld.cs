namespace CoGNeRe.Planning.Generators;

/// <summary>
/// Little and Thiébaux's trap for replanners (2007): one-way roads in a triangle, where each drive may puncture a tyre.
/// The short way along the base has no spares, and the long way over the apex has one at every stop.
/// </summary>
internal static class TriangleTireworld
{
    public const int LargestSize = 200;

    private const string Domain = """
        (define (domain triangle-tireworld)
          (:requirements :typing :negative-preconditions :probabilistic-effects)
          (:types town)
          (:predicates (car-in ?t - town) (road ?a ?b - town) (stocks-spare ?t - town) (carrying-spare) (punctured))
          (:action drive
            :parameters (?a ?b - town)
            :precondition (and (car-in ?a) (road ?a ?b) (not (punctured)))
            :effect (and (not (car-in ?a)) (car-in ?b) (probabilistic 1/2 (punctured))))
          (:action take-spare
            :parameters (?t - town)
            :precondition (and (car-in ?t) (stocks-spare ?t))
            :effect (and (not (stocks-spare ?t)) (carrying-spare)))
          (:action fit-spare
            :parameters ()
            :precondition (carrying-spare)
            :effect (and (not (carrying-spare)) (not (punctured)))))
        """;

    /// <summary>The domain and the problem as one PPDDL text. The base is 2 × <paramref name="size"/> drives long.</summary>
    /// <exception cref="InputException">The size is out of range.</exception>
    public static string Generate(int size)
    {
        if (size is < 1 or > LargestSize)
            throw new InputException($"A triangle's size must be from 1 to {LargestSize}, not {size}.");
        int side = (2 * size) + 1;
        List<string> towns = [], facts = [$"(car-in {Town(0, 0)})"];
        for (int row = 0; row < side; row++)
        {
            int last = side - row - 1;
            bool highway = row % 2 == 0;
            for (int place = 0; place <= last; place++)
            {
                string town = Town(row, place);
                towns.Add(town);
                if (highway && place < last)
                    facts.Add($"(road {town} {Town(row, place + 1)})");
                if (place < last && (highway || place % 2 == 0))
                {
                    facts.Add($"(road {town} {Town(row + 1, place)})");
                    facts.Add($"(road {Town(row + 1, place)} {Town(row, place + 1)})");
                }
                if (!highway || (row > 0 && (place == 0 || place == last)))
                    facts.Add($"(stocks-spare {town})");
            }
        }
        return PpddlText.Join(
            Domain, "triangle-tireworld", $"triangle-{size}", towns, "town", facts, [$"(car-in {Town(0, side - 1)})"]);
    }

    private static string Town(int row, int place) => $"t{row}-{place}";
}
