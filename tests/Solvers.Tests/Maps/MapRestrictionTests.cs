using System.Text;
using CoGNeRe.Planning.Kinds.Maps.Graph;
using static CoGNeRe.Solvers.Tests.Parts;

namespace CoGNeRe.Solvers.Tests;

/// <summary>What LIF, tmap2, Nav2 and openTCS files forbid or slow is either honoured or warned of.</summary>
public class MapRestrictionTests
{
    private const string AToB = "'start': 'a', 'goals': 'b'";
    private const double Closed = double.NaN;

    /// <summary>The path from a to b is 12 m long, and $ stands for more of its content.</summary>
    private const string Plant = """
        <?xml version="1.0" encoding="UTF-8"?>
        <model version="7.0.0" name="plant">
          <point name="a" positionX="0" positionY="0"><maxVehicleBoundingBox length="900" width="900" height="900"/></point>
          <point name="b" xPosition="10000" yPosition="0"/>
          <path name="ab" sourcePoint="a" destinationPoint="b" length="12000" maxVelocity="800" maxReverseVelocity="300"
                locked="false">$</path>
          <vehicle name="slow" maxVelocity="500" maxReverseVelocity="0"><property name="tcs:routingGroup" value="G"/></vehicle>
          <location name="Büro &amp; bay"><link point="b"/></location>
        </model>
        """;

    [Theory]
    [InlineData("'maximumSpeed': 0.5", "", 20)]
    [InlineData("'maximumSpeed': 0", "", Closed)]
    [InlineData("'physicalLineGuidedProperty': {'length': 13}", "", 13)]
    [InlineData("'loadRestriction': {'loaded': true, 'unloaded': true, 'loadSetNames': ['box']}", ", 'loadSet': 'box'", 10)]
    [InlineData("'loadRestriction': {'loaded': true, 'unloaded': true, 'loadSetNames': ['box']}", ", 'loadSet': 'keg'", Closed)]
    [InlineData("'loadRestriction': {'loaded': true, 'unloaded': true, 'loadSetNames': ['box']}", ", 'loaded': false", 10)]
    [InlineData("'loadRestriction': {'loaded': false, 'unloaded': true}", ", 'loadSet': 'box'", Closed)]
    [InlineData("'loadRestriction': {'loaded': true, 'unloaded': false}", ", 'loaded': false, 'vehicleType': 'm.s'", Closed)]
    public void A_lif_edge_is_honoured(string edge, string mission, double seconds) =>
        AssertSeconds(seconds, Map(Lif(edge), AToB + mission));

    [Fact]
    public void A_lif_node_may_restrict_loads()
    {
        string lif = Lif("", node: "'loadRestriction': {'loaded': false, 'unloaded': true}");
        AssertSeconds(10, Map(lif, AToB + ", 'loaded': false"));
        AssertSeconds(Closed, Map(lif, AToB + ", 'loaded': true"));
    }

    [Theory]
    [InlineData("'loadRestriction': {'loaded': true, 'unloaded': false}", "", "'loaded' is not given")]
    [InlineData("'loadRestriction': {'loadSetNames': ['box']}", ", 'loaded': true", "'loadSet' is not given")]
    [InlineData("'loadRestriction': {'loadSetNames': ['box']}", ", 'loadSet': 'Box'", "Did you mean 'box'")]
    [InlineData("'maximumMobileRobotHeight': 2", "", "'maximumMobileRobotHeight'")]
    [InlineData("'maxRotationSpeed': 0.1", "", "'maxRotationSpeed'")]
    [InlineData("'rotationAtEndNodeAllowed': 'NONE'", "", "no orientation")]
    [InlineData("'actions': [{'actionType': 'weigh', 'requirementType': 'REQUIRED', 'blockingType': 'HARD'}]", "", "'weigh'")]
    public void A_lif_restriction_that_is_not_applied_is_named(string edge, string mission, string mention) =>
        Assert.Contains(mention, Assert.Single(Map(Lif(edge), AToB + mission).Problem.Warnings));

    /// <summary>The first edge runs east into b, and the second north out of it.</summary>
    [Theory]
    [InlineData("NONE", "'mobileRobotOrientations': [0]", false)]
    [InlineData("CW", "'vehicleOrientation': 0", true)]
    [InlineData("CW", "'vehicleOrientation': 0, 'rotationAtStartNodeAllowed': 'CCW'", false)]
    [InlineData("NONE", "'vehicleOrientation': -1.57", true)]
    [InlineData("NONE", "'vehicleOrientation': 6.28, 'orientationType': 'GLOBAL'", true)]
    [InlineData("NONE", "'vehicleOrientation': 0, 'rotationAllowed': true", true)]
    [InlineData("NONE", "'mobileRobotOrientations': [0], 'reachOrientationBeforeEntering': false", true)]
    [InlineData("NONE", "'vehicleOrientation': 0, 'trajectory': {'degree': 2, 'knotVector': [0, 0, 0, 1, 1, 1], " +
        "'controlPoints': [{'x': 10, 'y': 0}, {'x': 15, 'y': 0}, {'x': 10, 'y': 10}]}", true)]
    public void A_turn_needs_a_rotation_that_both_edges_allow_or_the_same_heading(string atEnd, string leaving, bool isAllowed)
    {
        string lif = Lif($"'vehicleOrientation': 0, 'rotationAtEndNodeAllowed': '{atEnd}'", leaving);
        var graph = ((MapProblem)Map(lif, AToB).Problem).Graph;
        Assert.Equal((isAllowed, !isAllowed), (MapGraph.MayTurn(graph.Edges[0], graph.Edges[1]), graph.RestrictsTurnsAt(1)));
    }

    [Fact]
    public void Parallel_edges_that_allow_different_turns_are_warned_of()
    {
        string lif = Lif("'vehicleOrientation': 0, 'rotationAtEndNodeAllowed': 'NONE'", "'vehicleOrientation': 0");
        string slow = Json("""
            {'edgeId': 'slow', 'startNodeId': 'a', 'endNodeId': 'b',
             'vehicleTypeEdgeProperties': [{'vehicleTypeId': 'm.s', 'maxSpeed': 0.1}]}
            """);
        AssertWarning(null, Map(lif, AToB));
        AssertWarning("from 'a' to 'b' differ in the turns", Map(lif.Replace("\"edges\": [", $"\"edges\": [{slow}, "), AToB));
    }

    [Theory]
    [InlineData("False", null, Closed, null)]
    [InlineData("robot_short", "short", 10, null)]
    [InlineData("robot_short", "robot_SHORT", 10, null)]
    [InlineData("robot_short & ~robot_tall", "tall", Closed, null)]
    [InlineData("robot_tall | robot_short & False", "tall", 10, null)]
    [InlineData("~(robot_short | task_uv)", "short", Closed, null)]
    [InlineData("robot_short", "shorts", Closed, "Did you mean 'short'")]
    [InlineData("robot_short", null, 10, "'vehicleType' is not given")]
    [InlineData("robot_short & task_uv", "short", 10, "'robot_short & task_uv'")]
    [InlineData("False and (", null, 10, "not made of")]
    public void A_tmap2_condition_closes_an_edge_only_if_it_is_false(
        string condition, string? type, double seconds, string? warning)
    {
        var request = Map($$"""
            nodes:
            - node: {name: a, pose: {position: {x: 0, y: 0} }, edges: [{node: b, restrictions_planning: "{{condition}}"}]}
            - node: {name: b, pose: {position: {x: 10, y: 0} } }
            """, AToB + (type is null ? "" : $", 'vehicleType': '{type}'"));
        AssertSeconds(seconds, request);
        AssertWarning(warning, request);
    }

    [Theory]
    [InlineData("", 5, null)]
    [InlineData("'metadata': {'speed_limit': 25}", 20, null)]
    [InlineData("'metadata': {'speed_limit': 0.5}", 10, "fraction")]
    [InlineData("'metadata': {'abs_speed_limit': 0.4, 'speed_limit': 50}", 25, null)]
    [InlineData("'metadata': {'abs_time_taken': 33}", 33, null)]
    [InlineData("'metadata': {'penalty': 4}", 5, "'penalty'")]
    [InlineData("'cost': 40, 'overridable': false", 5, "'cost'")]
    [InlineData("'operations': {'o': {'type': 'open_door', 'trigger': 'ON_ENTER'} }", 5, "'open_door'")]
    public void A_nav2_edge_is_honoured_or_warned_of(string edge, double seconds, string? warning)
    {
        var request = Map(Json($$"""
            {'type': 'FeatureCollection', 'features': [
              {'properties': {'id': 9, 'startid': 1.0, 'endid': 2, {{edge}} }, 'geometry': {'type': 'MultiLineString'} },
              {'properties': {'id': 1}, 'geometry': {'type': 'Point', 'coordinates': [0, 0]} },
              {'properties': {'id': 2}, 'geometry': {'type': 'Point', 'coordinates': [6, 8, 1]} }]}
            """), "'start': 1, 'goals': [2], 'speed': 2");
        AssertSeconds(seconds, request);
        AssertWarning(warning, request);
    }

    [Theory]
    [InlineData("$", "", "'start': 'a', 'goals': 'Büro & bay'", 15, null)]
    [InlineData("$", "", "'start': 'b', 'goals': 'a'", 40, null)]
    [InlineData("$", "", AToB + ", 'vehicleType': 'slow'", 24, null)]
    [InlineData("$", "", "'start': 'b', 'goals': 'a', 'vehicleType': 'slow'", Closed, null)]
    [InlineData("\"300\"", "\"0\"", "'start': 'b', 'goals': 'a'", Closed, null)]
    [InlineData("\"false\"", "\"true\"", AToB, Closed, null)]
    [InlineData("$", "<peripheralOperation completionRequired='true' locationName='gate'/>",
        AToB + ", 'doorSeconds': 4", 19, null)]
    [InlineData("$", "<property name='tcs:routingCostForwardG' value='Infinity'/>",
        AToB + ", 'vehicleType': 'slow'", Closed, null)]
    [InlineData("$", "<property name='tcs:routingCostForwardG' value='Infinity'/>", AToB, 15, "routingCostForwardG")]
    [InlineData("</vehicle>", "<boundingBox length='950'/></vehicle>", AToB, 15, "maxVehicleBoundingBox")]
    public void An_opentcs_path_is_honoured_or_warned_of(
        string text, string changed, string mission, double seconds, string? warning)
    {
        var request = Map(Plant.Replace(text, changed), mission);
        AssertSeconds(seconds, request);
        AssertWarning(warning, request);
    }

    [Fact]
    public void Xml_is_read_however_it_was_saved()
    {
        byte[][] forms =
        [
            [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Plant.ReplaceLineEndings("\r\n"))],
            Encoding.Latin1.GetBytes(Plant.Replace("UTF-8", "ISO-8859-1")),
            Encoding.UTF8.GetBytes($"\n {Plant}"),
        ];
        Assert.All(forms, bytes => AssertSeconds(
            15, RequestReader.Read([new("problem", "m", bytes), Field("start", "a"), Field("goals", "Büro & bay")])));
    }

    [Theory]
    [InlineData("<model ", "<!DOCTYPE model [<!ENTITY e SYSTEM 'other.xml'>]>\n<model ", "line 2", "DTD")]
    [InlineData("$", "&e;", "line 6", "Not valid XML")]
    [InlineData("</model>", "", "Not valid XML")]
    [InlineData("\"12000\"", "\"12,5\"", "line 5", "'length'", "no comma")]
    [InlineData("point=\"b\"", "point=\"bb\"", "line 8", "Did you mean 'b'")]
    [InlineData("model", "robot", "not a map in a known format", "openTCS")]
    public void Faulty_xml_is_refused_with_its_line(string text, string changed, params string[] mentions) =>
        AssertRefused(() => Map(Plant.Replace(text, changed), AToB), mentions);

    [Fact]
    public void A_name_in_another_unicode_form_is_explained() =>
        AssertRefused(() => Map(Plant, "'start': 'a', 'goals': 'Bu\u0308ro & bay'"), "Did you mean 'Büro & bay'", "NFD");

    [Fact]
    public void Xml_of_any_depth_is_refused_without_harm() =>
        AssertRefused(() => Map(string.Concat(Enumerable.Repeat("<a>", 100_000)), AToB), "nested deeper");

    [Theory]
    [InlineData("image: floor.pgm\nresolution: 0.05\norigin: [0, 0, 0]\n")]
    [InlineData("""{"info": {"resolution": 0.05, "width": 1, "height": 1}, "data": [0]}""")]
    [InlineData("P2\n2 1\n255\n0 254\n")]
    public void An_occupancy_grid_is_refused_by_name(string file) => AssertRefused(
        () => RequestReader.Read([Field("problem", file, "floor"), Field("start", "a"), Field("goals", "b")]),
        "occupancy grid", "Nav2 route graph");

    /// <summary>A LIF 2 file: a –10 m east→ b –10 m north→ c, with more properties for the edges and the nodes.</summary>
    private static string Lif(string first, string second = "", string node = "")
    {
        const string Type = "'mobileRobotTypes': [{'manufacturer': 'm', 'seriesName': 's'}]";
        return Json($$"""
            {'origins': [{'layouts': [{
              'nodes': [{{Node("a", 0, 0)}}, {{Node("b", 10, 0)}}, {{Node("c", 10, 10)}}],
              'edges': [{{Edge("a", "b", first)}}, {{Edge("b", "c", second)}}]}]}]}
            """);

        string Node(string id, int x, int y) =>
            $"{{'nodeId': '{id}', 'nodePosition': {{'x': {x}, 'y': {y}}}, " +
            $"'mobileRobotTypeNodeProperties': [{{{Type}, {node}}}]}}";

        static string Edge(string from, string to, string more) =>
            $"{{'startNodeId': '{from}', 'endNodeId': '{to}', 'mobileRobotTypeEdgeProperties': [{{{Type}, {more}}}]}}";
    }

    private static void AssertSeconds(double seconds, PlanningRequest request)
    {
        var best = Solve(request).Snapshot;
        Assert.Equal(double.IsNaN(seconds) ? 0 : 1, best.GoalProbability);
        if (!double.IsNaN(seconds))
            AssertClose(seconds, best.McmpCost, 1e-9);
    }

    private static void AssertWarning(string? mention, PlanningRequest request)
    {
        if (mention is null)
            Assert.Empty(request.Problem.Warnings);
        else
            Assert.Contains(mention, Assert.Single(request.Problem.Warnings));
    }
}
