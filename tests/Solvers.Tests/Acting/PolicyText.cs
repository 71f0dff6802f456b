using System.Text;
using System.Text.Json;
using CoGNeRe.Solvers.Core;

namespace CoGNeRe.Solvers.Tests;

internal static class PolicyText
{
    public static string Of(Solution solution)
    {
        var text = new MemoryStream();
        using (var writer = new Utf8JsonWriter(text))
            SolutionJson.Write(writer, solution);
        return Encoding.UTF8.GetString(text.ToArray());
    }

    public static Policy Read(string json) => PolicyJson.Read(Encoding.UTF8.GetBytes(json));

    /// <summary>A policy as it comes back from a file or a database, with nothing left of the solver's space.</summary>
    public static Policy Saved(Solution solution) => Read(Of(solution));
}
