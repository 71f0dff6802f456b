namespace CoGNeRe.Api.OpenApi;

// These records only describe a mission's stops and battery in the OpenAPI document.

/// <summary>Something to do once, at any one of some nodes.</summary>
/// <param name="Name">Its name, as in the action <c>serve:NAME</c>.</param>
/// <param name="Nodes">Where it can be served.</param>
/// <param name="Seconds">How long that takes, by default 0.</param>
/// <param name="After">The stops that must be served before it.</param>
internal sealed record StopInput(string Name, string[] Nodes, double? Seconds = null, string[]? After = null);

/// <summary>A battery. Each attempt at a move drains it by the resource <c>energy</c>.</summary>
/// <param name="Capacity">The level of a full battery.</param>
/// <param name="Level">The level at the start. It is needed unless the start is a state that gives it.</param>
/// <param name="Reserve">No move is attempted that would take the level below this. By default 0.</param>
/// <param name="Chargers">Where the action <c>charge</c> fills it.</param>
internal sealed record BatteryInput(
    double Capacity, double? Level = null, double? Reserve = null, ChargerInput[]? Chargers = null);

/// <summary>A place to charge.</summary>
/// <param name="Node">The charger's node.</param>
/// <param name="SecondsPerUnit">How long it takes to add one unit of energy.</param>
internal sealed record ChargerInput(string Node, double SecondsPerUnit);
