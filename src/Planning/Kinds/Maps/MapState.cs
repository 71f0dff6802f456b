namespace CoGNeRe.Planning;

/// <summary>A state of a map problem.</summary>
/// <param name="node">Where the robot is, or null once it is stranded.</param>
/// <param name="open">The passages known to be open.</param>
/// <param name="blocked">The passages known to be blocked.</param>
public sealed class MapState(string? node, IReadOnlyList<string> open, IReadOnlyList<string> blocked) : StateDescription
{
    /// <summary>Where the robot is, or null once it is stranded.</summary>
    public string? Node { get; } = node;

    /// <summary>The passages known to be open.</summary>
    public IReadOnlyList<string> Open { get; } = open;

    /// <summary>The passages known to be blocked.</summary>
    public IReadOnlyList<string> Blocked { get; } = blocked;

    /// <inheritdoc/>
    public override string ToString() =>
        string.Join(
            ", ", [Node ?? "stranded", .. Open.Select(name => $"{name} open"), .. Blocked.Select(name => $"{name} blocked")]);
}
