namespace CoGNeRe.Planning;

/// <summary>A state of an explicit problem.</summary>
/// <param name="name">The state's name.</param>
public sealed class NamedState(string name) : StateDescription
{
    /// <summary>The state's name.</summary>
    public string Name { get; } = name;

    /// <inheritdoc/>
    public override string ToString() => Name;
}
