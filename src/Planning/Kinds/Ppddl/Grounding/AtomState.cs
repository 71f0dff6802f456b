namespace CoGNeRe.Planning;

/// <summary>A state of a PPDDL problem.</summary>
/// <param name="atoms">The changeable atoms that are true.</param>
public sealed class AtomState(IReadOnlyList<string> atoms) : StateDescription
{
    /// <summary>The changeable atoms that are true, such as <c>(on a b)</c>.</summary>
    public IReadOnlyList<string> Atoms { get; } = atoms;

    /// <inheritdoc/>
    public override string ToString() => string.Join(' ', Atoms);
}
