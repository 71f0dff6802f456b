namespace CoGNeRe.Solvers.Tests;

/// <summary>A small map in each format, with lengths that can be checked by eye.</summary>
internal static class MapSamples
{
    /// <summary>
    /// a –3 m→ L1:1 –4 m, door→ b, a slow one-way lane of 5 m from a to b, and a lift from b to two more floors.
    /// </summary>
    public const string NavGraph = """
        building_name: test
        levels:
          L1:
            vertices:
            - [0, 0, {name: a}]
            - [3, 0, {name: ''}]
            - [3, 4, {name: b, lift: up}]
            lanes:
            - [0, 1, {speed_limit: 0}]
            - [1, 0, {}]
            - [1, 2, {door_name: gate}]
            - [0, 2, {speed_limit: 0.25}]
          L2:
            vertices:
            - [3, 4, {lift: up}]
          L3:
            vertices:
            - [3, 10, {name: top}]
            - [3, 4, {lift: up}]
            lanes:
            - [1, 0]
        """;

    /// <summary>
    /// Two parallel edges of 10 m from a to b, then a quarter circle of radius 10 m to c, which is on another floor.
    /// </summary>
    public const string Lif = """
        {"metaInformation": {"lifVersion": "1.0.0"}, "layouts": [
          {"layoutId": "low", "layoutLevelId": "0",
           "nodes": [
             {"nodeId": "a", "nodeName": "Entrance", "nodePosition": {"x": "0", "y": "0"},
              "vehicleTypeNodeProperties": [{"vehicleTypeId": "tug"}, {"vehicleTypeId": "fork"}]},
             {"nodeId": "b", "nodePosition": {"x": 10, "y": 0},
              "vehicleTypeNodeProperties": [{"vehicleTypeId": "tug"}, {"vehicleTypeId": "fork"}]}],
           "edges": [
             {"edgeId": "slow", "startNodeId": "a", "endNodeId": "b",
              "vehicleTypeEdgeProperties": [{"vehicleTypeId": "tug", "maxSpeed": "0.25"}, {"vehicleTypeId": "fork", "maxSpeed": 0.1}]},
             {"edgeId": "quick", "startNodeId": "a", "endNodeId": "b",
              "vehicleTypeEdgeProperties": [{"vehicleTypeId": "tug", "loadRestriction": {"unloaded": true, "loaded": false}}]},
             {"edgeId": "bend", "startNodeId": "b", "endNodeId": "c",
              "vehicleTypeEdgeProperties": [{"vehicleTypeId": "fork"}, {"vehicleTypeId": "tug", "trajectory": {
                "degree": 2, "knotVector": [0, 0, 0, 1, 1, 1],
                "controlPoints": [{"x": 10, "y": 0}, {"x": 20, "y": 0, "weight": 0.7071067811865476}, {"x": 20, "y": 10}]}}]}]},
          {"layoutId": "high", "layoutLevelId": "1",
           "nodes": [{"nodeId": "c", "nodePosition": {"x": 20, "y": 10}, "vehicleTypeNodeProperties": [{"vehicleTypeId": "tug"}]}],
           "stations": [{"stationId": "bay", "interactionNodeIds": ["c"]}, {"stationId": "either", "interactionNodeIds": ["b", "c"]}]}]}
        """;

    /// <summary>gate –5 m→ 12 –2 m→ row, written with anchors and a merge key.</summary>
    public const string Tmap2 = """
        name: field
        nodes:
        - node:
            name: gate
            verts: &verts [{x: 1, y: 1}, {x: -1, y: 1}]
            pose: {position: &origin {x: 0, y: 0, z: 0}}
            edges:
            - &edge {action: NavigateToPose, node: 12}
        - node:
            name: 12
            verts: *verts
            pose: {position: {x: 3, y: 4, z: 9}}
            edges:
            - {<<: *edge, node: row}
        - node:
            name: row
            pose: {position: {<<: *origin, x: 3, y: 6}}
            edges: []
        """;
}
