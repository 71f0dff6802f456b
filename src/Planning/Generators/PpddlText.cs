namespace CoGNeRe.Planning.Generators;

/// <summary>Lays out a generated PPDDL file.</summary>
internal static class PpddlText
{
    private const int ItemsPerLine = 6;

    /// <summary>A domain, followed by a problem whose objects are all of one type and whose goal is a conjunction.</summary>
    public static string Join(
        string domain,
        string domainName,
        string problemName,
        IEnumerable<string> objects,
        string type,
        IEnumerable<string> initial,
        IEnumerable<string> goal) => $"""
        {domain}

        (define (problem {problemName})
          (:domain {domainName})
          (:objects
            {Wrap(objects)} - {type})
          (:init
            {Wrap(initial)})
          (:goal (and
            {Wrap(goal)})))

        """;

    private static string Wrap(IEnumerable<string> items) =>
        string.Join("\n    ", items.Chunk(ItemsPerLine).Select(line => string.Join(' ', line)));
}
