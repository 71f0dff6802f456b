using System.Text.Json.Nodes;

namespace CoGNeRe.Solvers.Tests.Thesis;

/// <summary>The thesis's solvers by name, and the problems that their tests share.</summary>
internal static class Variants
{
    public static readonly string[] Masters =
    [
        "Leakage", "SingleGiveUp OneAgainstAll", "SingleGiveUp HubAndSpoke", "SingleGiveUp Chain",
        "Farkas OneAgainstAll", "Farkas HubAndSpoke", "Farkas Chain",
    ];

    public static readonly string[] OptimalBaselines = ["ValueIteration", "Rtdp", "Lrtdp", "Ilao", "PrimalLp", "DualLp"];

    /// <summary>An algorithm, or a master followed by any regrouping.</summary>
    public static SolveOptions Options(string name)
    {
        string[] words = name.Split(' ');
        Regrouping? form = words.Length == 2 ? Enum.Parse<Regrouping>(words[1]) : null;
        return Enum.TryParse<Algorithm>(name, out var algorithm)
            ? new() { Algorithm = algorithm }
            : new() { Cognere = new() { Master = Enum.Parse<Master>(words[0]), Regrouping = form } };
    }

    public static PpddlProblem Ppddl(string text, CostMode costs = CostMode.Auto) =>
        PpddlProblem.Read([new("test", text)], costs: costs);

    public static IEnumerable<JsonNode> Cases() =>
        File.ReadLines(Path.Combine(Folders.Repository, "tests", "Cases", "explicit.jsonl")).Select(line => JsonNode.Parse(line));

    public static PlanningRequest Case(string name) =>
        RequestReader.Read($"{Cases().Single(node => (string)node["name"] == name)["request"]}");
}
