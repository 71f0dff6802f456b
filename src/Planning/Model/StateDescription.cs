namespace CoGNeRe.Planning;

/// <summary>A state in the problem's own words.</summary>
public abstract class StateDescription
{
    private protected StateDescription()
    {
    }
}

/// <summary>A state of an explicit problem.</summary>
/// <param name="name">The state's name.</param>
public sealed class NamedState(string name) : StateDescription
{
    /// <summary>The state's name.</summary>
    public string Name { get; } = name;

    /// <inheritdoc/>
    public override string ToString() => Name;
}

/// <summary>A state of a PPDDL problem.</summary>
/// <param name="atoms">The changeable atoms that are true.</param>
public sealed class AtomState(IReadOnlyList<string> atoms) : StateDescription
{
    /// <summary>The changeable atoms that are true, such as <c>(on a b)</c>.</summary>
    public IReadOnlyList<string> Atoms { get; } = atoms;

    /// <inheritdoc/>
    public override string ToString() => string.Join(' ', Atoms);
}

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
