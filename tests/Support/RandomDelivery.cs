using CoGNeRe.Planning;

namespace CoGNeRe.Support;

/// <summary>
/// A small seeded PPDDL problem of vans and parcels on risky roads. Unlike <see cref="RandomPpddl"/> it has the structure that
/// reductions look for: interchangeable objects, useless detours, and often a counter of the steps or the fuel left.
/// </summary>
internal static class RandomDelivery
{
    public static PpddlProblem Read(int seed) => PpddlProblem.Read([new("delivery.pddl", Text(seed))], costs: CostMode.Declared);

    public static string Text(int seed)
    {
        var random = new Random(seed);
        int places = random.Next(3, 5), vans = random.Next(3) == 0 ? 2 : 1, parcels = random.Next(2, 5 - vans);
        int levels = random.Next(6, 15), counter = seed % 3;
        string[] mishaps =
        [
            "", "0.2 (and (not (at ?v ?a)) (at ?v l0))", "0.1 (not (works ?v))",
            "0.2 (forall (?p - parcel) (when (in ?p ?v) (and (not (in ?p ?v)) (lies ?p ?a))))",
        ];
        string unload = "(and (not (in ?p ?v)) (lies ?p ?a))";
        var roads =
            from a in Enumerable.Range(0, places)
            from b in Enumerable.Range(0, places)
            where b == (a + 1) % places || (a != b && random.Next(3) == 0)
            select $"({(random.Next(2) == 0 ? "road" : "track")} l{a} l{b})";
        return $"""
            (define (domain delivery) (:types place van parcel level) (:constants l0 - place)
              (:predicates (at ?v - van ?a - place) (lies ?p - parcel ?a - place) (in ?p - parcel ?v - van) (works ?v - van)
                (road ?a ?b - place) (track ?a ?b - place) (left ?n - level) (less1 ?n ?m - level) (less2 ?n ?m - level))
              (:functions (total-cost) (energy))
              {Drive("road", 1, $"0.8 (and (not (at ?v ?a)) (at ?v ?b)) {mishaps[random.Next(2)]}")}
              {Drive("track", 2, $"0.7 (and (not (at ?v ?a)) (at ?v ?b)) {mishaps[random.Next(4)]}")}
              {Action("load", "?p - parcel", "(lies ?p ?a)", "(not (lies ?p ?a)) (in ?p ?v)", counter == 1 ? 1 : 0)}
              {Action("unload", "?p - parcel", "(in ?p ?v)", Perhaps(unload), counter == 1 ? 1 : 0)})
            (define (problem p{seed}) (:domain delivery)
              (:objects {Each(places - 1, i => $"l{i + 1}")} - place {Each(vans, i => $"v{i}")} - van
                {Each(parcels, i => $"p{i}")} - parcel {Each(levels + 1, i => $"n{i}")} - level)
              (:init {string.Join(' ', roads)} {Each(vans, i => $"(works v{i}) (at v{i} l{random.Next(places)})")}
                {Each(parcels, i => $"(lies p{i} l{random.Next(places)})")} (left n{levels})
                {Each(levels, i => $"(less1 n{i + 1} n{i})")} {Each(levels - 1, i => $"(less2 n{i + 2} n{i})")})
              (:goal (and {Each(parcels, i => $"(lies p{i} l{random.Next(2)})")})))
            """;

        string Perhaps(string effect) => random.Next(2) == 0 ? effect : $"(probabilistic 0.5 {effect})";

        string Drive(string way, int fuel, string outcomes) => Action(
            $"take-{way}", "?b - place", $"({way} ?a ?b) (works ?v)", $"(probabilistic {outcomes})", counter == 2
                ? fuel : counter);

        string Action(string name, string parameters, string precondition, string effect, int spends) => $"""
            (:action {name} :parameters (?v - van ?a - place {parameters} {(spends > 0 ? "?n ?m - level" : "")})
                :precondition (and (at ?v ?a) {precondition} {(spends > 0 ? $"(left ?n) (less{spends} ?n ?m)" : "")})
                :effect (and {effect} {(spends > 0 ? "(not (left ?n)) (left ?m)" : "")}
                  (increase (total-cost) {random.Next(4)}) (increase (energy) {random.Next(3)})))
            """;
    }

    private static string Each(int count, Func<int, string> write) => string.Join(' ', Enumerable.Range(0, count).Select(write));
}
