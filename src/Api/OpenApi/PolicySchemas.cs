namespace CoGNeRe.Api.OpenApi;

// These types only describe policies in the OpenAPI document. PolicyJson reads and writes them.

/// <summary>A policy with its figures.</summary>
/// <param name="Snapshot">The figures of exactly this policy.</param>
/// <param name="Merged">Whether the rules' PPDDL states list only the atoms that still matter.</param>
/// <param name="Rules">One rule for each state that the policy can reach and has decided.</param>
/// <param name="Assignments">For a fleet, whose own <c>rules</c> are empty: the missions that are taken.</param>
/// <param name="Unassigned">For a fleet: the missions that are not.</param>
/// <param name="Shared">For a fleet: the load and the price of each shared entry.</param>
internal sealed record PolicyDocument(
    Snapshot Snapshot,
    bool Merged,
    RuleDocument[] Rules,
    AssignmentDocument[]? Assignments = null,
    UnassignedMission[]? Unassigned = null,
    SharedLoad[]? Shared = null);

/// <summary>What to do in one state: exactly one of <c>action</c>, <c>giveUp</c> and <c>choices</c>.</summary>
/// <param name="State">The state.</param>
/// <param name="Action">The action to take.</param>
/// <param name="GiveUp">True to give up.</param>
/// <param name="Choices">Under constraints, the ways to act that are to be drawn from.</param>
internal sealed record RuleDocument(
    StateDocument State, string? Action = null, bool? GiveUp = null, ChoiceDocument[]? Choices = null);

/// <summary>One way to act, with <c>action</c> or <c>giveUp</c>.</summary>
/// <param name="Probability">How often to act this way.</param>
/// <param name="Action">The action to take.</param>
/// <param name="GiveUp">True to give up.</param>
internal sealed record ChoiceDocument(double Probability, string? Action = null, bool? GiveUp = null);

/// <summary>A state: a name in an explicit problem, the list of true changeable atoms in PPDDL, or an object on a map.</summary>
internal sealed record StateDocument;
