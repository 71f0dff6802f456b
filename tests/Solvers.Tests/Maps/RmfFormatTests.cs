using CoGNeRe.Planning.Kinds.Maps.Formats;
using static CoGNeRe.Solvers.Tests.Parts;

namespace CoGNeRe.Solvers.Tests;

public class RmfFormatTests
{
    /// <summary>
    /// On 'low', 10 pixels are a metre: a –10 m, two doors→ the lift. 'high' is drawn twice as large and a quarter turn round:
    /// the lift –4 m at 0.5 m/s, one way→ b. Graph 1 is one lane of 5 m from a to c.
    /// </summary>
    private const string Building = """
        name: tower
        reference_level_name: low
        graphs:
          1: {name: carts}
        levels:
          high:
            elevation: 4
            fiducials: [[500, 0, f1], [500, 200, f2]]
            vertices:
              - [500, 280, 0, b]
              - [500, 200, 0, ""]
            lanes:
              - [1, 0, {bidirectional: [4, false], graph_idx: [2, 0], speed_limit: [3, 0.5]}]
          low:
            elevation: 0
            fiducials: [[0, 0, f1], [100, 0, f2]]
            measurements: [[3, 4, {distance: [3, 2]}]]
            doors: [[3, 4, {name: [1, outer]}], [5, 6, {name: [1, inner]}]]
            vertices:
              - [0, 0, 0, a, {is_charger: [4, true]}]
              - [100, 0, 0, ""]
              - [0, 50, 0, c]
              - [30, -10, 0, ""]
              - [30, 10, 0, ""]
              - [60, -10, 0, ""]
              - [60, 10, 0, ""]
            lanes:
              - [0, 1, {bidirectional: [4, true], graph_idx: [2, 0]}]
              - [0, 2, {bidirectional: [4, true], graph_idx: [2, 1]}]
        lifts:
          cabin: {x: 100, y: 0, yaw: 0, width: 1, depth: 1, level_doors: {low: [d], high: [d]}}
        """;

    /// <summary>a –10 m, door→ the lift, and above it the lift –3 m→ b, which is slower back. The cabin is at x = 10.</summary>
    private const string Site = """
        {"format_version": "0.1",
         "anchors": {"1": {"Translate2D": [11.135, 1]}, "2": {"Translate2D": [11.135, -1]}},
         "levels": {
           "3": {"properties": {"name": "low"},
                 "anchors": {"4": {"Translate2D": [0, 0]}, "5": {"Translate2D": [5, 1]}, "6": {"Translate2D": [5, -1]}},
                 "doors": {"7": {"anchors": [5, 6], "name": "gate"}}},
           "8": {"properties": {"name": "high"}, "anchors": {"9": {"CategorizedTranslate2D": {"General": [10, 3]}}}}},
         "lifts": {"10": {
           "cabin_doors": {"11": {"visits": [3, 8]}},
           "properties": {"name": "cabin", "reference_anchors": [1, 2], "cabin": {"Rect": {"width": 2, "depth": 2}}},
           "cabin_anchors": {"12": {"Translate2D": [0, 0]}}}},
         "navigation": {"guided": {
           "graphs": {"13": {"name": "all"}, "14": {"name": "ground"}},
           "lanes": {
             "15": {"anchors": [4, 12], "graphs": "All"},
             "16": {"anchors": [12, 9], "reverse": {"Different": {"speed_limit": 0.5}}, "graphs": {"AllExcept": [14]}}},
           "locations": {"17": {"anchor": 4, "name": "a", "graphs": "All"},
                         "18": {"anchor": 9, "name": "b", "graphs": {"Only": [13]}}}}}}
        """;

    [Theory]
    [InlineData(Building, "'start': 'a', 'goals': 'b', 'graph': 0, 'liftSeconds': 7", 10 + 7 + 8)]
    [InlineData(Building, "'start': 'a', 'goals': 'low:1', 'graph': 0, 'doorSeconds': 3, 'passages': [" +
        "{'name': 'outer', 'blockedProbability': 0, 'checkSeconds': 1}, " +
        "{'name': 'inner', 'blockedProbability': 0, 'checkSeconds': 1}]",
        10 + 3 + 2)]
    [InlineData(Building, "'start': 'c', 'goals': 'a', 'graph': 'carts'", 5)]
    [InlineData(Site, "'start': 'a', 'goals': 'b', 'graph': 'all', 'liftSeconds': 7, 'doorSeconds': 2", 10 + 2 + 7 + 3)]
    [InlineData(Site, "'start': 'b', 'goals': 'a', 'graph': 13, 'liftSeconds': 7", 6 + 7 + 10)]
    public void A_mission_takes_the_seconds_worked_out_by_hand(string map, string mission, double seconds) =>
        AssertClose(seconds, Solve(Map(map, mission)).Snapshot.McmpCost, 1e-9);

    [Fact]
    public void A_site_file_that_another_tool_has_rewritten_numbers_its_vertices_alike()
    {
        // Anchor 4 now comes after a new anchor 40 in the file, but is still the level's first after the cabin's.
        string rewritten = Site.Replace("{\"4\":", "{\"40\": {\"Translate2D\": [0, 7]}, \"4\":")
            .Replace("\"15\":", "\"19\": {\"anchors\": [40.0, 4.0]}, \"15\":");
        AssertClose(7, Solve(Map(rewritten, "'start': 'low:2', 'goals': 'a', 'graph': 'all'")).Snapshot.McmpCost);
    }

    [Theory]
    [InlineData(Building, "", "", "'start': 'b', 'goals': 'a', 'graph': 0")]
    [InlineData(Building, ", high: [d]", "", "'start': 'a', 'goals': 'b', 'graph': 0")]
    [InlineData(Building, "yaw: 0", "yaw: 0, highest_floor: low", "'start': 'a', 'goals': 'b', 'graph': 0")]
    [InlineData(Site, "[3, 8]", "[3]", "'start': 'a', 'goals': 'b', 'graph': 'all'")]
    [InlineData(Site, """{"Different": {"speed_limit": 0.5}}""", "\"Disable\"", "'start': 'b', 'goals': 'a', 'graph': 'all'")]
    public void What_the_file_forbids_is_not_driven(string map, string text, string changed, string mission) =>
        Assert.Equal(
            StopReason.Unsolvable, Planner.Solve(Map(text == "" ? map : map.Replace(text, changed), mission)).StopReason);

    [Theory]
    [InlineData(Building, "measurements", "sketches", "a pixel is taken as a metre")]
    [InlineData(Building, "[0, 50, 0, c]", "[0, 50, 0, a]", "also named 'a'")]
    [InlineData(Building, "graph_idx: [2, 1]", "graph_idx: [2, 1], mutex: [1, bay]", "'mutex'")]
    [InlineData(Building, "graph_idx: [2, 1]", "graph_idx: [2, 1], orientation: [1, backward]", "orientation constraint")]
    [InlineData(Site, "[4, 12],", """[4, 12], "forward": {"dock": {"name": "d", "duration": 9}},""", "docking")]
    [InlineData(Site, "[12, 9]", "[1, 9]", "not on one level")]
    [InlineData(Site, "[3, 8]", "[3]", "no door on level 'high'")]
    public void What_cannot_be_honoured_is_warned_of(string map, string text, string changed, string mention)
    {
        string mission = $"'start': 'a', 'goals': 'a', 'graph': {(map == Site ? 13 : 1)}";
        Assert.DoesNotContain(Map(map, mission).Problem.Warnings, warning => warning.Contains(mention));
        Assert.Contains(Map(map.Replace(text, changed), mission).Problem.Warnings, warning => warning.Contains(mention));
    }

    [Theory]
    [InlineData(Building, "tower", "tower", "", "problem.map.graph: is needed", "'0', '1'")]
    [InlineData(Site, "gate", "gate", ", 'graph': 'grond'", "Did you mean 'ground'")]
    [InlineData(Building, "[0, 2, {", "[0, 7, {", ", 'graph': 0", "line 29", "level 'low' has 7 vertices")]
    [InlineData(Building, "name: low", "name: lo", ", 'graph': 0", "line 2", "Did you mean 'low'")]
    [InlineData(Building, "[500, 200, f2]", "[500, 0, f2]", ", 'graph': 0", "'fiducials'")]
    [InlineData(Building, "[[3, 4, {distance", "[[3, 3, {distance", ", 'graph': 0", "line 17", "apart")]
    [InlineData(Site, "[5, 6]", "[5, 66]", ", 'graph': 13", "line 6", "no anchor '66'")]
    public void A_faulty_file_is_refused(string map, string text, string changed, string graph, params string[] mentions) =>
        AssertRefused(() => Map(map.Replace(text, changed), "'start': 'a', 'goals': 'b'" + graph), mentions);

    /// <summary>The expected positions are PROJ's.</summary>
    [Theory]
    [InlineData("EPSG:3414", 103.78, 1.3, 22066.1195, 31372.9762)]
    [InlineData("EPSG:32632", 11.58, 48.14, 691928.0856, 5335080.2092)]
    [InlineData("EPSG:32756", 151.2, -33.87, 333510.6501, 6250800.2412)]
    public void Longitude_and_latitude_are_projected_to_a_millimetre(
        string crs, double longitude, double latitude, double x, double y)
    {
        var projected = TransverseMercator.Named(crs)!.Project((longitude, latitude));
        Assert.Equal(x, projected.X, 1e-3);
        Assert.Equal(y, projected.Y, 1e-3);
    }
}
