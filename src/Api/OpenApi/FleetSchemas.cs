namespace CoGNeRe.Api.OpenApi;

// These records only describe fleets in the OpenAPI document. A test holds them and the readers together.

/// <summary>One wave of dispatch. Each robot takes at most one mission, and each mission goes to at most one robot.</summary>
/// <param name="Robots">At most 1,000.</param>
/// <param name="Missions">At most 1,000. One that no robot takes costs <c>deadEndPenalty</c>, here 3,600 by default.</param>
/// <param name="Map">A stored site or a map, with its settings. A form may send the map as a file instead.</param>
/// <param name="Shared">The lifts, doors and lanes where robots queue. At most 1,000.</param>
internal sealed record FleetInput(
    RobotInput[] Robots, FleetMissionInput[] Missions, FleetMapInput? Map = null, SharedInput[]? Shared = null);

/// <summary>The map of a fleet: exactly one of <c>site</c> and <c>content</c>, and settings for all its robots.</summary>
/// <param name="Site">The name of a stored site. The other fields override the site's.</param>
/// <param name="Content">The text of a map file.</param>
/// <param name="Speed">Metres a second for the robots that give none, by default 1.</param>
/// <param name="Defaults">What holds for every edge that does not say otherwise.</param>
/// <param name="Edges">What is known of single edges.</param>
/// <param name="Passages">Edges that may turn out to be blocked. Each robot learns of them only by its own checks.</param>
/// <param name="LiftSeconds">What a change of floor costs.</param>
/// <param name="DoorSeconds">What a door adds to the time of an edge, by default 0.</param>
/// <param name="VehicleType">The vehicle type, where the map file has rules for several.</param>
/// <param name="Loaded">Whether the vehicles carry a load.</param>
/// <param name="LoadSet">The LIF load set that they carry.</param>
/// <param name="Graph">Which of the file's nav graphs to use, by its number or its name.</param>
internal sealed record FleetMapInput(
    string? Site = null,
    string? Content = null,
    double? Speed = null,
    EdgeDefaultsInput? Defaults = null,
    EdgeInput[]? Edges = null,
    PassageInput[]? Passages = null,
    double? LiftSeconds = null,
    double? DoorSeconds = null,
    string? VehicleType = null,
    bool? Loaded = null,
    string? LoadSet = null,
    string? Graph = null);

/// <summary>A robot that is free to take a mission.</summary>
/// <param name="Name">Its name, which <c>/action</c> takes as <c>robot</c>.</param>
/// <param name="Start">The node where it is. As in a single mission, a whole state or a pose may stand here too.</param>
/// <param name="Speed">Metres a second, by default the map's.</param>
/// <param name="Battery">A battery, whose reserve holds in every run.</param>
internal sealed record RobotInput(string Name, string Start, double? Speed = null, BatteryInput? Battery = null);

/// <summary>A mission, with <c>goals</c>, <c>stops</c> or both.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Goals">The nodes of which the robot must reach one.</param>
/// <param name="Stops">What to do on the way.</param>
/// <param name="Robots">The robots that may take it. By default all may.</param>
internal sealed record FleetMissionInput(string Name, string[]? Goals = null, StopInput[]? Stops = null, string[]? Robots = null);

/// <summary>Edges that robots share. Their load is the expected number of times that robots cross them.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Edges">Its edges. An entry named after a lift, a door or a passage needs none.</param>
/// <param name="QueueSeconds">How long each crossing waits for each one before it, by default 0.</param>
/// <param name="Capacity">The most load that it takes. By default there is no limit.</param>
internal sealed record SharedInput(
    string Name, EdgeNameInput[]? Edges = null, double? QueueSeconds = null, double? Capacity = null);

/// <summary>One robot's mission and policy.</summary>
/// <param name="Robot">The robot's name.</param>
/// <param name="Mission">The mission's name.</param>
/// <param name="Rules">What the robot does in each state.</param>
/// <param name="FpCost">The mission's FP cost, without queueing. It is always returned, and ignored if sent.</param>
/// <param name="GoalProbability">The chance that it succeeds. It is always returned, and ignored if sent.</param>
/// <param name="Merged">Whether the rules' states list only the passages that still matter.</param>
internal sealed record AssignmentDocument(
    string Robot, string Mission, RuleDocument[] Rules, double? FpCost = null, double? GoalProbability = null,
    bool? Merged = null);
