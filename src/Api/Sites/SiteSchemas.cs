using CoGNeRe.Api.OpenApi;
using CoGNeRe.Planning.Kinds.Maps.Sites;

namespace CoGNeRe.Api.Sites;

// These types only describe requests in the OpenAPI document. A test holds them and the readers together.

/// <summary>A map, with what is known of it.</summary>
/// <param name="Map">The map and its settings.</param>
/// <param name="Options">
/// Defaults for its jobs. Unless they say otherwise, <c>finitePenalty</c> with a penalty of 3,600 s.
/// </param>
/// <param name="PriorWeight">How many observations a stated figure is worth, by default 10.</param>
/// <param name="HalfLifeHours">The time in which an observation's weight halves. By default it never fades.</param>
internal sealed record SiteInput(
    SiteMapInput Map, OptionsInput? Options = null, double? PriorWeight = null, double? HalfLifeHours = null);

/// <summary>The fields of a job's <c>map</c> that are not one mission's own.</summary>
/// <param name="Content">The text of the map file.</param>
/// <param name="Speed">Metres a second, by default 1. An edge's own limit may lower it.</param>
/// <param name="Defaults">What holds for every edge that does not say otherwise.</param>
/// <param name="Edges">What is known of single edges.</param>
/// <param name="Passages">Edges that may turn out to be blocked.</param>
/// <param name="LiftSeconds">What a change of floor costs.</param>
/// <param name="DoorSeconds">What a door adds to the time of an edge, by default 0.</param>
/// <param name="VehicleType">The vehicle type, where the map file has rules for several.</param>
/// <param name="Loaded">Whether the vehicle carries a load.</param>
/// <param name="LoadSet">The LIF load set that the vehicle carries.</param>
/// <param name="Graph">Which of the file's nav graphs to use, by its number or its name.</param>
/// <param name="PriorWeight">The same as the field of that name beside <c>map</c>.</param>
/// <param name="HalfLifeHours">The same as the field of that name beside <c>map</c>.</param>
internal sealed record SiteMapInput(
    string Content,
    double? Speed = null,
    EdgeDefaultsInput? Defaults = null,
    EdgeInput[]? Edges = null,
    PassageInput[]? Passages = null,
    double? LiftSeconds = null,
    double? DoorSeconds = null,
    string? VehicleType = null,
    bool? Loaded = null,
    string? LoadSet = null,
    string? Graph = null,
    double? PriorWeight = null,
    double? HalfLifeHours = null);

/// <summary>What robots have met on a site.</summary>
/// <param name="Moves">One entry for each attempt at a move.</param>
/// <param name="Checks">One entry for each check of a passage.</param>
internal sealed record ObservationsInput(MoveObservation[]? Moves = null, CheckObservation[]? Checks = null);

/// <summary>One attempt at a move.</summary>
/// <param name="From">The node where it started.</param>
/// <param name="To">The node that it aimed for.</param>
/// <param name="Outcome">Whether the robot arrived, was back where it began, or was stranded.</param>
/// <param name="Seconds">How long the attempt took, if that is known.</param>
internal sealed record MoveObservation(string From, string To, MoveOutcome Outcome, double? Seconds = null);

/// <summary>One check of a passage.</summary>
/// <param name="Passage">One of the site's passages.</param>
/// <param name="Blocked">Whether it was blocked.</param>
internal sealed record CheckObservation(string Passage, bool Blocked);
