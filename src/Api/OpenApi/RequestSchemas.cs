namespace CoGNeRe.Api.OpenApi;

// These types only describe requests in the OpenAPI document. Bodies are read by RequestReader, and a test holds the two
// together.

/// <summary>A problem, and how to solve it.</summary>
/// <param name="Problem">The problem.</param>
/// <param name="Name">A label of your own.</param>
/// <param name="Options">How to solve it.</param>
/// <param name="Constraints">Limits that the policy must meet.</param>
/// <param name="Priority">Among waiting jobs, workers take the one with the highest priority first. By default 0.</param>
internal sealed record JobInput(
    ProblemInput Problem, string? Name = null, OptionsInput? Options = null, ConstraintsInput? Constraints = null,
    int? Priority = null);

/// <summary>Exactly one of the three kinds of problem.</summary>
/// <param name="Explicit">A graph of named states.</param>
/// <param name="Ppddl">A PPDDL domain and problem.</param>
/// <param name="Map">A mission on a robot's map.</param>
/// <param name="Fleet">In place of those three: several robots and missions on one map.</param>
internal sealed record ProblemInput(
    ExplicitInput? Explicit = null, PpddlInput? Ppddl = null, MapInput? Map = null, FleetInput? Fleet = null);

/// <summary>A problem given state by state. A state with no action is a dead end.</summary>
/// <param name="Initial">The state to start in.</param>
/// <param name="Goals">The states to reach. Their actions are ignored.</param>
/// <param name="Actions">Each action of each state.</param>
internal sealed record ExplicitInput(string Initial, string[] Goals, ActionInput[] Actions);

/// <summary>One action in one state.</summary>
/// <param name="State">The state in which it can be taken.</param>
/// <param name="Name">Its name, which policies use.</param>
/// <param name="Outcomes">Where it may lead. The probabilities add up to 1.</param>
/// <param name="Cost">What it costs: 0 or more, by default 1.</param>
/// <param name="Resources">How much of each resource it uses.</param>
internal sealed record ActionInput(
    string State, string Name, OutcomeInput[] Outcomes, double? Cost = null, Dictionary<string, double>? Resources = null);

/// <summary>One possible result of an action.</summary>
/// <param name="State">The next state.</param>
/// <param name="Probability">Its chance.</param>
internal sealed record OutcomeInput(string State, double Probability);

/// <summary>PPDDL text. One field alone may hold both definitions.</summary>
/// <param name="Domain">The domain's text.</param>
/// <param name="Problem">The problem's text.</param>
/// <param name="Name">Which problem to solve, if the text defines several.</param>
internal sealed record PpddlInput(string? Domain = null, string? Problem = null, string? Name = null);

/// <summary>A mission on a map. Cost is seconds.</summary>
/// <param name="Content">The text of an Open-RMF nav graph, a VDA 5050 LIF file or a tmap2.</param>
/// <param name="Start">The node where the robot is.</param>
/// <param name="Goals">The nodes of which it must reach one.</param>
/// <param name="Speed">Metres a second, by default 1. An edge's own limit may lower it.</param>
/// <param name="Defaults">What holds for every edge that does not say otherwise.</param>
/// <param name="Edges">What is known of single edges.</param>
/// <param name="Passages">Edges that may turn out to be blocked.</param>
/// <param name="VehicleType">The LIF vehicle type.</param>
/// <param name="Loaded">Whether a LIF vehicle carries a load.</param>
/// <param name="LiftSeconds">What a change of floor costs.</param>
/// <param name="Site">The name of a stored site, in place of <c>content</c>. The other fields override the site's.</param>
/// <param name="DoorSeconds">What a door adds to the time of an edge, by default 0.</param>
/// <param name="Graph">Which of the file's nav graphs to use, by its number or its name.</param>
/// <param name="LoadSet">The LIF load set that the vehicle carries.</param>
/// <param name="Stops">
/// What to do on the way, in an order that the planner chooses. With stops, <c>goals</c> may be empty.
/// </param>
/// <param name="Battery">A battery, whose reserve holds in every run.</param>
internal sealed record MapInput(
    string Content,
    string Start,
    string[] Goals,
    double? Speed = null,
    EdgeDefaultsInput? Defaults = null,
    EdgeInput[]? Edges = null,
    PassageInput[]? Passages = null,
    string? VehicleType = null,
    bool? Loaded = null,
    double? LiftSeconds = null,
    string? Site = null,
    double? DoorSeconds = null,
    string? Graph = null,
    string? LoadSet = null,
    StopInput[]? Stops = null,
    BatteryInput? Battery = null);

/// <summary>What holds for every edge that does not say otherwise.</summary>
/// <param name="RetryProbability">The chance that a move ends where it began.</param>
/// <param name="FailureProbability">The chance that a move strands the robot.</param>
/// <param name="Resources">What each attempt at a move uses.</param>
/// <param name="ResourcesPerMeter">What it uses in addition for each metre.</param>
/// <param name="FailuresPerKilometer">A failure rate by distance: an edge of L km fails with 1 − exp(−rate × L).</param>
internal sealed record EdgeDefaultsInput(
    double? RetryProbability = null,
    double? FailureProbability = null,
    Dictionary<string, double>? Resources = null,
    Dictionary<string, double>? ResourcesPerMeter = null,
    double? FailuresPerKilometer = null);

/// <summary>What is known of one edge of the map, in one direction.</summary>
/// <param name="From">The node where it starts.</param>
/// <param name="To">The node where it ends.</param>
/// <param name="Seconds">How long it takes, in place of length over speed.</param>
/// <param name="RetryProbability">The chance that a move ends where it began.</param>
/// <param name="FailureProbability">The chance that a move strands the robot.</param>
/// <param name="Closed">Whether it may not be used.</param>
/// <param name="Resources">What each attempt uses.</param>
internal sealed record EdgeInput(
    string From,
    string To,
    double? Seconds = null,
    double? RetryProbability = null,
    double? FailureProbability = null,
    bool? Closed = null,
    Dictionary<string, double>? Resources = null);

/// <summary>Edges that are open or blocked together for the whole mission. The robot learns which by checking.</summary>
/// <param name="Name">Its name, as in the action <c>check:NAME</c>.</param>
/// <param name="BlockedProbability">The chance that it is blocked.</param>
/// <param name="CheckSeconds">How long a check takes, by default 0.</param>
/// <param name="Edges">Its edges. A passage named after an Open-RMF door needs none.</param>
/// <param name="ClearSeconds">The mean wait for it to clear. Without this, blocked means blocked for good.</param>
internal sealed record PassageInput(
    string Name,
    double BlockedProbability,
    double? CheckSeconds = null,
    EdgeNameInput[]? Edges = null,
    double? ClearSeconds = null);

/// <summary>One edge of the map, in one direction.</summary>
/// <param name="From">The node where it starts.</param>
/// <param name="To">The node where it ends.</param>
internal sealed record EdgeNameInput(string From, string To);

/// <summary>How to solve a problem. Every option has a default.</summary>
/// <param name="Algorithm">The algorithm, by default <c>cognere</c>.</param>
/// <param name="Objective">What to optimise: by default <c>mcmp</c> for a map, else <c>finitePenalty</c>.</param>
/// <param name="DeadEndPenalty">D: what giving up costs, which is allowed in any state. By default 500.</param>
/// <param name="ReplanPenalty">U: what <c>fpCost</c> charges where the policy is undefined. At least D, and by default D.</param>
/// <param name="Costs">What a PPDDL action costs, by default <c>auto</c>.</param>
/// <param name="TimeLimitSeconds">The time allowed from the job's start, by default 60.</param>
/// <param name="MemoryLimitMegabytes">The memory allowed, HiGHS's included. By default the server's share per worker.</param>
/// <param name="RelativeGap">Stop once the proved gap is no more than this, by default 1e-6.</param>
/// <param name="SnapshotIntervalSeconds">The least time between snapshots, by default 0.1. The first and last never wait.</param>
/// <param name="Seed">The seed of the algorithms that sample, by default 0.</param>
/// <param name="Threads">The most threads to use, by default the idle cores. With 1, a run to the end is repeatable.</param>
/// <param name="MergeStates">
/// Whether PPDDL states that differ only in atoms that no longer matter may be merged. By default true.
/// </param>
/// <param name="Cognere">Settings of column generation.</param>
internal sealed record OptionsInput(
    Algorithm? Algorithm = null,
    Objective? Objective = null,
    double? DeadEndPenalty = null,
    double? ReplanPenalty = null,
    CostMode? Costs = null,
    double? TimeLimitSeconds = null,
    double? MemoryLimitMegabytes = null,
    double? RelativeGap = null,
    double? SnapshotIntervalSeconds = null,
    int? Seed = null,
    int? Threads = null,
    bool? MergeStates = null,
    CognereOptions? Cognere = null);

/// <summary>Limits on a policy's risk and on what it uses.</summary>
/// <param name="MinGoalProbability">The least acceptable chance of reaching a goal.</param>
/// <param name="Budgets">The most that may be used of each resource in expectation. A single run may use more.</param>
internal sealed record ConstraintsInput(double? MinGoalProbability = null, Dictionary<string, double>? Budgets = null);
