using System.Text;
using System.Text.Json;

namespace CoGNeRe.Solvers.Tests;

/// <summary>Short ways to make requests and to look at what came of them.</summary>
internal static class Parts
{
    public static RequestPart Field(string field, string text, string? fileName = null) =>
        new(field, fileName, Encoding.UTF8.GetBytes(text));

    public static RequestPart Example(string field, string name) => new(field, name, File.ReadAllBytes(Folders.Example(name)));

    public static PlanningRequest Clinic() =>
        RequestReader.Read([Example("map", "clinic.yaml"), Example("problem", "clinic-mission.json")]);

    /// <summary>
    /// A map request from a map file's text and the mission's other fields, in which single quotes stand for double ones.
    /// </summary>
    public static PlanningRequest Map(string content, string mission, string rest = "") => RequestReader.Read(
        $"{{\"problem\": {{\"map\": {{\"content\": {JsonSerializer.Serialize(content)}, {Json(mission)} }} }}, {Json(rest)} }}");

    public static string Json(string text) => text.Replace('\'', '"');

    /// <summary>The best solution of a solve that must end in a proof.</summary>
    public static Solution Solve(PlanningRequest request)
    {
        var result = Planner.Solve(request);
        Assert.Null(result.Error);
        Assert.Contains(result.StopReason, new[] { StopReason.Optimal, StopReason.Unsolvable });
        return result.Best!;
    }

    public static void AssertRefused(Action read, params string[] mentions)
    {
        string message = Assert.Throws<InputException>(read).Message;
        Assert.All(mentions, mention => Assert.Contains(mention, message));
    }

    public static void AssertClose(double expected, double actual, double relative = 1e-6) =>
        Assert.Equal(expected, actual, relative * Math.Max(1, Math.Abs(expected)));
}
