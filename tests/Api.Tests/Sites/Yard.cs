namespace CoGNeRe.Api.Tests;

/// <summary>
/// A site that is small enough to work out by hand. From a to d, the way by b is 10 m and the way by c is 16 m. The lane from
/// a to b has the door "gate". Only d leads back to a, and nothing leads to e. JSON is written with ' for ".
/// </summary>
public static class Yard
{
    public const string Lanes = "[0, 1, {'door_name': 'gate'}], [1, 3], [0, 2], [2, 3], [3, 0], [4, 0]";
    public const string Gate = ", 'passages': [{'name': 'gate', 'blockedProbability': 0.2}]";

    /// <param name="fields">Further fields of <c>map</c>, each after a comma.</param>
    /// <param name="beside">Further fields beside it, likewise.</param>
    /// <param name="lanes">The lanes, by the numbers of their nodes.</param>
    public static string Site(string fields = "", string beside = "", string lanes = Lanes) =>
        Json($"{{'map': {{'content': {Content(lanes)}, 'doorSeconds': 0{fields}}}{beside}}}");

    public static string Content(string lanes = Lanes) => $$"""
        {'levels': {'L1': {
          'vertices': [[0, 0, {'name': 'a'}], [3, 4, {'name': 'b'}], [3, {{Math.Sqrt(55) * -1:R}}, {'name': 'c'}],
                       [6, 0, {'name': 'd'}], [-5, 0, {'name': 'e'}]],
          'lanes': [{{lanes}}] } } }
        """;

    public static string Mission(string site, string fields = "", string beside = "") =>
        Json($"{{'problem': {{'map': {{'site': '{site}', 'start': 'a', 'goals': 'd'{fields}}}}}{beside}}}");

    /// <summary>A batch that reports the same attempt several times.</summary>
    public static string Attempts(int count, string from, string to, string outcome, double? seconds = null)
    {
        string move = $"{{'from': '{from}', 'to': '{to}', 'outcome': '{outcome}', 'seconds': {(object?)seconds ?? "null"}}}";
        return Json($"{{'moves': [{string.Join(", ", Enumerable.Repeat(move, count))}]}}");
    }

    public static string Closed(string from, string to) => Json($"{{'edges': [{{'from': '{from}', 'to': '{to}'}}]}}");

    public static string Json(string text) => text.Replace('\'', '"');

    /// <summary>The learned figures of an edge, from the answer of <c>GET /v1/sites/{name}</c>.</summary>
    public static JsonNode? Learned(this JsonNode site, string from, string to) =>
        site["learned"]!["edges"]!.AsArray().SingleOrDefault(edge => edge!.Text("from") == from && edge!.Text("to") == to);

    public static double Number(this JsonNode? node, string field) => (double)node![field]!;
}
