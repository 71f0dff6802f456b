namespace CoGNeRe.Support;

/// <summary>
/// A site for fleets that is small enough to work out by hand. From the dock to the ward, the lift takes 10 s, the ramp 30 s and
/// the yard 50 s. The store is 5 s from the dock and back, and nothing leads to the attic. JSON is written with ' for ".
/// </summary>
public static class Annex
{
    public const string Lift = "'name': 'lift', 'edges': [{'from': 'dock', 'to': 'ward'}]";
    public const string Ramp = "'name': 'ramp', 'edges': [{'from': 'dock', 'to': 'ramp'}]";

    /// <summary>The fields of its <c>map</c>.</summary>
    public const string Map = """
        'content': {'levels': {'L': {
          'vertices': [[0, 0, {'name': 'dock'}], [10, 0, {'name': 'ward'}], [5, 14.142135623730951, {'name': 'ramp'}],
                       [5, -24.49489742783178, {'name': 'yard'}], [-5, 0, {'name': 'store'}], [20, 0, {'name': 'attic'}]],
          'lanes': [[0, 1], [0, 2], [2, 1], [0, 3], [3, 1], [0, 4], [4, 0], [5, 1]] } } }
        """;

    /// <summary>Robots r1, r2, … at the dock.</summary>
    public static string Robots(int count) =>
        string.Join(", ", Enumerable.Range(1, count).Select(robot => $"{{'name': 'r{robot}', 'start': 'dock'}}"));

    /// <summary>Missions m1, m2, … to the ward.</summary>
    public static string Missions(int count) =>
        string.Join(", ", Enumerable.Range(1, count).Select(mission => $"{{'name': 'm{mission}', 'goals': ['ward']}}"));

    /// <summary>A request, from the items of its three lists.</summary>
    public static string Wave(string robots, string missions, string shared = "", string map = Map, string beside = "") =>
        $$"""
        {'problem': {'fleet': {'map': { {{map}} }, 'robots': [{{robots}}], 'missions': [{{missions}}], 'shared': [{{shared}}] } }
         {{beside}} }
        """.Replace('\'', '"');
}
