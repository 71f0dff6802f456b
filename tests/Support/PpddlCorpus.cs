using System.Globalization;
using CoGNeRe.Planning;

namespace CoGNeRe.Support;

/// <summary>A public problem with its reachable states and optimal values, as a separate program enumerated them.</summary>
internal sealed record PpddlReference(
    string Domain, string Problem, CostMode Costs, int States, double FpCost, double MaxProbability, double McmpCost)
{
    public PpddlProblem Read() => PpddlCorpus.Read(Costs, Domain, Problem);
}

/// <summary>Reads the public PPDDL problems, by their paths in the corpus.</summary>
internal static class PpddlCorpus
{
    public static IEnumerable<PpddlReference> References() =>
        from line in File.ReadLines(Folders.Ppddl("reference.tsv")).Skip(1)
        let cells = line.Split('\t')
        select new PpddlReference(
            cells[0], cells[1], Enum.Parse<CostMode>(cells[2], ignoreCase: true),
            (int)Number(cells[3]), Number(cells[4]), Number(cells[5]), Number(cells[6]));

    public static SourceText Source(string path) => SourceText.Decode(path, File.ReadAllBytes(Folders.Ppddl(path)));

    public static PpddlProblem Read(CostMode costs, params string[] paths) =>
        PpddlProblem.Read([.. paths.Select(Source)], costs: costs);

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
}
