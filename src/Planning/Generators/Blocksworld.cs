namespace CoGNeRe.Planning.Generators;

/// <summary>
/// Random towers to rebuild into other random towers, under the rules of the probabilistic planning competitions' two
/// blocksworlds (Younes and others, 2005).
/// </summary>
internal static class Blocksworld
{
    public const int MostBlocks = 100;

    private const int Table = -1;

    private const string SlipperyDomain = """
        (define (domain slippery-blocks)
          (:requirements :typing :equality :probabilistic-effects)
          (:types block)
          (:predicates (on ?x ?y - block) (on-table ?x - block) (clear ?x - block)
                       (gripping ?x - block) (gripping-pair ?x - block) (gripper-free))
          (:action unstack
            :parameters (?x ?y - block)
            :precondition (and (gripper-free) (clear ?x) (on ?x ?y))
            :effect (and (not (on ?x ?y)) (clear ?y)
                         (probabilistic 0.75 (and (gripping ?x) (not (gripper-free)) (not (clear ?x)))
                                        0.25 (on-table ?x))))
          (:action lift
            :parameters (?x - block)
            :precondition (and (gripper-free) (clear ?x) (on-table ?x))
            :effect (probabilistic 0.75 (and (gripping ?x) (not (gripper-free)) (not (clear ?x)) (not (on-table ?x)))))
          (:action stack
            :parameters (?x ?y - block)
            :precondition (and (gripping ?x) (clear ?y) (not (= ?x ?y)))
            :effect (and (not (gripping ?x)) (gripper-free) (clear ?x)
                         (probabilistic 0.75 (and (on ?x ?y) (not (clear ?y)))
                                        0.25 (on-table ?x))))
          (:action lower
            :parameters (?x - block)
            :precondition (gripping ?x)
            :effect (and (not (gripping ?x)) (gripper-free) (clear ?x) (on-table ?x)))
          (:action unstack-pair
            :parameters (?top ?x ?y - block)
            :precondition (and (gripper-free) (clear ?top) (on ?top ?x) (on ?x ?y))
            :effect (probabilistic 0.1 (and (gripping-pair ?x) (not (gripper-free)) (not (on ?x ?y)) (clear ?y))))
          (:action stack-pair
            :parameters (?top ?x ?y - block)
            :precondition (and (gripping-pair ?x) (on ?top ?x) (clear ?y) (not (= ?top ?y)))
            :effect (and (not (gripping-pair ?x)) (gripper-free)
                         (probabilistic 0.1 (and (on ?x ?y) (not (clear ?y)))
                                        0.9 (on-table ?x))))
          (:action lower-pair
            :parameters (?x - block)
            :precondition (gripping-pair ?x)
            :effect (and (not (gripping-pair ?x)) (gripper-free) (on-table ?x))))
        """;

    private const string ExplodingDomain = """
        (define (domain exploding-blocks)
          (:requirements :typing :equality :conditional-effects :probabilistic-effects)
          (:types block)
          (:predicates (on ?x ?y - block) (on-table ?x - block) (clear ?x - block) (gripping ?x - block) (gripper-free)
                       (armed ?x - block) (intact ?x - block) (table-intact))
          (:action unstack
            :parameters (?x ?y - block)
            :precondition (and (gripper-free) (clear ?x) (intact ?x) (on ?x ?y))
            :effect (and (gripping ?x) (not (gripper-free)) (not (clear ?x)) (not (on ?x ?y)) (clear ?y)))
          (:action lift
            :parameters (?x - block)
            :precondition (and (gripper-free) (clear ?x) (intact ?x) (on-table ?x))
            :effect (and (gripping ?x) (not (gripper-free)) (not (clear ?x)) (not (on-table ?x))))
          (:action stack
            :parameters (?x ?y - block)
            :precondition (and (gripping ?x) (clear ?y) (intact ?y) (not (= ?x ?y)))
            :effect (and (not (gripping ?x)) (gripper-free) (clear ?x) (on ?x ?y) (not (clear ?y))
                         (when (armed ?x) (probabilistic 0.1 (and (not (armed ?x)) (not (intact ?y)))))))
          (:action lower
            :parameters (?x - block)
            :precondition (and (gripping ?x) (table-intact))
            :effect (and (not (gripping ?x)) (gripper-free) (clear ?x) (on-table ?x)
                         (when (armed ?x) (probabilistic 0.4 (and (not (armed ?x)) (not (table-intact))))))))
        """;

    /// <summary>Blocks that may slip from the gripper onto the table, as one PPDDL text. It has no dead ends.</summary>
    /// <exception cref="InputException">The number of blocks is out of range.</exception>
    public static string Slippery(int blocks, int seed) => Generate(SlipperyDomain, "slippery-blocks", blocks, seed, []);

    /// <summary>Blocks that may destroy what they are put on, as one PPDDL text. Its dead ends may be unavoidable.</summary>
    /// <exception cref="InputException">The number of blocks is out of range.</exception>
    public static string Exploding(int blocks, int seed) => Generate(
        ExplodingDomain,
        "exploding-blocks",
        blocks,
        seed,
        Names(blocks).SelectMany(block => new[] { $"(armed {block})", $"(intact {block})" }).Append("(table-intact)"));

    private static string Generate(string domain, string domainName, int blocks, int seed, IEnumerable<string> furtherFacts)
    {
        var names = Names(blocks);
        var random = new Random(seed);
        int[] start = Towers(blocks, random), goal;
        do
            goal = Towers(blocks, random);
        while (goal.SequenceEqual(start));

        IEnumerable<string> Positions(int[] below) =>
            below.Select(
                (support, block) => support == Table ? $"(on-table {names[block]})" : $"(on {names[block]} {names[support]})");
        var clear = names.Where((_, block) => !start.Contains(block)).Select(name => $"(clear {name})");
        string[] initial = ["(gripper-free)", .. Positions(start), .. clear, .. furtherFacts];
        return PpddlText.Join(domain, domainName, $"blocks-{blocks}-seed-{seed}", names, "block", initial, Positions(goal));
    }

    private static string[] Names(int blocks) => blocks is >= 2 and <= MostBlocks
        ? [.. Enumerable.Range(1, blocks).Select(number => $"b{number}")]
        : throw new InputException($"The number of blocks must be from 2 to {MostBlocks}, not {blocks}.");

    /// <summary>What each block stands on. There are about √n towers, as in a state drawn uniformly.</summary>
    private static int[] Towers(int blocks, Random random)
    {
        int[] order = [.. Enumerable.Range(0, blocks)];
        random.Shuffle(order);
        var below = new int[blocks];
        for (int i = 0; i < blocks; i++)
            below[order[i]] = i == 0 || random.NextDouble() < 1 / (1 + Math.Sqrt(blocks)) ? Table : order[i - 1];
        return below;
    }
}
